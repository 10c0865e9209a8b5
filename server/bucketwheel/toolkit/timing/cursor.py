"""Moves through a list in either direction, as it was timed before.

A change leaves the passes before it as they are, so timing can resume from there.
"""

import math

from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.stacking import book_stackings, cancel_stackings
from bucketwheel.toolkit.timing.state import AnyPlan, Cursor
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard


@portable(inline=True)
def enter(yard: Yard, plan: AnyPlan, cursor: Cursor) -> None:
    """Move on past a job whose stackings are booked."""
    progress = cursor.progress[0]
    number = plan.order[progress.rank]
    job, pile = plan.jobs[number], yard.piles[number]
    progress.rank += 1
    if not pile.is_fixed:
        cursor.latest[job.machine] = number
        if progress.slips:
            job.turn = plan.jobs[job.prior].turn + 1
            cursor.routes[job.machine][job.turn] = number
    if pile.vessel != NONE:
        progress.held += job.floor > 0
        progress.held -= pile.previous != NONE and plan.jobs[pile.previous].floor > 0
        if yard.berths:
            cursor.berths[job.berth] = job.end + yard.turnaround if pile.next == NONE else math.inf
    if yard.checks_ground and pile.holds_ground and not pile.is_standing:
        job.below, cursor.tops[job.pad] = cursor.tops[job.pad], number
        job.pad_end = job.end if job.below == NONE else max(job.end, plan.jobs[job.below].pad_end)


@portable(inline=True)
def _retreat(yard: Yard, plan: AnyPlan, cursor: Cursor) -> None:
    progress = cursor.progress[0]
    progress.rank -= 1
    number = plan.order[progress.rank]
    job, pile = plan.jobs[number], yard.piles[number]
    if not pile.is_fixed:
        cursor.latest[job.machine] = job.prior
    if pile.vessel != NONE:
        progress.held -= job.floor > 0
        progress.held += pile.previous != NONE and plan.jobs[pile.previous].floor > 0
        if yard.berths:
            cursor.berths[job.berth] = job.berth_free
    if yard.checks_ground:
        if pile.holds_ground and not pile.is_standing:
            cursor.tops[job.pad] = job.below
        cancel_stackings(yard, plan.jobs, cursor, number, NONE)


@portable(inline=True)
def seek(yard: Yard, plan: AnyPlan, cursor: Cursor, rank: int) -> None:
    progress = cursor.progress[0]
    while progress.rank < rank:
        if yard.checks_ground:
            book_stackings(yard, plan.jobs, cursor, plan.order[progress.rank])
        enter(yard, plan, cursor)
    while progress.rank > rank:
        _retreat(yard, plan, cursor)


@portable(inline=True)
def resume(yard: Yard, plan: AnyPlan, cursor: Cursor, rank: int) -> None:
    """Go to where a timed list is about to change, or further back if passes were put off for the
    sake of those from there on."""
    progress = cursor.progress[0]
    while True:
        seek(yard, plan, cursor, rank)
        if not progress.held:
            break
        rank -= 1
    progress.frontier, progress.jumped = rank - 1, False
