"""Marks what a move changes, and lifts the stockpiles that it leaves open."""

from bucketwheel.toolkit import NONE, Yard, cancel_stacking, portable

from .state import KEPT, State

_BEFORE = 4
"""A changed pass may want to start so many ranks sooner."""


@portable(inline=True)
def touch(state: State, number: int) -> None:
    status, rank = state.status[0], state.trial.jobs[number].rank
    status.first = min(status.first, max(status.start, rank - _BEFORE))
    status.last = max(status.last, rank)


@portable(inline=True)
def first_of_vessel(yard: Yard, number: int) -> int:
    while yard.piles[number].previous != NONE:
        number = yard.piles[number].previous
    return number


@portable(inline=True)
def awaited_by(yard: Yard, number: int) -> int:
    """The pass that is the first to wait for this stockpile."""
    return number if yard.piles[number].as_ready else first_of_vessel(yard, number)


@portable(inline=True)
def can_open(yard: Yard, state: State, number: int) -> bool:
    status, jobs, pile = state.status[0], state.trial.jobs, yard.piles[number]
    is_free = pile.stacks or not pile.is_given
    is_near = jobs[number].booked >= (status.since if pile.stacks else status.fence)
    in_window = (
        status.start <= jobs[awaited_by(yard, number)].rank and jobs[number].rank < status.end
    )
    return bool(is_free and is_near and in_window)


@portable
def open_up(yard: Yard, state: State, number: int, openness: int) -> None:
    if can_open(yard, state, number):
        lift(yard, state, number, openness)
        touch(state, awaited_by(yard, number))


@portable(inline=True)
def lift(yard: Yard, state: State, number: int, openness: int) -> None:
    job, status = state.trial.jobs[number], state.status[0]
    if job.openness == KEPT:
        cancel_stacking(yard, state.draws, number, job.pad, job.booked)
    job.openness, status.last = max(job.openness, openness), max(status.last, job.rank)
