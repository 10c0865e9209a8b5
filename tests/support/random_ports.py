"""Small seeded terminals that mix the rules of the port, with a plan for each."""

import math
from random import Random

from bucketwheel.core import Run
from bucketwheel.core.checker import check
from bucketwheel.toolkit import first_drafts
from tests.support.instances import instance_from

STACKS = {"stackRateTph": 7000}
ONLY = STACKS | {"stacksOnly": True}
RAILS = [
    [{"pads": ["A", "B"], "reclaimers": [{"id": "R1"} | STACKS, {"id": "R2"} | STACKS]}],
    [
        {"pads": ["A", "B"], "reclaimers": [{"id": "R1"} | STACKS, {"id": "R2"}]},
        {"pads": ["B"], "reclaimers": [{"id": "R3", "reclaimRateTph": 4100} | STACKS]},
    ],
    [
        {"pads": ["A", "B"], "reclaimers": [{"id": "R1"}, {"id": "R2"}]},
        {"pads": ["A"], "reclaimers": [{"id": "S1"} | ONLY]},
        {"pads": ["B"], "reclaimers": [{"id": "S2"} | ONLY, {"id": "S3"} | ONLY]},
    ],
]


def random_port(seed, vessels=5):
    """Its JSON form. The rates make times that a spreadsheet has to round."""
    rng = Random(seed)
    grades = [
        {"id": f"G{pad}", "pad": pad, "start": 0, "length": 100, "dedicated": True, "stock": 8000}
        | {"capacity": 32000, "deliveries": []}
        for pad in "AB"[: rng.randrange(3)]
    ]
    piles, ships, berths = [], [], ["K1", "K2", "K3"][: rng.randrange(4)]
    for number in range(vessels):
        eta, parcels = 230 * number + rng.randrange(200), []
        for name in (f"V{number}-{part}" for part in range(rng.randint(1, 2))):
            ready = max(0, eta - rng.randrange(500))
            trains = [
                {"id": f"T{name}-{n}", "tonnes": 8000, "readyTime": ready}
                for n in range(rng.randint(1, 3))
            ]
            tonnes = 8000 * len(trains)
            if grades and rng.random() < 0.6:
                (grade := rng.choice(grades))["deliveries"] += trains
                parcels.append({"id": f"P{name}", "stockpile": grade["id"], "tonnes": tonnes})
            else:
                building = {"deliveries": trains} if rng.random() < 0.8 else {"stackTime": 250}
                piles.append(
                    {"id": name, "length": rng.choice((120, 170)), "tonnes": tonnes} | building
                )
                parcels.append({"id": f"P{name}", "stockpile": name})
        ship = {"id": f"V{number}", "eta": eta, "parcels": parcels, "weight": rng.choice((1, 2))}
        ship |= {"tide": "deep", "fitsBerths": berths[-2:]} if rng.random() < 0.5 else {}
        ships.append(ship | {"loadAsReady": rng.random() < 0.3})
    quay = [{"id": name} for name in berths]
    for berth in quay[1:2]:
        berth["outages"] = [{"startTime": 700, "endTime": 1100}]
    windows = [{"startTime": 745 * n + 300, "endTime": 745 * n + 420} for n in range(4 * vessels)]
    return {
        "padLength": 600,
        "travelSpeed": 31,
        "reclaimRateTph": 6100,
        "safetyGap": 20,
        "railOverrun": 20,
        "positionStep": 10,
        "openEnd": True,
        "objective": "OBJECTIVE_VESSEL_DELAY",
        "berthTurnaround": 40,
        "inboundRateTph": rng.choice((14000, 21000)),
        "rails": rng.choice(RAILS),
        "stockpiles": grades + piles,
        "vessels": ships,
        "tides": [{"id": "deep", "windows": windows}],
        "sailingGap": rng.choice((0, 45)),
        "shiploaders": rng.choice((None, 1, 2)),
    } | ({"quay": quay} if quay else {"berths": 2})


def planned_ports(count, vessels=5):
    """Each seed whose terminal gets a first plan, with the instance and the checker's verdict."""
    for seed in range(count):
        instance = instance_from(random_port(seed, vessels))
        for draft in list(first_drafts(instance, Run(deadline=math.inf)))[-1:]:
            yield seed, instance, check(instance, draft.schedule(instance))
