"""The quick bounds and obstacles under the rules of the port."""

import re

import pytest

from bucketwheel.core.bounds import find_obstacle, lower_bound
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import BARE_MOMENT

BOTH = {"id": "SR", "stackRateTph": 60}
STACKER = {"id": "S", "stackRateTph": 60, "stacksOnly": True}


def port(piles, vessels=(), **fields):
    """A tonne takes a minute, and travel none."""
    document = {
        "padLength": 100,
        "travelSpeed": 100,
        "reclaimRateTph": 60,
        "ignoreTravel": True,
        "openEnd": True,
        "rails": [rail("A", BOTH, {"id": "R"})],
        "stockpiles": [
            {"id": f"P{n}", "pad": "A", "start": 10 * n, "length": 5} | pile
            for n, pile in enumerate(piles, start=1)
        ],
        "vessels": [{"id": f"V{n}"} | vessel for n, vessel in enumerate(vessels, start=1)],
        "objective": "OBJECTIVE_VESSEL_DELAY" if vessels else "OBJECTIVE_MAKESPAN",
    }
    return instance_from(document | fields)


def rail(pads, *machines):
    return {"pads": list(pads), "reclaimers": list(machines)}


def ships(count, tonnes=10, **fields):
    """The stockpiles and the vessels."""
    vessels = [{"stockpiles": [f"P{n + 1}"]} | fields for n in range(count)]
    return [{"tonnes": tonnes}] * count, vessels


def windows(*pairs):
    return [{"startTime": start, "endTime": end} for start, end in pairs]


def tide(*pairs):
    return [{"id": "high", "windows": windows(*pairs)}]


def trains(*ready_times, **fields):
    return [
        {"id": f"T{n}", "tonnes": 10, "readyTime": time} | fields
        for n, time in enumerate(ready_times, start=1)
    ]


def draws(*tonnes):
    return [
        {"parcels": [{"id": f"C{n}", "stockpile": "P1", "tonnes": each}]}
        for n, each in enumerate(tonnes, start=1)
    ]


OPTIMA = {
    "a vessel waits for its tide": (port(*ships(1, tide="high"), tides=tide((50, 60))), 40),
    "a window's end is in it": (port(*ships(1, tide="high"), tides=tide((0, 10), (99, 99))), 0),
    "one berth sends one vessel a tide": (
        port(*ships(2, tide="high"), tides=tide((50, 55), (100, 105)), berths=1),
        65,
    ),
    "the gap puts one off to the next tide": (
        port(*ships(2, tide="high"), tides=tide((50, 55), (100, 105)), sailingGap=6),
        65,
    ),
    "another vessel has just sailed": (port(*ships(1), sailingGap=30, otherSailings=[-5]), 15),
    "a stay cannot straddle an outage": (
        port(*ships(1), quay=[{"id": "K", "outages": windows((5, 20))}]),
        20,
    ),
    "two fit only one berth": (
        port(*ships(2, fitsBerths=["K"]), quay=[{"id": "K"}, {"id": "L"}]),
        5,
    ),
    "two share a shiploader": (port(*ships(2), shiploaders=1), 5),
    "trains come in order": (
        port([{"tonnes": 20, "deliveries": trains(7, 0)}], [{"stockpiles": ["P1"]}]),
        27,
    ),
    "the second vessel's coal has not come": (
        port([{"dedicated": True, "stock": 10, "deliveries": trains(100)}], draws(10, 10)),
        55,
    ),
    "a pad beside two rails has both": (
        port([{"tonnes": 10}] * 2, rails=[rail("A", {"id": "R"}), rail("A", {"id": "Q"})]),
        10,
    ),
    "a machine that only stacks reclaims nothing": (
        port([{"tonnes": 10}] * 2, rails=[rail("A", {"id": "R"}, STACKER)]),
        20,
    ),
    "the makespan counts deliveries": (port([{"dedicated": True, "deliveries": trains(5)}]), 15),
}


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


def test_no_reference_schedule_is_ruled_out():
    for case in load_cases("ports"):
        instance = instance_from(case["instance"])
        assert find_obstacle(instance) is None, case["name"]
        assert lower_bound(instance) <= case.get("optimum", case.get("best_known")) + 1e-3
