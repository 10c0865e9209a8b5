"""Small yards in which the right answer can be worked out by hand."""

from datetime import datetime, timedelta

import pytest

from bucketwheel.client import InvalidInputError, remaining_instance, replan
from bucketwheel.client.timetable import work_list
from bucketwheel.v1 import solver_service_pb2 as pb
from tests.support.plans import schedule_from
from tests.support.replanning import PLAN, WEST, quay


def starts(new):
    jobs = work_list(new.instance, new.response.schedule)
    return {job.stockpile: pytest.approx(job.start_time + new.minute, abs=0.01) for job in jobs}


def given(new):
    return [
        (each.kind, each.subject, each.minutes and round(each.minutes, 2))
        for each in new.concessions
    ]


def test_with_no_news_nothing_changes_and_a_vessel_keeps_its_real_arrival(client):
    new = replan(client, quay(), PLAN, datetime(2027, 4, 1, 6, 40))
    assert (new.minute, new.changes, new.concessions) == (40, [], [])
    tern, under_way = new.instance.vessels[0], new.instance.stockpiles[0]
    assert (tern.eta, tern.loaded_time, tern.berthed) == (-50, 40, True)
    assert (under_way.start, under_way.HasField("fixed_pass")) == (40, True)
    assert new.response.schedule.loadings[0].delay == pytest.approx(10)


def test_a_half_loaded_vessel_keeps_its_berth_while_its_machine_is_down(client):
    yard = quay(berths=1)
    yard.vessels[0].ClearField("max_pause")
    plan = schedule_from({"West": WEST, "East": [(0, 300, 0, 0), (300, 400, 0, 100, "d")]})
    new = replan(client, yard, plan, 40, down={"West": timedelta(hours=10)})
    assert starts(new)["a"] == 640
    assert min(starts(new)[name].expected for name in "cd") >= 800
    assert remaining_instance(yard, plan, 40).vessels[0].berthed


def test_a_running_pause_is_carried_across():
    paused = [WEST[0], (100, 120, 100, 100), (120, 220, 100, 200, "b"), (220, 320, 200, 300, "c")]
    plan = schedule_from({"West": paused, "East": [(0, 200, 0, 0), (200, 300, 0, 100, "d")]})
    assert remaining_instance(quay(), plan, 110).vessels[0].resume_by == 20


def test_a_breakdown_that_the_pause_allows_costs_no_concession(client):
    new = replan(client, quay(), PLAN, 40, down={"West": 30})
    (stop,) = new.instance.rails[0].reclaimers[0].downtimes
    assert (stop.start_time, stop.end_time, stop.position) == (0, 30, 40)
    assert (given(new), starts(new)["a"]) == ([], 70)


def test_an_impossible_pause_and_deadline_give_by_no_more_than_they_must(client):
    yard = quay()
    yard.vessels[1].deadline, yard.vessels[2].deadline = 400, 300
    new = replan(client, yard, PLAN, 40, down={"West": datetime(2027, 4, 1, 16, 40)})
    assert given(new) == [("pause", "Tern", 570), ("deadline", "Skua", 500)]
    assert all(each.proven for each in new.concessions)
    assert new.concessions[0].sentence == (
        "Vessel 'Tern' pauses 9 h 30 min longer than it may: loading resumes at "
        "Thu 01 Apr 16:40 AEDT, not by Thu 01 Apr 07:10 AEDT."
    )
    assert new.concessions[0].sentence in new.response.warnings
    assert (new.instance.vessels[0].max_pause, new.instance.vessels[2].deadline) == (30, 260)
    assert client.check(new.instance, new.response.schedule).feasible


def test_late_coal_for_a_vessel_under_way_lengthens_a_later_pause(client):
    new = replan(client, quay(), PLAN, 40, ready={"b": 200})
    assert given(new) == [("pause", "Tern", 70)]
    assert "pauses 1 h 40 min before 'b', past its limit of 30 min" in new.concessions[0].sentence


def test_an_earlier_arrival_is_used_unless_its_pass_is_frozen(client):
    news = {"eta": {"Auk": timedelta(hours=-2)}}
    new = replan(client, quay(), PLAN, 40, **news)
    assert [(each.stockpile, each.aspects) for each in new.changes] == [
        ("d", {"time": "starts 2 h earlier"})
    ]
    assert replan(client, quay(), PLAN, 40, **news, freeze=timedelta(hours=3)).changes == []


def test_only_the_frozen_passes_that_the_news_reaches_are_given_up(client):
    new = replan(client, quay(), PLAN, 40, down={"West": 20}, freeze=500)
    assert sorted(given(new)) == [("pass", "b", None), ("pass", "c", None)]
    assert starts(new) == {"a": 60, "b": 120, "c": 220, "d": 200}
    assert new.instance.stockpiles[3].fixed_pass.start_time == 160


