"""Stacks what a pass waits for, as early as the ground and the feeds allow."""

import math

from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.draws import (
    book_stacking,
    cancel_stacking,
    earliest_stacking,
    on_stack_grid,
)
from bucketwheel.toolkit.timing.ground import ground_free
from bucketwheel.toolkit.timing.state import Cursor
from bucketwheel.toolkit.timing.tables import NONE, Table
from bucketwheel.toolkit.timing.yard import Yard


@portable(inline=True)
def first_awaited(yard: Yard, number: int) -> int:
    """The first of the stockpiles that this pass is the first to wait for."""
    pile = yard.piles[number]
    return number if pile.as_ready or pile.previous == NONE else NONE


@portable(inline=True)
def next_awaited(yard: Yard, number: int) -> int:
    return NONE if yard.piles[number].as_ready else int(yard.piles[number].next)


@portable(inline=True)
def stack(yard: Yard, jobs: Table, cursor: Cursor, number: int) -> float:
    """Time and book the stackings that a pass waits for, and say when they are done.

    If one cannot be stacked at all, that is infinity, and none is booked.
    """
    ready, awaited = 0.0, first_awaited(yard, number)
    while awaited != NONE:
        pile, job = yard.piles[awaited], jobs[awaited]
        start = pile.held_from
        if pile.stacks:
            start = ground_free(yard, jobs, cursor, awaited, max(job.stack_floor, start))
        if cursor.progress[0].books_draws:
            start = earliest_stacking(yard, cursor.draws, awaited, job.pad, start)
        job.stack_start = (
            on_stack_grid(yard, start) if pile.stacks and not pile.is_delivered else start
        )
        if start == math.inf:
            cancel_stackings(yard, jobs, cursor, number, awaited)
            return math.inf
        if cursor.progress[0].books_draws:
            book_stacking(yard, cursor.draws, awaited, job.pad, job.stack_start)
        ready = max(ready, job.stack_start + pile.stack_time)
        awaited = next_awaited(yard, awaited)
    return ready


@portable(inline=True)
def book_stackings(yard: Yard, jobs: Table, cursor: Cursor, number: int) -> None:
    """As `stack` timed them before."""
    awaited = first_awaited(yard, number)
    while awaited != NONE and cursor.progress[0].books_draws:
        book_stacking(yard, cursor.draws, awaited, jobs[awaited].pad, jobs[awaited].stack_start)
        awaited = next_awaited(yard, awaited)


@portable(inline=True)
def cancel_stackings(yard: Yard, jobs: Table, cursor: Cursor, number: int, end: int) -> None:
    awaited = first_awaited(yard, number)
    while awaited != end and cursor.progress[0].books_draws:
        cancel_stacking(yard, cursor.draws, awaited, jobs[awaited].pad, jobs[awaited].stack_start)
        awaited = next_awaited(yard, awaited)
