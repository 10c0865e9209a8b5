"""The printed plan."""

from bucketwheel.cli.plan import plan_lines
from bucketwheel.v1.solver_service_pb2 import STATUS_FEASIBLE, STATUS_INFEASIBLE, SolveResponse
from tests.support.plans import small_terminal


def printed(instance, **response):
    return [" ".join(line.split()) for line in plan_lines(instance, SolveResponse(**response))]


def test_each_time_names_its_zone_when_the_clocks_change_and_stacking_is_listed():
    instance, schedule = small_terminal()
    instance.time_zone = "Australia/Sydney"
    instance.plan_start.FromJsonString("2027-04-03T14:00:00Z")
    instance.stockpiles[1].stack_time = 60
    schedule.placements.add(stockpile="high", pad="B", start=300, stack_start=90)
    schedule.loadings.add(vessel="Tern", end_time=100, delay=1.14e-13)
    schedule.makespan = 2393.435897
    lines = printed(instance, status=STATUS_FEASIBLE, schedule=schedule)
    stacking = lines[lines.index("Stacking") + 2]
    assert stacking == "high B 300 400 Sun 04 Apr 02:30 AEDT Sun 04 Apr 02:30 AEST Skua"
    assert lines[lines.index("Vessels") + 2].endswith("02:40 AEDT 0 min")
    assert "Makespan: 1 d 15 h 53 min (ends Mon 05 Apr 15:53 AEST)" in lines


def test_the_reason_for_no_plan_is_in_clock_time():
    lines = printed(small_terminal()[0], status=STATUS_INFEASIBLE, explanation="Not by minute 90.")
    assert "Reason: Not by Tue 05 Jan 00:30 UTC." in lines


def test_the_bottleneck_is_printed_if_there_is_one():
    instance = small_terminal()[0]
    assert "Bottleneck: the berths" in printed(instance, lower_bound=9, bottleneck="the\nberths")
    assert not any("Bottleneck" in line for line in printed(instance, lower_bound=9))
