"""Seeded instances, in their JSON form, of the kinds in tests/cases."""

import math
from random import Random
from typing import Any

Document = dict[str, Any]


def yard(size: int, seed: int, *, travel_speed: float = 80, reclaimers: int = 2) -> Document:
    """Given positions in free order: stockpiles of 40 to 260 m, 0 to 40 m apart on two pads."""
    rng = Random(seed)
    ends = {"A": 0, "B": 0}
    stockpiles = []
    for number in range(size):
        pad = "A" if 2 * number < size else "B"
        start, length = ends[pad] + rng.randint(0, 40), rng.randint(40, 260)
        ends[pad] = start + length
        stockpiles.append({"id": f"P{number + 1}", "pad": pad, "start": start, "length": length})
    return _document(max(1, *ends.values()), travel_speed, reclaimers, stockpiles)


def chain(size: int, seed: int, *, travel_speed: float = 80, reclaimers: int = 2) -> Document:
    """A `yard` whose stockpiles are reclaimed in a fixed, random order."""
    document = yard(size, seed, travel_speed=travel_speed, reclaimers=reclaimers)
    Random(f"order {seed}").shuffle(document["stockpiles"])
    return document | {"fixedOrder": True}


def placing(
    size: int,
    seed: int,
    *,
    travel_speed: float = 80,
    reclaimers: int = 2,
    fixed_order: bool = False,
    fill: float = 0.85,
) -> Document:
    """Stockpiles of 40 to 260 m to be placed on two pads, of which they cover the share `fill`."""
    rng = Random(seed)
    lengths = [rng.randint(40, 260) for _ in range(size)]
    stockpiles = [{"id": f"P{n}", "length": length} for n, length in enumerate(lengths, 1)]
    pad_length = max([1, math.ceil(sum(lengths) / 2 / fill), *lengths])
    document = _document(pad_length, travel_speed, reclaimers, stockpiles)
    return document | {"fixedOrder": fixed_order}


def terminal(
    size: int, seed: int, *, rails: int = 2, objective: str = "OBJECTIVE_VESSEL_DELAY"
) -> Document:
    """A busy terminal with `size` stockpiles, one to three a vessel, and a downtime a rail."""
    rng = Random(seed)
    vessels, stockpiles = _cargoes(rng, size, mean_headway=660 // rails)
    pads = [[f"A{rail}", f"B{rail}"] for rail in range(rails)]
    ends = {pad: 0 for pair in pads for pad in pair}
    # Shuffled only so far that a machine can get from one of a vessel's stockpiles to the next.
    drift = {pile["id"]: rank + rng.uniform(0, 100 * rails) for rank, pile in enumerate(stockpiles)}
    stockpiles.sort(key=lambda pile: drift[pile["id"]])
    for stockpile in stockpiles:
        pad = min(ends, key=ends.__getitem__)
        stockpile |= {"pad": pad, "start": ends[pad] + rng.randint(10, 40)}
        ends[pad] = stockpile["start"] + stockpile["length"]
    pad_length = max(ends.values()) + 40
    return {
        "padLength": pad_length,
        "travelSpeed": 30,
        "reclaimRateTph": 6000,
        "safetyGap": 30,
        "railOverrun": 30,
        "rails": [_rail(rng, number, pair, pad_length) for number, pair in enumerate(pads)],
        "stockpiles": stockpiles,
        "vessels": vessels,
        "berths": rails + 1,
        "openEnd": True,
        "objective": objective,
    }


def _document(length: int, speed: float, reclaimers: int, stockpiles: list[Document]) -> Document:
    return {
        "padLength": length,
        "travelSpeed": speed,
        "rails": [{"reclaimers": [{"id": f"R{number}"} for number in range(reclaimers)]}],
        "stockpiles": stockpiles,
    }


def _cargoes(rng: Random, size: int, mean_headway: int) -> tuple[list[Document], list[Document]]:
    vessels: list[Document] = []
    stockpiles: list[Document] = []
    eta = 0
    while len(stockpiles) < size:
        name = f"V{len(vessels) + 1}"
        count = min(rng.choice((1, 1, 2, 2, 2, 3)), size - len(stockpiles))
        ids = [f"{name}-{number + 1}" for number in range(count)]
        for pile in ids:
            length, ready = rng.randint(80, 210), max(0, eta + 15 * rng.randint(-48, 16))
            tonnes = 500 * length - 15_000
            stockpiles.append({"id": pile, "length": length, "tonnes": tonnes, "readyTime": ready})
        vessels.append({"id": name, "eta": eta, "stockpiles": ids, "maxPause": 300})
        eta += rng.randint(mean_headway // 4, 7 * mean_headway // 4)
    return vessels, stockpiles


def _rail(rng: Random, number: int, pads: list[str], pad_length: int) -> Document:
    stop = 60 * rng.randint(10, 20)
    left = {"id": f"R{2 * number}", "position": pad_length // 4}
    right = {"id": f"R{2 * number + 1}", "downtimes": [{"startTime": stop, "endTime": stop + 240}]}
    return {"pads": pads, "reclaimers": [left, right]}
