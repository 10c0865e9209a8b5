"""Tiny ports, one for each rule, whose optima can be worked out by hand."""

from tests.support.instances import instance_from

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
    "a small stockpile is refilled between two parcels": (
        port(
            [{"dedicated": True, "stock": 20, "capacity": 20, "deliveries": trains(0, 0)}],
            [{"parcels": [each["parcels"][0] for each in draws(20, 20)]}],
        ),
        20,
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
