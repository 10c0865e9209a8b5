"""Stacks what a pass waits for, as early as the ground and the feeds allow."""

import math

from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.draws import book_draw, cancel_draw, earliest_stacking, first_room
from bucketwheel.toolkit.timing.ground import ground_free
from bucketwheel.toolkit.timing.state import Cursor
from bucketwheel.toolkit.timing.tables import NONE, Table
from bucketwheel.toolkit.timing.yard import INBOUND, Yard


@portable(inline=True)
def first_awaited(yard: Yard, number: int) -> int:
    """The first of the stockpiles that this pass is the first to wait for."""
    pile = yard.piles[number]
    return number if pile.as_ready or pile.previous == NONE else NONE


@portable(inline=True)
def next_awaited(yard: Yard, number: int) -> int:
    return NONE if yard.piles[number].as_ready else int(yard.piles[number].next)


@portable
def stack(yard: Yard, jobs: Table, cursor: Cursor, number: int) -> float:
    """Time and book the stackings that a pass waits for, and say when they are done.

    If one cannot be stacked at all, that is infinity, and none is booked.
    """
    ready, awaited = 0.0, first_awaited(yard, number)
    while awaited != NONE:
        pile, job = yard.piles[awaited], jobs[awaited]
        job.stack_start = pile.held_from
        if pile.stacks:
            free = ground_free(yard, jobs, cursor, awaited, max(job.stack_floor, pile.held_from))
            job.stack_start = earliest_stacking(yard, cursor.draws, awaited, job.pad, free)
        if job.stack_start == math.inf or not _can_feed(yard, jobs, cursor, awaited):
            cancel_stackings(yard, jobs, cursor, number, awaited)
            return math.inf
        _book(yard, jobs, cursor, awaited)
        ready = max(ready, job.stack_start + pile.stack_time)
        awaited = next_awaited(yard, awaited)
    return ready


@portable
def book_stackings(yard: Yard, jobs: Table, cursor: Cursor, number: int) -> None:
    """As `stack` timed them before."""
    awaited = first_awaited(yard, number)
    while awaited != NONE:
        _book(yard, jobs, cursor, awaited)
        awaited = next_awaited(yard, awaited)


@portable
def cancel_stackings(yard: Yard, jobs: Table, cursor: Cursor, number: int, end: int) -> None:
    awaited = first_awaited(yard, number)
    while awaited != end:
        pile, job = yard.piles[awaited], jobs[awaited]
        if pile.draw and pile.stacks:
            cancel_draw(cursor.draws, INBOUND, job.stack_start, pile.stack_time, pile.draw)
        if pile.draw and (pile.stacks or pile.pad == NONE):
            feed = yard.pads[job.pad].feed
            cancel_draw(cursor.draws, feed, job.stack_start, pile.stack_time, pile.draw)
        awaited = next_awaited(yard, awaited)


@portable(inline=True)
def _book(yard: Yard, jobs: Table, cursor: Cursor, number: int) -> None:
    """A fixed stacking is booked from the outset, but for a stream that depends on its pad."""
    pile, job = yard.piles[number], jobs[number]
    if pile.draw and pile.stacks:
        book_draw(cursor.draws, INBOUND, job.stack_start, pile.stack_time, pile.draw)
    if pile.draw and (pile.stacks or pile.pad == NONE):
        feed = yard.pads[job.pad].feed
        book_draw(cursor.draws, feed, job.stack_start, pile.stack_time, pile.draw)


@portable(inline=True)
def _can_feed(yard: Yard, jobs: Table, cursor: Cursor, number: int) -> bool:
    pile, pad = yard.piles[number], yard.pads[jobs[number].pad]
    if pile.needs_stream and not pad.is_fed:
        return False
    if pile.stacks or pile.pad != NONE or not pile.draw:
        return True
    start = max(0.0, pile.held_from)
    duration = pile.held_from + pile.stack_time - start
    return bool(first_room(yard, cursor.draws, pad.feed, start, duration, pile.draw) == start)
