"""Moves of vessels in time. Each says whether it is to be kept."""

import math

from bucketwheel.toolkit import NONE, below, chance, portable, uniform

from ..dice import between, either_way
from ..tables import Record
from ..timelines import HAIR
from .choices import choose_place, put_in_best_way, stack_at, take_any_machine
from .edits import is_affordable, lift, put_all, set_times, settle_ship
from .pile_moves import neighbour
from .tables import EVERYTHING, GROUND, RAIL, Packing
from .uses import point_by

STAY, FOLLOW, JUST_IN_TIME = range(3)
"""What its stackings do when a vessel moves."""


@portable
def leeway(state: Packing, ship: Record, keeps_stackings: bool) -> tuple[float, float]:
    """The least and the most by which all its passes may be shifted."""
    start = state.boxes[ship.passes].start
    least, most = ship.release - start, math.inf
    for number in range(ship.passes, ship.passes_end):
        box = state.boxes[number]
        if box.is_fixed:
            least, most = max(least, 0.0), min(most, 0.0)
            continue
        since = state.points[box.first_point] if box.stacks and not keeps_stackings else box.since
        built = since + box.stack_time - (box.start if ship.as_ready else start)
        least = max(least, built, box.release - box.start)
        most = min(most, box.latest_start - box.start, box.deadline - box.end)
    return least, most


@portable
def _allowed(state: Packing, ship: Record, shift: float, keeps_stackings: bool) -> float:
    """The nearest such shift. Some make a stacking or a pass end just as the grid allows."""
    dice = state.dice
    if chance(dice, state.style[0].snaps):
        box = state.boxes[ship.passes + below(dice, ship.passes_end - ship.passes)]
        mark = box.end if box.has_pass and chance(dice, 0.5) else ship.start - box.stack_time
        near = point_by(state, mark + shift + 0.5 / state.terms[0].point_rate)
        shift = state.points[near] - mark
    least, most = leeway(state, ship, keeps_stackings)
    return max(least, min(shift, most)) if least <= most + HAIR else 0.0


@portable(inline=True)
def _any_berth(state: Packing, ship: Record) -> int:
    count = ship.fits_end - ship.fits
    return int(state.fits[ship.fits + below(state.dice, count)] if count > 1 else ship.berth)


@portable
def _shift(state: Packing, number: int, shift: float, stackings: int, berth: int) -> None:
    ship = state.ships[number]
    for index in range(ship.passes, ship.passes_end):
        lift(state, index, EVERYTHING)
    for index in range(ship.passes, ship.passes_end):
        box = state.boxes[index]
        set_times(state, box, box.start + shift)
        steps = math.floor(shift * state.terms[0].point_rate + uniform(state.dice))
        steps = len(state.points) if stackings == JUST_IN_TIME else steps * (stackings == FOLLOW)
        stack_at(state, box, box.point + steps)
    settle_ship(state, number, berth)


@portable
def _put_cargoes(state: Packing, places_anew: bool) -> bool:
    for index in range(state.terms[0].changed):
        if not is_affordable(state):
            return False
        box = state.boxes[state.changes[index].number]
        choose_place(state, box, len(state.pads) * places_anew)
        if not put_in_best_way(state, index):
            return False
    return True


@portable
def nudge(state: Packing, number: int) -> bool:
    """By a little, on the same ground."""
    dice, ship, work = state.dice, state.ships[number], state.status[0].work
    stackings, shift = below(dice, 3), either_way(dice, work * between(dice, 0.01, 1.5))
    shift = _allowed(state, ship, shift, stackings == STAY and chance(dice, 0.7))
    if abs(shift) < HAIR:
        return False
    _shift(state, number, shift, stackings, ship.berth)
    if abs(shift) > 0.2 * work and chance(dice, 0.5):
        return _put_cargoes(state, False)
    return is_affordable(state) and put_all(state)


