"""Starts one pass as early as those listed before it allow."""

import math

from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.clearance import after_other, among_other, clear_of_stops
from bucketwheel.toolkit.timing.limits import beyond
from bucketwheel.toolkit.timing.records import Job, Machine, Pile
from bucketwheel.toolkit.timing.state import Cursor
from bucketwheel.toolkit.timing.tables import NONE, SLACK, Table
from bucketwheel.toolkit.timing.yard import Yard


@portable(inline=True)
def may_take(yard: Yard, number: int, machine: int, pad: int, low: float) -> bool:
    """Whether a machine could make the pass over a stockpile that lay there."""
    pile, taker = yard.piles[number], yard.machines[machine]
    slack = 90 * SLACK if pile.is_given else SLACK
    return bool(
        (pad == taker.first_pad or pad == taker.last_pad)
        and (taker.stack_rate > 0 if pile.is_delivery else taker.reclaims)
        and (pile.pin == NONE or pile.pin == machine)
        and taker.low - slack <= low
        and low + pile.length <= taker.high + slack
    )


@portable(inline=True)
def duration_on(pile: Pile, machine: Machine) -> float:
    if pile.is_delivery:
        return pile.duration * machine.stack_pace
    return pile.duration * machine.pace if pile.by_rate else pile.duration


@portable(inline=True)
def lay_out(pile: Pile, machine: Machine, job: Job) -> None:
    """Its ends, as if it began at minute 0."""
    high = job.low + pile.length
    job.origin, job.target = (job.low, high) if job.rightward else (high, job.low)
    job.start, job.end = 0.0, duration_on(pile, machine)


@portable(inline=True)
def start_pass(yard: Yard, jobs: Table, cursor: Cursor, number: int, ready: float) -> None:
    """Time the job as the next of the list, without moving on. Infinity means no berth."""
    pile, job = yard.piles[number], jobs[number]
    if pile.is_fixed:
        job.rightward = pile.rightward
    lay_out(pile, yard.machines[job.machine], job)
    job.prior = cursor.latest[job.machine]
    start = max(ready, pile.release, job.floor, job.not_before)
    if pile.previous != NONE:
        start = max(start, jobs[pile.previous].end)
    if yard.fixed_order and number > 0:
        start = max(start, jobs[number - 1].end)
    start = (
        max(start, pile.fixed_start) if pile.is_fixed else _arrival(yard, jobs, cursor, job, start)
    )
    if yard.berths and pile.vessel != NONE:
        start = _take_berth(jobs, cursor.berths, pile, job, start)
    if pile.is_fixed:  # it is one of the stops, which all others keep clear of
        start = start if beyond(start, pile.fixed_start) else pile.fixed_start
    elif len(yard.stops) or cursor.progress[0].slips:
        start = _first_hole(yard, jobs, cursor, job, start)
    job.start, job.end = start, start + job.end


@portable(inline=True)
def earliest_on_rail(yard: Yard, jobs: Table, cursor: Cursor, number: int, start: float) -> float:
    """Lay a job out, and say when from `start` on its machine could make it as its next."""
    job = jobs[number]
    lay_out(yard.piles[number], yard.machines[job.machine], job)
    job.prior = cursor.latest[job.machine]
    start = _arrival(yard, jobs, cursor, job, start)
    return clear_of_stops(yard, job, start) if len(yard.stops) else start


@portable(inline=True)
def _arrival(yard: Yard, jobs: Table, cursor: Cursor, job: Job, start: float) -> float:
    prior, other = jobs[job.prior], yard.machines[job.machine].other
    start = max(start, prior.end + abs(job.origin - prior.target) / yard.speed)
    if other == NONE or cursor.progress[0].slips:
        return start
    return after_other(yard, jobs, job, cursor.latest[other], start)


@portable(inline=True)
def _first_hole(yard: Yard, jobs: Table, cursor: Cursor, job: Job, start: float) -> float:
    progress, unhindered = cursor.progress[0], start
    slips = progress.slips and yard.machines[job.machine].other != NONE
    while start < math.inf:
        if len(yard.stops):
            start = clear_of_stops(yard, job, start)
        cleared = among_other(yard, jobs, cursor, job, start) if slips else start
        is_settled, start = cleared == start or not len(yard.stops), cleared
        if is_settled:
            break
    progress.jumped |= start > unhindered
    return start


@portable(inline=True)
def _take_berth(jobs: Table, berths: Table, pile: Pile, job: Job, start: float) -> float:
    holds_one = pile.previous != NONE or pile.berth != NONE
    if holds_one:
        job.berth = pile.berth if pile.previous == NONE else jobs[pile.previous].berth
    else:
        job.berth = best_lane(berths, start) if job.wished_berth == NONE else job.wished_berth
    job.berth_free = berths[job.berth]
    return start if holds_one else max(start, job.berth_free)


@portable(inline=True)
def best_lane(lanes: Table, start: float) -> int:
    """Of berths or shiploaders: the last to fall free in time, or else the next.

    That leaves the earlier ones to others.
    """
    chosen = 0
    for lane in range(1, len(lanes)):
        free, best = lanes[lane], lanes[chosen]
        if best < free <= start or (best > start and free < best):
            chosen = lane
    return chosen
