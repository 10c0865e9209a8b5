"""Seeded terminals whose vessels' delay is to be minimised, in their JSON form."""

from itertools import accumulate
from random import Random

from benchmarks.generators import Document

DAY = 1440
_TERMINAL = {
    "travelSpeed": 30,
    "reclaimRateTph": 6000,
    "safetyGap": 30,
    "railOverrun": 30,
    "openEnd": True,
    "objective": "OBJECTIVE_VESSEL_DELAY",
}


def week(vessels: int, seed: int, *, rails: int = 2) -> Document:
    """A built yard, as in tests/cases/weeks.jsonl: its stockpiles lie in no order at all."""
    rng = Random(f"week {seed}")
    stretch = rng.uniform(1.0, 1.4) if rails == 2 else rng.uniform(2.0, 3.0)
    etas = accumulate(
        (round(stretch * rng.randint(60, 600)) for _ in range(vessels - 1)), initial=0
    )
    ships, stockpiles = [], list[Document]()
    for number, eta in enumerate(etas, start=1):
        ids = [f"V{number}-{turn + 1}" for turn in range(rng.choice((1, 2, 2, 3)))]
        for name in ids:
            length, ready = rng.randint(80, 210), max(0, eta + 30 * rng.randint(-30, 9))
            stockpiles.append(
                {"id": name, "length": length, "tonnes": 500 * length - 15_000, "readyTime": ready}
            )
        ships.append({"id": f"V{number}", "eta": eta, "stockpiles": ids, "maxPause": 300})
    rng.shuffle(stockpiles)
    ends = dict.fromkeys("ABCD"[: 2 * rails], 0)
    for stockpile in stockpiles:
        pad = min(ends, key=ends.__getitem__)
        stockpile |= {"pad": pad, "start": ends[pad] + rng.randint(10, 40)}
        ends[pad] = stockpile["start"] + stockpile["length"]
    length, layout = max(ends.values()) + 40, _rails(rails)
    for rail in layout:
        stop = 60 * rng.randint(10, 22)
        rail["reclaimers"][0]["position"] = length // 4
        rail["reclaimers"][1]["downtimes"] = [{"startTime": stop, "endTime": stop + 240}]
    yard = {"padLength": length, "rails": layout, "berths": rails + 1}
    return _TERMINAL | yard | {"stockpiles": stockpiles, "vessels": ships}


def cycle(
    vessels: int, seed: int, *, pad_length: int = 2000, rails: int = 2, headway: float = 560
) -> Document:
    """The whole cycle on empty pads, as in tests/cases/cycles.jsonl. Headways are in minutes."""
    rng = Random(f"cycle {seed}")
    gaps = (10 * round(rng.expovariate(10 / headway)) for _ in range(vessels - 1))
    ships, stockpiles = [], []
    for number, eta in enumerate(accumulate(gaps, initial=7 * DAY), start=1):
        count = rng.choices((1, 2, 3), (48, 35, 17))[0]
        low, high = {1: (120, 300), 2: (50, 150), 3: (50, 150)}[count]
        ids = [f"V{number}-{turn + 1}" for turn in range(count)]
        for name in ids:
            tonnes, days = 500 * rng.randint(low, high), rng.choice((3, 3, 5, 5, 7))
            stacking = {"stackTime": days * DAY, "earliestStack": max(0, eta - 10 * DAY)}
            length = 5 * round((37 + tonnes / 575) / 5)
            stockpiles.append({"id": name, "length": length, "tonnes": tonnes} | stacking)
        ships.append({"id": f"V{number}", "eta": eta, "stockpiles": ids, "maxPause": 300})
    layout, stop = _rails(rails), 7 * DAY + 60 * rng.randint(10, 30)
    layout[0]["reclaimers"][1]["downtimes"] = [{"startTime": stop, "endTime": stop + 720}]
    feeds = [("A", 4500), ("BC", 7500), ("D", 4500)] if rails == 2 else [("A", 2400), ("B", 2400)]
    return _TERMINAL | {
        "padLength": pad_length,
        "positionStep": 5,
        "stockpileSpacing": 10,
        "stackStep": 60,
        "inboundRateTph": 15_000 if rails == 2 else 4200,
        "rails": layout,
        "stackerStreams": [
            {"id": f"S{number}", "pads": list(pads), "rateTph": rate}
            for number, (pads, rate) in enumerate(feeds, start=1)
        ],
        "closures": [{"pad": "B", "start": pad_length - 100, "length": 100}],
        "berths": rails + 1,
        "berthTurnaround": 60,
        "stockpiles": stockpiles,
        "vessels": ships,
    }


def assembly(vessels: int, seed: int) -> Document:
    """One crowded pad with no travel, stacked by the day. The first and last vessels weigh nothing,
    as in a study that leaves out its warm-up."""
    rng = Random(f"assembly {seed}")
    gaps = (round(rng.expovariate(1 / 1300)) for _ in range(vessels - 1))
    etas = list(accumulate(gaps, initial=11 * DAY))
    ships, stockpiles = [], []
    for number, eta in enumerate(etas, start=1):
        ids = [f"V{number}-{turn + 1}" for turn in range(rng.choice((1, 1, 1, 2, 2, 3)))]
        for name in ids:
            length, days = rng.randint(45, 335), rng.choice((3, 3, 5, 5, 5, 7))
            work = {"reclaimTime": round(3.75 * length), "tonnes": 62 * length}
            stacking = {"stackTime": days * DAY, "earliestStack": eta - 10 * DAY}
            stockpiles.append({"id": name, "length": length} | work | stacking)
        rules = {"maxPause": 300, "loadAsReady": True, "deadline": eta + 15 * DAY}
        weight = int(4 < number <= vessels - 5)
        ships.append({"id": f"V{number}", "eta": eta, "stockpiles": ids, "weight": weight} | rules)
    return {
        "padLength": 1800,
        "travelSpeed": 30,
        "ignoreTravel": True,
        "openEnd": True,
        "rails": [{"pads": ["A"]}],
        "stackStep": DAY,
        "inboundRateTph": 950,
        "stockpiles": stockpiles,
        "vessels": ships,
        "objective": "OBJECTIVE_VESSEL_DELAY",
    }


def _rails(count: int) -> list[Document]:
    return [
        {"pads": list(pads), "reclaimers": [{"id": f"R{2 * rail + side}"} for side in (0, 1)]}
        for rail, pads in enumerate(("AB", "CD")[:count])
    ]
