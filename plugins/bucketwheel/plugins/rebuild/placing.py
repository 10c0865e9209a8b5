"""Finds an open stockpile a place, and a time to be stacked."""

import math

from bucketwheel.toolkit import (
    SLACK,
    Yard,
    book_stacking,
    earliest_stacking,
    on_stack_grid,
    portable,
    uniform,
)

from .spots import Tenure, find_spots
from .state import KEPT, State
from .ways import choose_way

_MOST_WEIGHED = 5
"""Spots for which the feeds and the rail are looked at too."""


@portable
def place(yard: Yard, state: State, number: int, ready: float, begins: float) -> float:
    """Aim to have it ready by then, for a pass at `begins`. Returns when it is, or infinity."""
    job, pile, status = state.trial.jobs[number], yard.piles[number], state.status[0]
    since = latest = max(0.0, pile.held_from)
    if pile.stacks:
        since = max(since, status.since, ready - pile.stack_time - status.longest_stacking)
        latest = on_grid_by(yard, max(on_stack_grid(yard, since), ready - pile.stack_time))
    count = find_spots(yard, state, number, Tenure(since, latest, begins + pile.duration))
    aim = on_grid_by(yard, latest - status.lead * uniform(state.dice)) if pile.stacks else since
    least, pad, low, booked = math.inf, job.pad, job.low, math.inf
    for _ in range(min(count, _MOST_WEIGHED)):
        spot = state.spots[_most_promising(state, count)]
        if spot.score >= least:
            break
        score, spot.score = spot.score - max(0.0, spot.free - latest), math.inf
        start = earliest_stacking(yard, state.draws, number, spot.pad, max(aim, spot.free))
        if start > latest + SLACK and aim > spot.free:
            start = earliest_stacking(yard, state.draws, number, spot.pad, spot.free)
        late = max(0.0, start + pile.stack_time - ready)
        if score + late < least and start + pile.stack_time <= status.until:
            job.pad, job.low = spot.pad, spot.low
            score += late + choose_way(yard, state, number, begins + late)
            if score < least:
                least, pad, low, booked = score, spot.pad, spot.low, start
    job.pad, job.low = pad, low
    if booked < math.inf:
        job.booked, job.openness, job.placed_in = booked, KEPT, status.move
        job.stack_floor, job.rethinks = booked, False
        book_stacking(yard, state.draws, number, pad, booked)
        choose_way(yard, state, number, begins + max(0.0, booked + pile.stack_time - ready))
    return float(booked + pile.stack_time)


@portable(inline=True)
def _most_promising(state: State, count: int) -> int:
    best = 0
    for index in range(1, count):
        if state.spots[index].score < state.spots[best].score:
            best = index
    return best


@portable(inline=True)
def on_grid_by(yard: Yard, time: float) -> float:
    later = on_stack_grid(yard, time)
    return float(later if later <= time + SLACK else later - yard.stack_step)
