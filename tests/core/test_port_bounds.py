"""The quick bounds and obstacles under the rules of the port."""

import re

import pytest

from bucketwheel.core.bounds import find_obstacle, lower_bound
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import BARE_MOMENT
from tests.support.small_ports import (
    BOTH,
    OPTIMA,
    STACKER,
    draws,
    port,
    rail,
    ships,
    tide,
    trains,
    windows,
)


@pytest.mark.parametrize(("instance", "optimum"), OPTIMA.values(), ids=OPTIMA)
def test_the_bound_sees_each_rule(instance, optimum):
    assert find_obstacle(instance) is None
    assert lower_bound(instance) == pytest.approx(optimum)


OUT = [{"id": "K", "outages": windows((5, 20))}]
OBSTACLES = {
    "the table of that tide ends at minute 9": port(*ships(1, tide="high"), tides=tide((0, 9))),
    "berth 'K' is out of use from minute 5 to minute 20": port(*ships(1, deadline=25), quay=OUT),
    "lies at berth 'K', which is out of use from minute 5": port(
        *ships(1, berthed=True, fitsBerths=["K"]), quay=OUT
    ),
    "take 25 t, but its stock of 10 t and its deliveries of 10 t come to only 20 t": port(
        [{"dedicated": True, "stock": 10, "deliveries": trains(0)}], draws(12, 13)
    ),
    "must overflow it": port([{"dedicated": True, "capacity": 15, "deliveries": trains(0, 0)}]),
    "can never hold the 20 t of parcel 'C1'": port(
        [{"dedicated": True, "capacity": 15, "deliveries": trains(0, 0)}], draws(20)
    ),
    "no machine beside its pad 'A' has a stack_rate_tph": port(
        [{"tonnes": 10, "deliveries": trains(0)}], rails=[rail("A", {"id": "R"}), rail("B", BOTH)]
    ),
    "the machines beside pad 'A' only stack": port(
        [{"tonnes": 10}], rails=[rail("A", STACKER), rail("B", BOTH)]
    ),
    "delivery 'T1' comes first and cannot end before minute 10": port(
        [{"tonnes": 10, "deliveries": trains(0, 0, deadline=15)}]
    ),
    "it would overflow until parcels make room": port(
        [{"dedicated": True, "stock": 10, "capacity": 10, "deliveries": trains(0, deadline=15)}],
        draws(10),
    ),
    "draws 60 t/h, but the inbound rate is 50 t/h": port(
        [{"tonnes": 10, "deliveries": trains(0)}], inboundRateTph=50
    ),
    "'P1' is dedicated and stays for good": port(
        [{"dedicated": True}, {"start": 12, "tonnes": 10, "deliveries": trains(0)}]
    ),
}


@pytest.mark.parametrize(("words", "instance"), OBSTACLES.items(), ids=OBSTACLES)
def test_each_obstacle_has_its_reason(words, instance):
    reason = find_obstacle(instance)
    assert words in reason
    assert not re.search(BARE_MOMENT, reason)
    assert lower_bound(instance) < float("inf")


def test_a_pass_that_overruns_a_downtime_by_a_hair_is_not_charged_for_it():
    machine = {"id": "R", "downtimes": [{"startTime": 10, "endTime": 50, "position": 0}]}
    instance = port([{"reclaimTime": 10 + 8e-7}], ships(1)[1], rails=[rail("A", machine)])
    assert lower_bound(instance) == pytest.approx(0, abs=1e-9)


def test_no_reference_schedule_is_ruled_out():
    for case in load_cases("ports"):
        instance = instance_from(case["instance"])
        assert find_obstacle(instance) is None, case["name"]
        assert lower_bound(instance) <= case.get("optimum", case.get("best_known")) + 1e-3
