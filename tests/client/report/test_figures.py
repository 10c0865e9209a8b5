import pytest

from bucketwheel.client.charts.scene import scene_of
from bucketwheel.client.report import render_check_report, render_report
from bucketwheel.client.report.marks import marks_of
from bucketwheel.client.report.time_use import time_use
from bucketwheel.v1 import solver_service_pb2 as service
from bucketwheel.v1.schedule_pb2 import Violation
from tests.support.instances import load_cases, message_from
from tests.support.plans import checked, small_terminal, solved, yard

TERMINALS = [message_from(case["instance"]) for case in load_cases("terminals")[:5]]


def report(**fields):
    instance, schedule = small_terminal()
    return render_report(
        instance, service.SolveResponse(schedule=schedule, objective=220, **fields)
    )


def test_only_a_proof_is_called_optimal():
    assert "is optimal" in report(status=service.STATUS_OPTIMAL, lower_bound=220)
    close = report(status=service.STATUS_FEASIBLE, lower_bound=219.999, gap=0.001 / 220)
    assert "is optimal" not in close
    assert "at most 0.01%" in close


def test_the_bottleneck_is_named_as_text():
    assert "The bottleneck is &lt;b&gt;the berths." in report(bottleneck="<b>the berths")
    assert "bottleneck" not in report()


def test_a_gap_is_explained_with_the_reason_for_stopping():
    page = report(
        status=service.STATUS_FEASIBLE,
        lower_bound=200,
        gap=20 / 220,
        stop_reason=service.STOP_REASON_TIME_LIMIT,
        warnings=["Mind the gap."],
    )
    for words in ("at most 9.09%", "At most 20 min", "time limit", "Mind the gap.", "05 Jan 02:40"):
        assert words in page


def test_a_bound_of_zero_promises_nothing():
    assert "is not known" in report(status=service.STATUS_FEASIBLE, lower_bound=0, gap=1)


def test_a_feasible_check_claims_no_optimality():
    plan = small_terminal()
    page = render_check_report(*plan, checked(*plan))
    assert "keeps every rule" in page
    assert "optimal" not in page


def test_a_machines_time_is_split_by_what_it_does():
    scene = scene_of(*small_terminal())
    uses = [time_use(track, scene.finish) for track in scene.panels[0].tracks]
    assert uses == [(100, 0, 20, 100, 0), (50, 0, 10, 100, 60)]


@pytest.mark.parametrize("instance", TERMINALS, ids=range(len(TERMINALS)))
def test_the_finish_delays_and_berths_agree_with_the_checker(instance):
    schedule = solved(instance).schedule
    scene = scene_of(instance, schedule)
    delays = {loading.vessel: loading.delay for loading in schedule.loadings}
    assert scene.finish == pytest.approx(schedule.makespan)
    assert {visit.vessel: visit.delay for visit in scene.visits} == pytest.approx(delays, abs=1e-6)
    assert scene.berths <= instance.berths


def test_a_violation_is_marked_on_the_rail_of_those_involved():
    instance = TERMINALS[2]
    scene = scene_of(instance, solved(instance).schedule)
    pile = scene.panels[1].piles[0].id
    involved = [["R0"], ["R3"], [pile], ["R0", pile], ["ghost"]]
    marks = marks_of(scene, [Violation(ids=ids, rule=999) for ids in involved])
    assert [mark.rails for mark in marks] == [[0], [1], [1], [0], [0, 1]]


def test_the_page_grows_no_faster_than_the_yard():
    small, large = (len(render_report(yard(count), solved(yard(count)))) for count in (200, 2000))
    assert large < 10 * small
