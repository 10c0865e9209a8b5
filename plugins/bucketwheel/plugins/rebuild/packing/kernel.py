"""The annealing loop, and the fines that rise and fall between its sweeps."""

import math

from bucketwheel.toolkit import allocation_free, below, chance, portable, uniform

from ..lifting import excess
from ..quay import past_the_table
from ..references import by_reference
from .choices import stack_at
from .edits import accept, cost_of, set_ends, set_times, take_channel, undo
from .fines import add_load, ground_fine, overload_fine, rail_fine, suspect
from .nearby import file
from .pile_moves import change_way, place_anew, shift_stacking, slide, swap_places
from .ship_moves import (
    change_berth,
    change_pace,
    change_pause,
    jump,
    leeway,
    nudge,
    trade,
)
from .tables import Packing
from .uses import feed_uses, first_sailing, point_by, point_from, quay_uses

PLACE, RUIN, SLIDE, SWAP, STACK, WAY, PACE, NUDGE, PAUSE, JUMP, TRADE, BERTH = range(12)
ODDS = {PLACE: 1.8, RUIN: 0.3, SLIDE: 1.0, SWAP: 2.5, STACK: 0.7, WAY: 0.6, PACE: 0.5}
ODDS |= {NUDGE: 2.2, PAUSE: 0.7, JUMP: 0.45, TRADE: 0.2, BERTH: 0.4}
_MOST_SEVERE = 1e3


@allocation_free
def start(state: Packing) -> None:
    """Enter the boxes, which are as some plan has them, with each vessel as early as it can be."""
    _start(by_reference(state))


@portable
def _start(state: Packing) -> None:
    terms = state.terms[0]
    for number in range(len(state.ships)):
        ship = state.ships[number]
        least, most = leeway(state, ship, False)
        for index in range(ship.passes, ship.passes_end):
            box = state.boxes[index]
            shift = least if least <= most or least < 0 else 0.0
            set_times(state, box, box.start + shift)
            set_ends(box)
            box.point = point_by(state, box.since)
            stack_at(state, box, len(state.points))
            box.drawn = point_from(state, box.since + box.stack_time) - box.point
            box.draw *= box.since + box.stack_time > 0
            for use in feed_uses(state, box):
                add_load(state, use[0], use[1], use[2], box.draw)
                terms.used = 0
        ship.start, ship.end = state.boxes[ship.passes].start, state.boxes[ship.passes_end - 1].end
        ship.sails = first_sailing(state, ship)
        take_channel(state, ship, 1.0)
        ship.cost = cost_of(state, ship)
        for use in quay_uses(state, ship):
            add_load(state, use[0], use[1], use[2], 1.0)
            terms.used = 0
    for number in range(terms.boxes):
        file(state, number)


@allocation_free
def sweep(state: Packing, moves: int, rise: float, fall: float) -> float:
    """Make so many moves, and then change the fines by these factors. Returns what is fined."""
    tables = by_reference(state)
    for _ in range(moves):
        if _move(tables):
            accept(tables)
        else:
            undo(tables)
    return _reweigh(tables, rise, fall)


@portable
def _move(state: Packing) -> bool:
    terms, dice, luck, kind = state.terms[0], state.dice, uniform(state.dice), 0
    for index in range(len(state.odds) - 1):
        kind += state.odds[index] < luck
    number = _seed(state)
    heat = state.style[0].timing_heat if kind in (NUDGE, PAUSE) else 1.0
    terms.extra, terms.allowance = 0.0, -heat * terms.temperature * math.log(1 - uniform(dice))
    if kind <= RUIN:
        return place_anew(state, number, 1 + below(dice, 3) if kind == RUIN else 0)
    if kind <= SWAP:
        return slide(state, number) if kind == SLIDE else swap_places(state, number)
    if kind <= WAY:
        return shift_stacking(state, number) if kind == STACK else change_way(state, number)
    if kind in (PACE, PAUSE):
        return change_pace(state, number) if kind == PACE else change_pause(state, number)
    if kind == TRADE:
        return trade(state, number)
    ship = state.boxes[number].ship
    if kind == BERTH:
        return change_berth(state, ship)
    return nudge(state, ship) if kind == NUDGE else jump(state, ship)


