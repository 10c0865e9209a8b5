"""The annealing loop."""

import math

from bucketwheel.toolkit import Yard, allocation_free, fused, seek, uniform

from .costs import take_stock
from .edits import sort_by_turning_time
from .moves import propose
from .plans import Plan
from .state import State
from .timing import time_trial

IMPROVEMENT = 1e-7
"""Minutes. Anything less is rounding."""


@allocation_free
def anneal(yard: Yard, state: State, best: Plan, iterations: int) -> None:
    status = state.status[0]
    for _ in range(iterations):
        status.temperature *= status.cooling
        if propose(yard, state):
            # Drawing the threshold first lets timing stop early on most of the bad moves.
            threshold = status.cost - status.temperature * math.log(1 - uniform(state.dice))
            judge(yard, state, best, threshold)
        else:
            _copy(state.current, state.trial, status.first, status.last, status.shifted)


@allocation_free
def judge(yard: Yard, state: State, best: Plan, threshold: float) -> bool:
    """Make the trial the current plan if it costs less than the threshold, or else undo it."""
    status, end = state.status[0], len(yard.piles) - 1
    cost = time_trial(yard, state, threshold)
    if cost < threshold:
        status.cost = cost
        objective = take_stock(yard, state)
        if objective < status.best_objective - IMPROVEMENT:
            status.best_objective = objective
            _copy(state.trial, best, 0, end, True)
        if status.resorts:
            sort_by_turning_time(yard, state.trial, status.first)
        _copy(state.trial, state.current, status.first, end, status.shifted)
    else:
        seek(yard, state.trial, state.cursor, status.first)
        last = max(status.last, state.cursor.progress[0].frontier)
        _copy(state.current, state.trial, status.first, last, status.shifted)
    return cost < threshold


@fused
def _copy(source: Plan, goal: Plan, first: int, last: int, with_row: bool) -> None:
    for rank in range(first, last + 1):
        number = goal.order[rank] = source.order[rank]
        goal.jobs[number] = source.jobs[number]
    if with_row:
        for index in range(len(source.row)):
            goal.row[index] = source.row[index]
