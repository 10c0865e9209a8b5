"""The annealing loop, over one window of the list."""

import math

from bucketwheel.toolkit import (
    Draws,
    Plan,
    Yard,
    allocation_free,
    book_stacking,
    cancel_stacking,
    portable,
    seek,
    uniform,
)

from .decoding import decode, makespan
from .moves import propose
from .state import KEPT, State

IMPROVEMENT = 1e-7
"""Minutes. Anything less is rounding."""


@allocation_free
def anneal(yard: Yard, state: State, fixed: Draws, best: Plan, moves: int) -> bool:
    """Time the window that the status names, and make so many moves in it.

    The list must be timed up to the window. `fixed` has the draws that the instance gives.
    False if the window cannot be timed.
    """
    status = state.status[0]
    _enter_window(yard, state, fixed)
    status.first, status.last, status.follows = status.start, status.end - 1, True
    status.move, status.repairs, status.reassigns = status.move + 1, 0, False
    status.makespan, allowance = 0.0, math.inf
    for move in range(moves + 1):
        if move:
            propose(yard, state)
            # Drawing the allowance first lets decoding stop early on most of the bad moves.
            allowance = -status.temperature * math.log(1 - uniform(state.dice))
            allowance = allowance or -1e-3 * status.work
        if not _judge(yard, state, best, allowance) and not move:
            return False
        status.follows = False
    return True


@portable
def _judge(yard: Yard, state: State, best: Plan, allowance: float) -> bool:
    """Make the trial the current plan if it costs less than the allowance more, or else undo it."""
    status = state.status[0]
    if decode(yard, state, allowance) < allowance:
        status.makespan = makespan(yard, state)
        _copy(state.trial, state.current, status.first, max(status.last + 1, status.end))
        if status.end - status.start == len(yard.piles):
            _keep_if_best(yard, state, best)
        return True
    seek(yard, state.trial, state.cursor, status.first)
    end = max(status.last, state.cursor.progress[0].frontier) + 1
    _restore_draws(yard, state, end)
    _copy(state.current, state.trial, status.first, end)
    return False


@portable(inline=True)
def _keep_if_best(yard: Yard, state: State, best: Plan) -> None:
    status, objective = state.status[0], state.status[0].makespan
    for number in range(len(yard.piles)):
        job = state.trial.jobs[number]
        objective += math.inf if job.overdue else job.delay
    if objective < status.objective - IMPROVEMENT:
        status.objective = objective
        _copy(state.trial, best, 0, len(yard.piles))


@portable(inline=True)
def _restore_draws(yard: Yard, state: State, end: int) -> None:
    for rank in range(state.status[0].first, end if yard.checks_ground else 0):
        number = state.current.order[rank]
        old, new = state.current.jobs[number], state.trial.jobs[number]
        if new.openness != KEPT or new.booked != old.booked or new.pad != old.pad:
            if new.openness == KEPT:
                cancel_stacking(yard, state.draws, number, new.pad, new.booked)
            book_stacking(yard, state.draws, number, old.pad, old.booked)


@portable(inline=True)
def _copy(source: Plan, goal: Plan, first: int, end: int) -> None:
    for rank in range(first, end):
        number = goal.order[rank] = source.order[rank]
        goal.jobs[number] = source.jobs[number]


@portable(inline=True)
def _enter_window(yard: Yard, state: State, fixed: Draws) -> None:
    """Note which stockpiles hold ground at about its time, and book only their draws."""
    status, jobs, order = state.status[0], state.current.jobs, state.current.order
    status.since, status.until = math.inf if status.start else -math.inf, -math.inf
    for rank in range(status.start, status.end):
        job = jobs[order[rank]]
        begins = job.booked if yard.piles[order[rank]].stacks else job.start
        status.since = min(status.since, begins - status.longest_stacking)
        status.until = max(status.until, job.end + status.longest_stacking)
    status.since, status.settled_from = max(status.since, status.fence), math.inf
    status.until = math.inf if status.end == len(order) else status.until
    margin = yard.turnaround + (yard.pad_length + yard.gap) / yard.speed
    for rank in range(status.end, len(order)):
        status.settled_from = min(status.settled_from, jobs[order[rank]].start - margin)
    for feed in range(len(fixed.sizes)):
        state.draws.sizes[feed] = fixed.sizes[feed]
        for index in range(fixed.sizes[feed]):
            state.draws.times[feed, index] = fixed.times[feed, index]
            state.draws.loads[feed, index] = fixed.loads[feed, index]
    status.near = 0
    for rank in range(len(order) if yard.checks_ground else 0):
        number = order[rank]
        job = jobs[number]
        if (
            job.end > status.since
            if rank < status.start
            else rank < status.end or job.booked < status.until
        ):
            state.near[status.near], status.near = number, status.near + 1
            book_stacking(yard, state.draws, number, job.pad, job.booked)