@portable(inline=True)
def _seed(state: Packing) -> int:
    terms, dice = state.terms[0], state.dice
    if terms.suspects and chance(dice, state.style[0].suspects):
        index = below(dice, terms.suspects)
        number = state.suspects[index]
        box = state.boxes[number]
        if box.overloads or ground_fine(state, number, False) or rail_fine(state, number, False):
            return int(number)
        terms.suspects -= 1
        box.is_suspect, state.suspects[index] = False, state.suspects[terms.suspects]
    ship = state.ships[state.seeds[below(dice, len(state.seeds))]]
    return int(ship.passes + below(dice, ship.passes_end - ship.passes))


@portable(inline=True)
def _changed(severity: float, is_fined: bool, rise: float, fall: float) -> float:
    return min(_MOST_SEVERE, severity * rise) if is_fined else max(1.0, severity * fall)


@portable
def _reweigh(state: Packing, rise: float, fall: float) -> float:
    """Each vessel's `overdue` becomes the sum of its fines."""
    terms, total = state.terms[0], 0.0
    for number in range(len(state.pools) - 1):
        pool = state.pools[number]
        for index in range(pool.first, state.pools[number + 1].first):
            slot = state.slots[index]
            slot.severity = _changed(slot.severity, slot.load > pool.capacity + 1e-6, rise, fall)
    for number in range(terms.piles, terms.boxes):
        _reweigh_box(state, number, rise, fall)
    terms.suspects, terms.cost = 0, 0.0
    for number in range(len(state.ships)):
        ship = state.ships[number]
        berth, shiploader = quay_uses(state, ship)
        at_quay = overload_fine(state, berth) + overload_fine(state, shiploader)
        ship.overdue = at_quay = at_quay + past_the_table(state.periods, ship)
        for index in range(ship.passes, ship.passes_end):
            box, fine = state.boxes[index], _reweigh_box(state, index, rise, fall)
            inbound, stream = feed_uses(state, box)
            relief = overload_fine(state, inbound) + overload_fine(state, stream)
            box.relief, box.is_suspect = relief if box.draw else 0.0, False
            box.overloads = box.relief + at_quay > 0
            if fine or box.overloads:
                suspect(state, index)
            ship.overdue += fine + box.relief
        total, terms.cost = total + ship.overdue, terms.cost + ship.cost
    _share_seeds(state)
    return total


@portable
def _reweigh_box(state: Packing, number: int, rise: float, fall: float) -> float:
    box = state.boxes[number]
    ground, rail = ground_fine(state, number, False), rail_fine(state, number, False)
    box.ground_severity = _changed(box.ground_severity, ground > 0, rise, fall)
    box.rail_severity = _changed(box.rail_severity, rail > 0, rise, fall)
    return ground + rail


@portable(inline=True)
def _share_seeds(state: Packing) -> None:
    """Three quarters go by what a vessel and those near it lose, to delay and to fines."""
    ships, most, total = state.ships, 3 * state.status[0].work, 0.0
    for number in range(len(ships)):
        near = min(most, ships[number].overdue) + 1e-9
        for other in range(max(0, number - 4), min(len(ships), number + 8)):
            near += min(most, excess(ships[other]) + ships[other].overdue)
        ships[number].attention = 0.9 * ships[number].attention + 0.1 * near
        total += ships[number].attention
    filled, share = 0, uniform(state.dice)
    for number in range(len(ships)):
        share += len(state.seeds) * (0.25 / len(ships) + 0.75 * ships[number].attention / total)
        while filled < min(int(share), len(state.seeds)):
            state.seeds[filled], filled = number, filled + 1
