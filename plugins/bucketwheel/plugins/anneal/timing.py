"""Times the trial plan from its first change on, giving up once it is plainly too costly."""

import math

from bucketwheel.toolkit import NONE, Yard, fused, may_take, resume, start_pass, step, subroutine

from .costs import finishing_cost
from .state import State

PUSHES = 6
"""How often one pass may put off its vessel's previous one."""


@subroutine
def time_trial(yard: Yard, state: State, threshold: float) -> float:
    """The trial's cost, or infinity if it breaks a hard rule or is heading past the threshold."""
    status, progress, trial = state.status[0], state.cursor.progress[0], state.trial
    resume(yard, state.current, state.cursor, status.first)
    status.first = progress.rank
    progress.patience, progress.pushes_left = PUSHES, 50 + 4 * len(yard.piles)
    charges, no_earlier = status.charges, 0
    while progress.rank < len(yard.piles):
        rank = progress.rank
        number = trial.order[rank]
        if status.reassigns and progress.frontier < rank <= status.last:
            _take_sooner_machine(yard, state, number)
        if not step(yard, trial, state.cursor):
            return math.inf
        if progress.rank <= rank:
            charges -= _charged_since(state, progress.rank, rank)
            status.first = min(status.first, progress.rank)
            continue
        job, before = trial.jobs[number], state.current.jobs[number]
        job.fine = (
            status.fine * (1 + job.overdue / yard.piles[number].duration) if job.overdue else 0
        )
        charges += job.delay + job.fine - before.delay - before.fine
        if job.fine - before.fine > threshold - status.cost + status.fine / 2:  # too dear to offset
            return math.inf
        no_earlier = no_earlier + 1 if rank > status.last and job.start >= before.start else 0
        # Later delays may yet fall, but hardly ever do once a few passes in a row gained nothing.
        settled = no_earlier > len(yard.machines) or not yard.minimises_delay
        is_due = rank > status.last and rank % 4 == 0 and settled
        if is_due and charges + finishing_cost(yard, state) > threshold:
            return math.inf
    return float(charges + finishing_cost(yard, state))


@fused
def _charged_since(state: State, first: int, end: int) -> float:
    charged = 0.0
    for rank in range(first, end):
        number = state.trial.order[rank]
        job, before = state.trial.jobs[number], state.current.jobs[number]
        charged += job.delay + job.fine - before.delay - before.fine
    return charged


@subroutine
def _take_sooner_machine(yard: Yard, state: State, number: int) -> None:
    jobs, cursor = state.trial.jobs, state.cursor
    job = jobs[number]
    machine, rightward, other = job.machine, job.rightward, yard.machines[job.machine].partner
    if other == NONE or not may_take(yard, number, other, job.pad, job.low):
        return
    job.floor, end = 0.0, 0.0
    for is_other in (False, True):
        if is_other:
            end, job.machine = job.end, other
            job.rightward = (
                jobs[cursor.latest[other]].target < job.low + yard.piles[number].length / 2
            )
        start_pass(yard, jobs, cursor, number, 0.0)
    if job.end >= end:
        job.machine, job.rightward = machine, rightward