def test_a_pass_stops_short_of_a_broken_neighbour_and_a_downtime_is_spent_in_reach(client):
    east = {"id": "East", "position": 90, "downtimes": [{"startTime": 150, "endTime": 400}]}
    yard = quay(
        rails=[{"reclaimers": [{"id": "West"}, east]}], safetyGap=10, vessels=[], objective=0
    )
    del yard.stockpiles[1:]
    waiting = [(0, 60, 90, 90), (60, 91, 90, 400)]
    plan = schedule_from({"West": WEST[:1], "East": waiting})
    new = replan(client, yard, plan, 40, down={"East": 200})
    assert given(new) == [("downtime", "East", None), ("pass", "a", None)]
    assert "'East' is down in its way, at 90 m" in new.concessions[1].sentence
    (stop,) = new.instance.rails[0].reclaimers[1].downtimes
    assert (stop.end_time, stop.position) == (360, 90)


def test_a_closure_waits_for_coal_that_cannot_be_cleared(client):
    yard = quay(closures=[{"pad": "A", "start": 110, "length": 20, "startTime": 210}])
    assert given(replan(client, yard, PLAN, 40, down={"West": 30})) == [("closure", "A", 20)]


@pytest.mark.parametrize(("freeze", "is_kept"), [(0, False), (100, True)])
def test_stacking_that_has_begun_stays_and_the_rest_is_free(client, freeze, is_kept):
    yard, plan = quay(stockpileSpacing=0), schedule_from({})
    plan.CopyFrom(PLAN)
    for index, start in ((2, 30), (3, 120)):
        stacked = yard.stockpiles[index]
        plan.placements.add(
            stockpile=stacked.id, pad=stacked.pad, start=stacked.start, stack_start=start
        )
        stacked.stack_time = 60
        stacked.ClearField("start")
    begun, later = replan(client, yard, plan, 40, freeze=freeze).instance.stockpiles[2:]
    assert (begun.start, begun.stack_start) == (200, -10)
    assert (later.HasField("start"), later.HasField("stack_start")) == (is_kept, is_kept)


def test_the_yard_may_have_gained_and_lost_vessels_since(client):
    yard = quay()
    yard.stockpiles[3].id = yard.vessels[2].stockpiles[0] = "e"
    changes = replan(client, yard, PLAN, 40).changes
    assert {each.stockpile: list(each.aspects) for each in changes} == {
        "d": ["dropped"],
        "e": ["added"],
    }


def test_a_new_plan_can_be_replanned_with_its_own_yard_but_not_with_the_first(client):
    new = replan(client, quay(), PLAN, 40, down={"West": 600})
    again = replan(client, new.instance, new.response.schedule, 620)
    assert (again.concessions, again.changes, again.instance.vessels[0].eta) == ([], [], -670)
    with pytest.raises(InvalidInputError, match="does not fit this yard"):
        replan(client, quay(), new.response.schedule, 700)


def test_an_interrupted_search_for_concessions_keeps_the_plan_that_it_has(client):
    def until_a_plan(stream, _time_limit):
        response = next(stream)
        stream.close()
        response.stop_reason = pb.STOP_REASON_CANCELLED
        return response

    new = replan(client, quay(), PLAN, 40, down={"West": 600}, follow=until_a_plan)
    assert new.response.stop_reason == pb.STOP_REASON_CANCELLED
    assert not any(each.proven for each in new.concessions)
    assert client.check(new.instance, new.response.schedule).feasible


@pytest.mark.parametrize(
    ("news", "words"),
    [
        ({"at": -1}, "at: Thu 01 Apr 05:59 AEDT is before the plan starts"),
        ({"at": float("nan")}, "at: must be a time"),
        ({"at": datetime(2027, 4, 4, 2, 30)}, "comes twice"),
        ({"down": {"Wets": 5}}, "did you mean 'West'"),
        ({"down": {"West": datetime(2027, 4, 1, 6, 10)}}, "down until after"),
        ({"freeze": -1}, "freeze: must not be negative"),
    ],
)
def test_news_that_cannot_be_is_refused(client, news, words):
    with pytest.raises(InvalidInputError, match=words):
        replan(client, quay(), PLAN, **{"at": 40} | news)


def test_each_piece_that_is_left_of_a_preemptive_plan_becomes_a_stockpile(client):
    piles = [{"id": "P", "pad": "A", "start": 0, "length": 12}]
    yard = {"padLength": 12, "travelSpeed": 5, "preemptive": True, "stockpiles": piles}
    plan = client.solve(yard)
    first = replan(client, yard, plan, 1, gap_limit=1)
    second = replan(client, yard, first.response, 1, gap_limit=1)
    for new, metres in ((first, 10), (second, 8)):
        assert [pile.id for pile in new.instance.stockpiles] == ["P", "P/2"]
        assert sum(pile.length for pile in new.instance.stockpiles) == pytest.approx(metres)
        assert new.changes == []
