"""The pooled terminal in slots, as tables for compiled code."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bucketwheel.core import Instance
from bucketwheel.toolkit import NONE, Table, array_of

from ..pools import Call, Load, Pool, Pools

BERTHS, GROUND, FEED, CREWS = 0, 1, 2, 3
"""Rows of the prices. The crews take those from `CREWS` on."""


@dataclass(slots=True)
class Lot:
    """A stockpile, in slots."""

    earliest: int
    duration: int
    ground: float
    draw: float
    stack_time: int
    """0 if it holds its ground from `first_stack` in any case."""
    first_stack: int
    drawn: int
    """For how long a fixed stacking draws."""
    awaited_by: int
    crew: int = NONE
    """Like `other_crew` and `last_crew`, a row of the prices."""
    other_crew: int = NONE
    last_crew: int = NONE


@dataclass(slots=True)
class Buyer:
    """A vessel, whose lots are `first` up to `end`."""

    weight: float
    ideal: float
    """The minute at which its last pass would start with no delay."""
    least_start: float
    first: int
    end: int
    latest: int
    """The last slot in which that pass may start."""
    berthed: bool
    reach: int
    """How many slots past its earliest its choices are worked out."""


class Market(NamedTuple):
    lots: Table
    buyers: Table
    capacity: Table
    """By row and slot."""
    next_stack: Table
    """For each slot, the first from it on in which a stacking may begin."""
    slot: float
    origin: float
    """The minute at which slot 0 begins. The buyers' minutes count from it too."""
    turnaround: int
    look_back: int
    priced: int
    """Later slots are free, and leave room for any vessel. Any choice of them is valid."""


def horizon_of(pools: Pools, calls: Sequence[Call]) -> tuple[float, float]:
    """Roughly when the busiest capacity catches up, and the most that one vessel needs after."""
    turnaround, loads = pools.instance.berth_turnaround, [x for call in calls for x in call.loads]
    demands = [(pools.berths, [(call.release, call.work + turnaround) for call in calls])]
    demands += [(c, [(x.earliest, x.duration) for x in loads if c in x.crews]) for c in pools.crews]
    stacked = [(x, x.pile.stack_time) for x in loads if x.pile.stack_time]
    if pools.ground:
        demands.append(
            (pools.ground, [(x.earliest, x.ground * (t + x.duration)) for x, t in stacked])
        )
    if pools.feed:
        demands.append((pools.feed, [(x.earliest, x.pile.stack_rate * t) for x, t in stacked]))
    busy = max(load.earliest for load in loads)
    for pool, pieces in demands:
        end = 0.0
        for start, amount in sorted(pieces):
            end = max(end, start) + 1.1 * amount / pool.capacity
        busy = max(busy, end)
    stay = max(call.work for call in calls) + turnaround
    stacking = max((time for _, time in stacked), default=0.0) + (pools.instance.stack_step or 0.0)
    return busy + stay, stay + stacking


def market_of(pools: Pools, calls: Sequence[Call], slot: float, origin: float) -> Market:
    """`origin` must be 0 if ground counts, or if a vessel is berthed."""

    def slots(minutes: float) -> int:
        return math.floor(min(1e9, max(0.0, minutes) / slot + 1e-9))

    instance, (busy, room) = pools.instance, horizon_of(pools, calls)
    priced = slots(busy - origin) + 1
    size = priced + slots(room) + 4
    rows: list[Pool | None] = [pools.berths, pools.ground, pools.feed, *pools.crews]
    capacity = np.zeros((len(rows), size))
    for row, pool in zip(capacity, rows, strict=True):
        row += pool.capacity if pool else 0.0
        for start, end, amount in pool.outages if pool else ():
            row[slots(start - origin) : slots(end - origin)] -= amount
    lots: list[Lot] = []
    buyers = []
    for call in calls:
        first, last, vessel = len(lots), call.loads[-1], call.vessel
        for load in call.loads:
            lot = _lot(
                pools,
                load._replace(earliest=load.earliest - origin),
                slot,
                len(lots) if vessel.load_as_ready else first,
            )
            crews = [CREWS + pools.crews.index(crew) for crew in load.crews]
            lot.crew, lot.other_crew, lot.last_crew = [*crews, NONE, NONE, NONE][:3]
            lots.append(lot)
        deadline = math.inf if vessel.deadline is None else vessel.deadline + instance.leeway
        latest = min(
            slots(deadline - last.duration - origin),
            size - 2 - slots(last.duration + instance.berth_turnaround),
        )
        weight = pools.weight(call)
        ideal, least = call.due - last.duration - origin, last.earliest - origin
        buyers.append(Buyer(weight, ideal, least, first, len(lots), latest, vessel.berthed, 8))
    look_back = 3 * max(lot.stack_time for lot in lots) + slots(instance.stack_step or 0.0) + 1
    tables = (
        array_of(Lot, lots),
        array_of(Buyer, buyers),
        capacity,
        _next_stack(instance, slot, size),
    )
    return Market(*tables, slot, origin, slots(instance.berth_turnaround), look_back, priced)


def _lot(pools: Pools, load: Load, slot: float, awaited_by: int) -> Lot:
    pile, stack_time = load.pile, load.pile.stack_time or 0.0
    is_decided = bool(stack_time) and pile.stack_start is None
    since = pile.earliest_stack if is_decided else max(0.0, pile.stack_start or 0.0)
    since += pools.instance.leeway if since and not is_decided else 0.0
    drawn = 0.0 if is_decided else max(0.0, (pile.stack_start or 0.0) + stack_time - since)
    times = (load.earliest, load.duration, stack_time * is_decided, since, drawn)
    earliest, duration, stacking, first, draws = (math.floor(time / slot + 1e-9) for time in times)
    ground, draw = load.ground * bool(pools.ground), pile.stack_rate * bool(pools.feed)
    if is_decided and not stacking:  # too short to tell when it holds its ground, so it holds none
        ground = 0.0
    return Lot(earliest, duration, ground, draw, stacking, first, draws, awaited_by)


def _next_stack(instance: Instance, slot: float, size: int) -> Table:
    slots = np.arange(size + 1)
    if (step := instance.stack_step) is None or step <= slot:
        return slots.astype(np.int32)
    origin = instance.stack_origin
    points = origin + step * np.ceil((slots * slot - 1e-9 * slot - origin) / step - 1e-12)
    begins = np.floor(points / slot + 1e-9)
    if (np.floor((points + instance.leeway) / slot) > begins).any():
        return slots.astype(np.int32)  # what overruns such a point ends a slot later
    return np.clip(begins, slots, size).astype(np.int32)
