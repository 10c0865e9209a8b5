"""Gives a stockpile ground for the time at which its vessel wants it, driving out what lies there.

Stockpiles are otherwise placed in the order of the list, so a later one could never win a place
from an earlier one.
"""

import math

from bucketwheel.toolkit import (
    Yard,
    below,
    book_stacking,
    chance,
    earliest_stacking,
    kept_clear,
    portable,
    uniform,
)

from .opening import can_open, open_up
from .placing import on_grid_by
from .spots import beside, may_lie
from .state import KEPT, REPLACE, State

_PLACES_TRIED = 20


@portable
def claim(yard: Yard, state: State, number: int) -> None:
    status, job, pile = state.status[0], state.trial.jobs[number], yard.piles[number]
    open_up(yard, state, number, REPLACE)
    if job.openness == KEPT or not pile.stacks:
        return
    sooner = job.starved if chance(state.dice, 0.5) else job.starved * uniform(state.dice)
    start = on_grid_by(yard, job.awaited_at - sooner - pile.stack_time)
    start, end = max(start, status.since, pile.held_from), job.end - sooner
    count = _contemporaries(yard, state, number, start, end)
    least, pad, low = math.inf, job.pad, job.low
    for _ in range(0 if pile.is_given else _PLACES_TRIED):
        other, to_right = state.obstacles[below(state.dice, count)], chance(state.dice, 0.5)
        place = beside(yard, pile, other.high if to_right else other.low, to_right)
        place = min(max(0.0, place), beside(yard, pile, yard.pad_length, False))
        if count and place >= 0 and (other.pad == pile.pad or may_lie(yard, pile, other.pad)):
            price = _driven_out(state, count, other.pad, place, pile.length)
            if price < least:
                least, pad, low = price, other.pad, place
    for index in range(count):
        other = state.obstacles[index]
        if other.pad == pad and other.low < low + pile.length - 1e-6 and low < other.high - 1e-6:
            open_up(yard, state, other.pile, REPLACE)
    start = earliest_stacking(yard, state.draws, number, pad, start)
    if start + pile.stack_time <= min(status.until, job.start):
        job.pad, job.low, job.booked, job.stack_floor = pad, low, start, start
        job.openness, job.placed_in, job.rethinks = KEPT, status.move, True
        book_stacking(yard, state.draws, number, pad, start)


@portable(inline=True)
def _contemporaries(yard: Yard, state: State, number: int, start: float, end: float) -> int:
    count = 0
    for index in range(state.status[0].near):
        other = state.near[index]
        job, obstacle = state.trial.jobs[other], state.obstacles[count]
        if job.openness == KEPT and job.end > start + 1e-7 and job.booked < end:
            obstacle.low, obstacle.high = kept_clear(
                yard, yard.piles[number], yard.piles[other], job
            )
            obstacle.pad, obstacle.pile, count = job.pad, other, count + 1
            obstacle.price = yard.piles[other].length if can_open(yard, state, other) else math.inf
    return count


@portable(inline=True)
def _driven_out(state: State, count: int, pad: int, low: float, length: float) -> float:
    """In metres of stockpile."""
    price = 0.0
    for index in range(count):
        other = state.obstacles[index]
        if other.pad == pad and other.low < low + length - 1e-6 and low < other.high - 1e-6:
            price += other.price
    return price
