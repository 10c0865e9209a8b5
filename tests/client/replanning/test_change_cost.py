"""A stockpile moves only where that saves more delay than the change costs."""

import pytest

from benchmarks.any_terminal import any_terminal
from benchmarks.steadiness import delays_of_undoing
from bucketwheel.client import InvalidInputError
from bucketwheel.v1 import solver_service_pb2 as pb
from tests.support.instances import message_from
from tests.support.plans import schedule_from

# Stacked from minute 100, the coal keeps Tern waiting for 40 min. It could be there in time.
YARD = {
    "padLength": 100,
    "travelSpeed": 10,
    "openEnd": True,
    "objective": "OBJECTIVE_VESSEL_DELAY",
    "rails": [{"pads": ["A"], "reclaimers": [{"id": "R0"}]}],
    "stockpiles": [
        {"id": "a", "pad": "A", "start": 0, "length": 50, "stackTime": 60},
        {"id": "b", "pad": "A", "start": 50, "length": 50},
    ],
    "vessels": [
        {"id": "Tern", "eta": 120, "stockpiles": ["a"]},
        {"id": "Skua", "eta": 300, "stockpiles": ["b"]},
    ],
}
PLAN = schedule_from(
    {"R0": [(0, 160, 0, 0), (160, 210, 0, 50, "a"), (210, 300, 50, 50), (300, 350, 50, 100, "b")]}
)
PLAN.placements.add(stockpile="a", pad="A", start=0, stack_start=100)


@pytest.mark.parametrize(
    ("change_cost", "moved"), [(0, ["a"]), (None, ["a"]), (39, ["a"]), (41, [])]
)
def test_the_cost_is_held_against_the_total_delay(client, change_cost, moved):
    new = client.replan(YARD, PLAN, 10, change_cost=change_cost, solver="greedy")
    assert (new.replanning.moved, new.objective) == (moved, pytest.approx(0 if moved else 20))
    assert new.lower_bound == pytest.approx(0, abs=1e-3)
    assert new.status == (pb.STATUS_OPTIMAL if moved else pb.STATUS_FEASIBLE)


def test_each_change_after_a_late_ship_pays_for_itself(client):
    yard = message_from(any_terminal(8, 3, short="ground"))
    old = client.solve(yard, solver="greedy")
    late = {yard.vessels[3].id: yard.vessels[3].eta + 600}
    new = client.replan(yard, old, 600, eta=late, solver="greedy")
    assert all(added >= 30 for added in delays_of_undoing(new))
    assert (
        client.replan(yard, old, 600, eta=late, change_cost=1e6, solver="greedy").replanning.moved
        == []
    )


def test_a_negative_cost_is_refused(client):
    with pytest.raises(InvalidInputError, match="change_cost must be at least 0"):
        client.replan(YARD, PLAN, 10, change_cost=-1)


def test_the_search_weighs_the_changes(client, server):
    server.await_prepared("rebuild")
    yard = message_from(any_terminal(15, 1, short="all"))
    search = {"solver": "rebuild", "options": {"iterations": 8000}, "time_limit": 100}
    old = client.solve(yard, solver="greedy")
    late = {yard.vessels[5].id: yard.vessels[5].eta + 600}
    weighed, free = (
        client.replan(yard, old, 600, eta=late, change_cost=cost, **search) for cost in (3000, 0)
    )
    assert not [warning for warning in weighed.warnings if "rebuild" in warning]
    costs = [15 * x.objective + 3000 * len(x.replanning.moved) for x in (weighed, free)]
    assert costs[0] < costs[1]
    assert len(weighed.replanning.moved) < len(free.replanning.moved)
