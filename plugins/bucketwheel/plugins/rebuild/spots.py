"""Where a stockpile might go: against a pad's end, or against what is there at its time."""

import math
from typing import NamedTuple

from bucketwheel.toolkit import NONE, SLACK, Table, below, chance, portable, uniform

from .clashes import closed, is_within, kept_clear
from .lifting import is_movable
from .sliding import on_step
from .tables import Record, State
from .timelines import HAIR, locate

NEVER = 1e12
_MOST_TRIED = 24
"""Obstacles on one pad to lie against."""
_FAR_WORSE = 0.7
"""Than the best spot, as a share of the time of a pass."""
_OWN, _OLD, _LEFT_END, _RIGHT_END = range(-4, 0)
"""The places that are tried before each side of each obstacle."""


class Tenure(NamedTuple):
    """The time for which ground is sought."""

    since: float
    """Nothing is gained by ground that is free sooner."""
    latest: float
    """Ground that is free later holds the vessel up."""
    until: float
    slack: float
    """Held up for any longer, the vessel is overdue."""


@portable
def find_spots(state: State, number: int, tenure: Tenure, moves: bool) -> int:
    """Fill in those that are not far worse than the best, and say how many."""
    status, pile, dice, obstacles = (
        state.status[0],
        state.piles[number],
        state.dice,
        state.obstacles,
    )
    count, limit, last = 0, math.inf, status.pad_length - pile.length
    for turn in range(len(state.pads) if moves else 1):
        pad = (pile.pad + turn) % len(state.pads)
        is_open = pile.given_pad in (NONE, pad) and (
            state.pads[pad].is_fed or not pile.needs_stream
        )
        if not is_open or (count and not chance(dice, state.style[0].pads)):
            continue
        gone, total = _gather(state, number, pad, tenure)
        for index in range(_OWN, 2 * (total - gone) if moves else _OWN + 1):
            place = pile.low
            if index >= 0:
                other = obstacles[gone + index // 2]
                is_spared = total - gone > _MOST_TRIED and not chance(
                    dice, _MOST_TRIED / (total - gone)
                )
                if other.latest >= tenure.until or is_spared:
                    continue
                place = on_step(status, other.low if index % 2 else other.high, index % 2 == 0)
            elif index >= _LEFT_END:
                place = on_step(status, 0.0 if index == _LEFT_END else last, index == _LEFT_END)
            elif index == _OLD and pad == pile.old_pad:
                place = pile.old_low
            elif index == _OLD:
                place = below(dice, int((last + SLACK) / status.step) + 1) * status.step
            elif turn:
                continue
            if pile.is_given or -SLACK <= place <= last + SLACK:
                spot = state.spots[count]
                spot.pad, spot.low = pad, place
                _score(status, obstacles, pile, spot, gone, total, tenure, limit)
                if spot.score < limit:
                    spot.score += status.noise * uniform(dice)
                    limit = min(limit, spot.score + status.work * _FAR_WORSE)
                    count = min(count + 1, len(state.spots) - 1)
    return count


@portable(inline=True)
def _gather(state: State, number: int, index: int, tenure: Tenure) -> tuple[int, int]:
    """What lies on that pad at its time, or would if it were held up for as long again.

    Returns how many come first since they are gone in time, and how many there are.
    """
    status, nodes, pile, pad = state.status[0], state.nodes, state.piles[number], state.pads[index]
    horizon, gone, total = 2 * tenure.until - tenure.latest, 0, 0
    node, end = nodes[locate(nodes, pad.line, tenure.since)].next, horizon + pad.longest
    while nodes[node].time < end:
        other, obstacle = state.piles[nodes[node].owner], state.obstacles[total]
        if other.since < horizon:
            obstacle.low, obstacle.high = kept_clear(status, pile, other)
            obstacle.since = obstacle.latest = other.since
            obstacle.until, obstacle.price = other.until, NEVER
            if other.ship == pile.ship and not state.ships[pile.ship].as_ready:
                obstacle.until = NEVER
            elif is_movable(other) and nodes[node].move != status.move and status.eviction < NEVER:
                price = status.eviction * math.sqrt(state.ships[other.ship].severity)
                obstacle.price, obstacle.latest = price + status.change_cost, other.latest
            gone += gone == total and obstacle.until <= tenure.latest + 9 * HAIR
            total += 1
        node = nodes[node].next
    for period in range(pad.closures, pad.closures_end):
        closure, obstacle = state.periods[period], state.obstacles[total]
        if closure.start < horizon and closure.end > tenure.since:
            obstacle.low, obstacle.high = closed(pile, closure)
            obstacle.since = obstacle.latest = closure.start
            obstacle.until, obstacle.price, total = min(closure.end, NEVER), NEVER, total + 1
    return gone, total


@portable(inline=True)
def _score(
    status: Record,
    obstacles: Table,
    pile: Record,
    spot: Record,
    gone: int,
    total: int,
    tenure: Tenure,
    limit: float,
) -> None:
    """In minutes of delay, as far as the ground shows. Each obstacle is waited for or paid."""
    place, step, stay = spot.low, status.step, tenure.until - tenure.latest
    free, contact, paid = tenure.since, 0.0, 0.0
    if pile.old_pad != NONE and (spot.pad != pile.old_pad or place != pile.old_low):
        paid = status.change_cost
    spot.score = math.inf
    for index in range(gone, total):  # they come by their ends, so a wait only meets later ones
        other = obstacles[index]
        if not other.low - step < place < other.high + step:
            continue
        shared = min(other.until, tenure.until) - max(other.since, tenure.latest)
        if not is_within(place, other.low, other.high):
            contact += max(0.0, shared)
            continue
        begins = max(free, tenure.latest)
        if other.since >= begins + stay - HAIR:
            continue
        wait, put_off = other.until - begins, begins + stay - other.latest
        price = min(other.price, status.nudge + max(0.0, put_off)) if other.price < NEVER else NEVER
        if wait <= 9 * HAIR or (pile.stacks and wait + _fine(status, tenure, other.until) < price):
            free = max(free, other.until)
        else:
            paid += price if price < NEVER else status.fine * (status.work + max(0.0, shared))
        if paid + max(0.0, free - tenure.latest) > limit:
            return
    for index in range(gone - 1, -1, -1):
        if is_within(place, obstacles[index].low, obstacles[index].high):
            free = max(free, obstacles[index].until)
            break
    contact += stay * ((place < step) + (place + pile.length > status.pad_length - step))
    idle = min(1.0, max(0.0, tenure.latest - free) / stay)
    spot.free, spot.score = free, paid + max(0.0, free - tenure.latest)
    spot.score += _fine(status, tenure, free)
    spot.score += status.snugness * (idle + 1 - contact / (2 * stay))


@portable(inline=True)
def _fine(status: Record, tenure: Tenure, free: float) -> float:
    late = free - tenure.latest - tenure.slack
    return float(status.fine * (status.work + late) if late > HAIR else 0.0)
