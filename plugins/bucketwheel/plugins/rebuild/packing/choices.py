"""The least fined place, stacking and way for a box that is lifted."""

import math

from bucketwheel.toolkit import SLACK, below, chance, portable, uniform

from ..clashes import kept_clear
from ..rails import duration_on, may_take
from ..sliding import on_step
from ..tables import Record
from ..timelines import HAIR
from .edits import put_on_ground, put_on_rail, set_ends, set_times
from .fines import are_together, ground_price, rail_fine, squareness
from .nearby import near_on_pad
from .tables import Packing
from .uses import point_by

_LEFT_END, _RIGHT_END = -2, -1
"""The places that are tried before each side of each neighbour."""


@portable(inline=True)
def may_lie_on(state: Packing, box: Record, pad: int) -> bool:
    is_free = box.given_pad < 0 or box.given_pad == pad
    return bool(is_free and (state.pads[pad].is_fed or not box.needs_stream))


@portable(inline=True)
def last_point(state: Packing, box: Record) -> int:
    """At which its stacking can begin, and hold nobody up."""
    ship = state.ships[box.ship]
    needed = box.start if ship.as_ready else state.boxes[ship.passes].start
    return point_by(state, needed - box.stack_time)


@portable(inline=True)
def stack_at(state: Packing, box: Record, point: int) -> None:
    """Or as near to that point as it may."""
    if box.stacks:
        box.point = max(box.first_point, min(point, last_point(state, box)))
        box.since = state.points[box.point]


@portable(inline=True)
def restack(state: Packing, box: Record) -> None:
    """Just in time, or somewhat sooner."""
    lead = state.style[0].lead * box.stack_time * max(0.0, 2 * uniform(state.dice) - 1)
    stack_at(state, box, last_point(state, box) - math.ceil(lead * state.terms[0].point_rate))


@portable
def choose_place(state: Packing, box: Record, pads: int) -> None:
    """On one of so many pads: against a neighbour or an end."""
    status, obstacles, dice = state.status[0], state.obstacles, state.dice
    least, first = math.inf, below(dice, len(state.pads))
    last = on_step(status, status.pad_length - box.length, False)
    noise = state.style[0].noise * state.terms[0].temperature
    for turn in range(0 if box.is_given else min(pads, len(state.pads))):
        pad, count = first + turn - len(state.pads) * (first + turn >= len(state.pads)), 0
        if not may_lie_on(state, box, pad):
            continue
        for index in range(near_on_pad(state, pad, box)):
            other, obstacle = state.boxes[state.near[index]], obstacles[count]
            obstacle.low, obstacle.high = kept_clear(status, box, other)
            obstacle.price = ground_price(state, box, other)
            count += are_together(box, other)
        for index in range(_LEFT_END, 2 * count):
            if index >= 0:
                obstacle, to_right = obstacles[index >> 1], index & 1 == 0
                place = on_step(status, obstacle.high if to_right else obstacle.low, to_right)
            else:
                place = last if index == _RIGHT_END else 0.0
            if not -SLACK <= place <= last + SLACK:
                continue
            score = noise * uniform(dice)
            for each in range(count):
                obstacle = obstacles[each]
                score += obstacle.price * squareness(state, place, obstacle.low, obstacle.high)
            if score < least:
                least, box.pad, box.low = score, pad, place


@portable(inline=True)
def may_make(state: Packing, machine: int, box: Record) -> bool:
    is_free = box.pin < 0 or box.pin == machine
    return bool(is_free and may_take(state.machines[machine], box, box))


@portable(inline=True)
def keeps_time(state: Packing, machine: int, box: Record) -> bool:
    return bool(abs(duration_on(state.machines[machine], box) - (box.end - box.start)) < HAIR)


@portable
def put_in_best_way(state: Packing, index: int) -> bool:
    """Put back that change's box, in the way that clashes least of those that take as long."""
    number, dice, count = state.changes[index].number, state.dice, len(state.machines)
    box = state.boxes[number]
    first, is_turned = below(dice, count), chance(dice, 0.5)
    if not put_on_ground(state, index):
        return False
    if box.is_fixed:
        return put_on_rail(state, index, rail_fine(state, number, False))
    least, machine, rightward = math.inf, box.machine, box.rightward
    for turn in range(count):
        box.machine = first + turn - count * (first + turn >= count)
        is_able = may_make(state, box.machine, box) and keeps_time(state, box.machine, box)
        for way in range(2 if is_able else 0):
            box.rightward = is_turned != way
            set_ends(box)
            fine = rail_fine(state, number, False)
            if fine < least:
                least, machine, rightward = fine, box.machine, box.rightward
            if not least:
                return put_on_rail(state, index, 0.0)
    box.machine, box.rightward = machine, rightward
    set_ends(box)
    return put_on_rail(state, index, least)


@portable(inline=True)
def take_any_machine(state: Packing, box: Record) -> bool:
    """Its pass then takes as long as that machine needs. False if none can make it."""
    first = below(state.dice, len(state.machines))
    for turn in range(len(state.machines)):
        box.machine = (first + turn) % len(state.machines)
        if may_make(state, box.machine, box):
            box.rightward = chance(state.dice, 0.5)
            set_times(state, box, box.start)
            return True
    return False
