"""Moves that leave every pass at its time. Each says whether it is to be kept."""

from bucketwheel.toolkit import NONE, below, chance, portable

from ..clashes import is_within, kept_clear
from ..dice import between, either_way
from ..sliding import on_step
from ..tables import Record
from .choices import (
    choose_place,
    keeps_time,
    last_point,
    may_lie_on,
    may_make,
    put_in_best_way,
    restack,
)
from .edits import lift, put_all
from .fines import are_together
from .nearby import near_on_pad, near_on_rail
from .tables import EVERYTHING, FEEDS, GROUND, MOST_PUSHED, RAIL, Packing

_MOST_HANDED = 4


@portable
def neighbour(state: Packing, number: int, pad: int) -> int:
    """Some other stockpile that is on that pad at its time, or none."""
    box, count = state.boxes[number], 0
    for index in range(near_on_pad(state, pad, box)):
        other = state.near[count] = state.near[index]
        count += other != number and other < state.terms[0].piles
    return int(state.near[below(state.dice, count)] if count else NONE)


@portable(inline=True)
def _on_pad(status: Record, box: Record, place: float) -> float:
    return on_step(status, max(0.0, min(place, status.pad_length - box.length)), False)


@portable
def place_anew(state: Packing, number: int, others: int) -> bool:
    """With up to so many others of its time."""
    dice, terms = state.dice, state.terms[0]
    lift(state, number, EVERYTHING)
    for _ in range(others):
        pad = below(dice, len(state.pads))
        other = neighbour(state, number, pad if chance(dice, 0.5) else state.boxes[number].pad)
        if other != NONE:
            lift(state, other, EVERYTHING)
    for index in range(terms.changed):
        box = state.boxes[state.changes[index].number]
        if chance(dice, 0.35):
            restack(state, box)
        choose_place(state, box, len(state.pads) if others else 1 + below(dice, 2))
        if not put_in_best_way(state, index):
            return False
    return True


@portable
def slide(state: Packing, number: int) -> bool:
    """Along its pad, and mostly with the neighbours that it runs into."""
    status, terms, box = state.status[0], state.terms[0], state.boxes[number]
    steps = int(between(state.dice, 1.0, 2 + terms.length / status.step / 2))
    shift = either_way(state.dice, steps * status.step)
    place = _on_pad(status, box, box.low + shift)
    if box.is_given or place == box.low:
        return False
    lift(state, number, GROUND | RAIL)
    box.low, index = place, 0 if chance(state.dice, 0.7) else MOST_PUSHED
    while index < terms.changed < MOST_PUSHED:
        _push_on(state, state.boxes[state.changes[index].number], state.old_boxes[index].low, shift)
        index += 1
    for index in range(terms.changed):
        box = state.boxes[state.changes[index].number]
        if not may_make(state, box.machine, box):
            return False
    return put_all(state)


@portable(inline=True)
def _push_on(state: Packing, box: Record, was: float, shift: float) -> None:
    """The first neighbour that is in its way, and so on. Lifting one spoils the list of them."""
    status, index, count = state.status[0], 0, near_on_pad(state, box.pad, box)
    while index < count and state.terms[0].changed < MOST_PUSHED:
        number, index = state.near[index], index + 1
        other = state.boxes[number]
        low, high = kept_clear(status, other, box)
        is_ahead = (other.low - was) * shift > 0 and not other.is_given
        if is_ahead and is_within(other.low, low, high) and are_together(box, other):
            place = _on_pad(status, other, on_step(status, high, True) if shift > 0 else low)
            if place != other.low:
                lift(state, number, GROUND | RAIL)
                other.low, index, count = place, 0, near_on_pad(state, box.pad, box)


@portable
def shift_stacking(state: Packing, number: int) -> bool:
    box = state.boxes[number]
    steps = int(between(state.dice, 1.0, 2 + box.stack_time * state.terms[0].point_rate))
    point = box.point + int(either_way(state.dice, steps))
    point = max(box.first_point, min(point, last_point(state, box)))
    if not box.stacks or point == box.point:
        return False
    lift(state, number, GROUND | FEEDS)
    box.point, box.since = point, state.points[point]
    return put_all(state)


@portable
def swap_places(state: Packing, number: int) -> bool:
    status, dice, box = state.status[0], state.dice, state.boxes[number]
    partner = neighbour(state, number, below(dice, len(state.pads)))
    if partner == NONE or box.is_given or state.boxes[partner].is_given:
        return False
    other = state.boxes[partner]
    if not (may_lie_on(state, box, other.pad) and may_lie_on(state, other, box.pad)):
        return False
    lift(state, number, EVERYTHING)
    lift(state, partner, EVERYTHING)
    # Each lines up with the left or the right end of the other's place.
    longer, to_right, other_to_right = (
        box.length - other.length,
        chance(dice, 0.5),
        chance(dice, 0.5),
    )
    if box.pad == other.pad and chance(dice, 0.5):
        to_right, other_to_right = box.low < other.low, other.low < box.low
    place = _on_pad(status, box, other.low - longer * to_right)
    other.low = _on_pad(status, other, box.low + longer * other_to_right)
    box.low, box.pad, other.pad = place, other.pad, box.pad
    return put_in_best_way(state, 0) and put_in_best_way(state, 1)


@portable
def change_way(state: Packing, number: int) -> bool:
    """Turn its pass round, or hand it over: mostly in exchange for what the taker then does."""
    dice, box = state.dice, state.boxes[number]
    if box.is_fixed:
        return False
    giver, taker = box.machine, state.machines[box.machine].other
    lift(state, number, RAIL)
    if taker == NONE or chance(dice, 0.4):
        box.rightward = not box.rightward
        return put_all(state)
    box.rightward = chance(dice, 0.5)
    for _ in range(_MOST_HANDED - 1 if chance(dice, 0.6) else 0):
        other = _made_meanwhile(state, box, taker)
        if other == NONE:
            break
        lift(state, other, RAIL)
    for index in range(state.terms[0].changed):
        box = state.boxes[state.changes[index].number]
        box.machine = giver if index else taker
        if not (may_make(state, box.machine, box) and keeps_time(state, box.machine, box)):
            return False
    return put_all(state)


@portable(inline=True)
def _made_meanwhile(state: Packing, box: Record, machine: int) -> int:
    for index in range(near_on_rail(state, box)):
        other = state.boxes[state.near[index]]
        is_meanwhile = other.start < box.end and box.start < other.end
        if is_meanwhile and other.machine == machine and not other.is_fixed:
            return int(state.near[index])
    return NONE
