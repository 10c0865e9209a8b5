import pytest

from bucketwheel.core.bounds import quick_bound
from tests.support.instances import instance_from


def all_at_once(machines=4, stack_time=1, **yard):
    """Four vessels come together, each for one stockpile, to a terminal with ample of all."""
    rails = [{"pads": [f"P{n}"], "reclaimers": [{"id": f"R{n}"}]} for n in range(machines)]
    pile = {"length": 100, "reclaimTime": 100, "tonnes": 1000, "stackTime": stack_time}
    return instance_from(
        {
            "padLength": 1000,
            "travelSpeed": 1000,
            "objective": "OBJECTIVE_VESSEL_DELAY",
            "rails": rails,
            "stockpiles": [pile | {"id": f"S{n}"} for n in range(4)],
            "vessels": [{"id": f"V{n}", "eta": 1, "stockpiles": [f"S{n}"]} for n in range(4)],
            **yard,
        }
    )


@pytest.mark.parametrize(
    ("yard", "name"),
    [
        ({"berths": 1}, "the berths"),
        ({"berths": 3, "shiploaders": 1}, "the shiploaders"),
        ({"machines": 1, "berths": 3}, "the machines"),
        ({"sailingGap": 500, "berths": 3}, "the gap between sailings"),
        ({"stack_time": 600, "inboundRateTph": 100}, "the inbound rate"),
        ({"stack_time": 600, "padLength": 100, "machines": 1}, "the ground on the pads"),
    ],
)
def test_the_quick_bound_names_what_the_vessels_queue_for(yard, name):
    assert quick_bound(all_at_once(**yard)).bottleneck == name


@pytest.mark.parametrize("yard", [{}, {"stack_time": 6000, "berths": 3}])
def test_it_names_nothing_where_queues_are_a_small_part_of_the_wait(yard):
    assert quick_bound(all_at_once(**yard)).bottleneck == ""