@portable
def jump(state: Packing, number: int) -> bool:
    """Far, or back towards its arrival, and to new ground."""
    dice, ship = state.dice, state.ships[number]
    shift = (ship.release - ship.start) * min(1.0, 1.3 * uniform(dice))
    if chance(dice, 0.5):
        shift = either_way(dice, state.status[0].work * between(dice, 0.2, 10.0))
    stackings = JUST_IN_TIME if chance(dice, 0.6) else FOLLOW
    _shift(state, number, _allowed(state, ship, shift, False), stackings, _any_berth(state, ship))
    return _put_cargoes(state, True)


@portable
def trade(state: Packing, number: int) -> bool:
    """The vessel of that box and that of a neighbour take each other's turn."""
    dice, other = state.dice, neighbour(state, number, below(state.dice, len(state.pads)))
    if other == NONE or state.boxes[other].ship == state.boxes[number].ship:
        return False
    first, second = state.boxes[number].ship, state.boxes[other].ship
    if state.ships[second].start < state.ships[first].start:
        first, second = second, first
    early, late = state.ships[first], state.ships[second]
    later = late.end - early.end if chance(dice, 0.5) else late.start - early.start
    later = _allowed(state, early, later, False)
    sooner = _allowed(state, late, early.start - late.start, False)
    if early.weight * later + late.weight * sooner > 3 * state.status[0].work:
        return False
    stackings, berth = JUST_IN_TIME if chance(dice, 0.6) else FOLLOW, early.berth
    _shift(state, first, later, stackings, _if_it_fits(state, early, late.berth))
    _shift(state, second, sooner, stackings, _if_it_fits(state, late, berth))
    return _put_cargoes(state, chance(dice, 0.7))


@portable(inline=True)
def _if_it_fits(state: Packing, ship: Record, berth: int) -> int:
    for index in range(ship.fits, ship.fits_end):
        if state.fits[index] == berth:
            return berth
    return int(ship.berth)


@portable
def change_berth(state: Packing, number: int) -> bool:
    """It also sails sooner, if it now can."""
    settle_ship(state, number, _any_berth(state, state.ships[number]))
    return is_affordable(state)


@portable
def change_pause(state: Packing, number: int) -> bool:
    """Before that pass, by moving the passes on one side of it."""
    status, dice, box = state.status[0], state.dice, state.boxes[number]
    ship = state.ships[box.ship]
    if number == ship.passes:
        return False
    before = state.boxes[number - 1]
    pause = box.start - before.end + either_way(dice, status.work * between(dice, 0.005, 0.4))
    if chance(dice, 0.3):
        pause = abs(box.origin - before.target) * status.pace * (box.machine == before.machine)
    shift = before.end + max(0.0, min(pause, ship.max_pause)) - box.start
    if abs(shift) < HAIR:
        return False
    if chance(dice, 0.6):
        return _shift_passes(state, number, ship.passes_end, shift) and _settle(state, box.ship)
    return _shift_passes(state, ship.passes, number, -shift) and _settle(state, box.ship)


@portable
def change_pace(state: Packing, number: int) -> bool:
    """Its stockpile goes anywhere and to any machine, and the passes after it keep their pauses."""
    box = state.boxes[number]
    if box.is_fixed:
        return False
    end = box.end
    lift(state, number, EVERYTHING)
    choose_place(state, box, below(state.dice, 3))
    if not take_any_machine(state, box):
        return False
    is_free = _shift_passes(state, number + 1, state.ships[box.ship].passes_end, box.end - end)
    return is_free and _settle(state, box.ship)


@portable(inline=True)
def _shift_passes(state: Packing, first: int, end: int, shift: float) -> bool:
    for number in range(first, end):
        box = state.boxes[number]
        if box.is_fixed:
            return False
        lift(state, number, GROUND | RAIL)
        set_times(state, box, box.start + shift)
    return True


@portable
def _settle(state: Packing, number: int) -> bool:
    """A vessel of which only some passes have moved."""
    ship = state.ships[number]
    least, most = leeway(state, ship, True)
    if least > HAIR or most < -HAIR:
        return False
    settle_ship(state, number, ship.berth)
    return is_affordable(state) and put_all(state)
