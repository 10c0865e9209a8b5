"""Chooses the machine and the direction of a pass, with an eye on the passes that follow."""

import math

from bucketwheel.toolkit import (
    NONE,
    Table,
    Yard,
    earliest_on_rail,
    lag_behind,
    may_take,
    portable,
)

from .state import KEPT, Record, State

LOOK_AHEAD = 9
_HEED = 0.7
"""A later pass may yet get out of the way, so its wait counts for less than one's own."""


@portable
def choose_way(yard: Yard, state: State, number: int, wanted: float) -> float:
    """Set the best way and its likely times, and return the minutes lost to it and to others."""
    jobs, pile = state.trial.jobs, yard.piles[number]
    job, least = jobs[number], math.inf
    machine, rightward, start = job.machine, job.rightward, wanted
    for taker in range(len(yard.machines)):
        if not may_take(yard, number, taker, job.pad, job.low):
            continue
        for way in (True, False):
            job.machine, job.rightward = taker, way
            begin = earliest_on_rail(yard, jobs, state.cursor, number, wanted)
            job.start, job.end = begin, begin + job.end
            # A little for the journey itself, so that a machine with time to spare stays close.
            lost = job.end - pile.duration - wanted
            lost += abs(job.origin - jobs[job.prior].target) / yard.speed / 100
            if lost < least:
                lost += _hindrance(yard, state, jobs, number)
            if lost < least:
                least, machine, rightward, start = lost, taker, way, begin
    high = job.low + pile.length
    job.machine, job.rightward, job.start, job.end = (
        machine,
        rightward,
        start,
        start + pile.duration,
    )
    job.origin, job.target = (job.low, high) if rightward else (high, job.low)
    return least


@portable(inline=True)
def _hindrance(yard: Yard, state: State, jobs: Table, number: int) -> float:
    """The minutes by which it clashes with passes that are still to be listed, as last timed."""
    job, rank, lost = jobs[number], state.cursor.progress[0].rank, 0.0
    machine = yard.machines[job.machine]
    for later in range(rank, min(rank + LOOK_AHEAD, len(yard.piles))):
        index = state.trial.order[later]
        other = jobs[index]
        if index == number or other.openness != KEPT or other.rethinks:
            continue
        if other.machine == job.machine:
            lost += max(0.0, min(_push(yard, job, other), _push(yard, other, job)))
        elif other.machine == machine.other != NONE:
            ahead = job.start + lag_behind(yard, machine.sign, job, other) - other.start
            if ahead > 0:
                behind = other.start + lag_behind(yard, -machine.sign, other, job) - job.start
                lost += max(0.0, min(ahead, behind))
    return float(lost * _HEED)


@portable(inline=True)
def _push(yard: Yard, first: Record, second: Record) -> float:
    return float(first.end + abs(second.origin - first.target) / yard.speed - second.start)
