"""What overlaps cost: on the ground, on a rail, and in a pool."""

import math

from bucketwheel.toolkit import NONE, SLACK, portable

from ..clashes import kept_clear
from ..rails import lag
from ..tables import Record
from ..timelines import HAIR
from .nearby import near_on_pad, near_on_rail
from .tables import Packing

_HARSHEST = 3.0
"""Any more, and a box would cling to a small overlap, since every other costs it as much."""


@portable(inline=True)
def suspect(state: Packing, number: int) -> None:
    terms, box = state.terms[0], state.boxes[number]
    if not box.is_suspect and number < terms.piles:
        box.is_suspect, state.suspects[terms.suspects] = True, number
        terms.suspects += 1


@portable(inline=True)
def _both(state: Packing, one: float, other: float) -> float:
    """By the geometric mean, a box passes its overlap on to another. By the plain one, it flees."""
    mild = math.sqrt(one * other)
    return float(mild + state.terms[0].harshness * min((one + other) / 2 - mild, _HARSHEST * mild))


@portable(inline=True)
def are_together(box: Record, other: Record) -> bool:
    return bool((box.end > other.since + HAIR) & (other.end > box.since + HAIR))


@portable(inline=True)
def ground_price(state: Packing, box: Record, other: Record) -> float:
    """Of lying squarely on the other, with which it is together."""
    minutes = min(box.until, other.until) - max(0.0, box.since, other.since)
    minutes += state.style[0].any_time * state.status[0].work
    return float(
        state.terms[0].fine * minutes * _both(state, box.ground_severity, other.ground_severity)
    )


@portable(inline=True)
def squareness(state: Packing, place: float, low: float, high: float) -> float:
    """By how far it would have to slide to get out from between these."""
    depth = min(place - low, high - place)
    share = state.style[0].any_ground + depth / state.terms[0].length
    return float(share if depth > 90 * SLACK else 0.0)


@portable
def ground_fine(state: Packing, number: int, accuses: bool) -> float:
    """With `accuses`, those that it overlaps become suspects."""
    box, total = state.boxes[number], 0.0
    for index in range(near_on_pad(state, box.pad, box) if box.has_ground else 0):
        other = state.boxes[state.near[index]]
        low, high = kept_clear(state.status[0], box, other)
        share = squareness(state, box.low, low, high)
        if (share > 0) & are_together(box, other) & (state.near[index] != number):
            total += share * ground_price(state, box, other)
            if accuses:
                suspect(state, state.near[index])
    return total


@portable
def rail_fine(state: Packing, number: int, accuses: bool) -> float:
    """By how many minutes either of two passes would have to wait."""
    status, style, box, total = state.status[0], state.style[0], state.boxes[number], 0.0
    for index in range(near_on_rail(state, box) if box.has_pass else 0):
        if state.near[index] == number:
            continue
        other = state.boxes[state.near[index]]
        first, second = (box, other) if box.start < other.start else (other, box)
        wait = first.start + lag(status, state.machines, first, second) - second.start
        if wait > HAIR:
            wait = min(
                wait, second.start + lag(status, state.machines, second, first) - first.start
            )
        if wait > HAIR and not (box.is_fixed and other.is_fixed):
            wait += style.any_clash * status.work
            total += wait * _both(state, box.rail_severity, other.rail_severity)
            if accuses:
                suspect(state, state.near[index])
    return float(total * style.rail * state.terms[0].fine)


@portable(inline=True)
def overload(state: Packing, pool: Record, load: float) -> float:
    excess = (load - pool.capacity) / pool.unit
    return float(state.style[0].any_load + excess if excess > 1e-9 else 0.0)


@portable
def add_load(state: Packing, number: int, first: int, end: int, amount: float) -> None:
    """For the move, to those slots of a pool."""
    if number == NONE or end <= first:
        return
    terms, pool, total = state.terms[0], state.pools[number], 0.0
    for index in range(pool.first + first, pool.first + end):
        slot = state.slots[index]
        before, slot.load = slot.load, slot.load + amount
        if max(before, slot.load) > pool.capacity:
            total += slot.severity * (
                overload(state, pool, slot.load) - overload(state, pool, before)
            )
    terms.extra += total * pool.worth * terms.fine
    use = state.uses[terms.used]
    use.pool, use.first, use.end, use.amount = number, first, end, amount
    terms.used += 1


@portable(inline=True)
def move_load(
    state: Packing, old: tuple[int, int, int], new: tuple[int, int, int], amount: float
) -> None:
    """Each is a pool, a first slot and an end. What they have in common is left alone."""
    is_apart = old[0] != new[0] or old[2] <= new[1] or new[2] <= old[1]
    add_load(state, old[0], old[1], old[2] if is_apart else new[1], -amount)
    add_load(state, new[0], new[1], new[2] if is_apart else old[1], amount)
    if not is_apart:
        add_load(state, old[0], new[2], old[2], -amount)
        add_load(state, new[0], old[2], new[2], amount)


@portable
def overload_fine(state: Packing, use: tuple[int, int, int]) -> float:
    """All that is paid in the slots of this use."""
    if use[0] == NONE:
        return 0.0
    pool, total = state.pools[use[0]], 0.0
    for index in range(pool.first + use[1], pool.first + use[2]):
        total += state.slots[index].severity * overload(state, pool, state.slots[index].load)
    return float(total * pool.worth * state.terms[0].fine)
