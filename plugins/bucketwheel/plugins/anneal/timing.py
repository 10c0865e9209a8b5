"""Times the trial plan from its first change on, giving up once it is plainly too costly."""

import math

from bucketwheel.plugins.anneal.clearance import after_other, clear_of_downtimes
from bucketwheel.plugins.anneal.costs import finishing_cost
from bucketwheel.plugins.anneal.cursor import advance, seek
from bucketwheel.plugins.anneal.state import State
from bucketwheel.plugins.anneal.yard import Record, Table, Yard
from bucketwheel.plugins.greedy.work import SLACK
from bucketwheel.toolkit.compilation import fused, subroutine

PUSHES = 6
"""How often one pass may put off its vessel's previous one."""


@subroutine
def time_trial(yard: Yard, state: State, threshold: float) -> float:
    """The trial's cost, or infinity if it breaks a hard rule or is heading past the threshold."""
    status, trial, size = state.status[0], state.trial, len(yard.piles)
    _resume(yard, state)
    charges, no_earlier, jumped = status.charges, 0, False
    pushes_left = 50 + 4 * size
    while status.cursor < size:
        rank = status.cursor
        number = trial.order[rank]
        job, before = trial.jobs[number], state.current.jobs[number]
        if rank > status.frontier:
            status.frontier, job.floor, job.pushes = rank, 0.0, 0
            if not _lay_out(yard, job, yard.piles[number]):
                return math.inf
            if status.reassigns and rank <= status.last:
                _take_sooner_machine(yard, state, number)
        jumped |= _start(yard, state, number)
        if job.start == math.inf:
            return math.inf
        excess = _overdue(trial.jobs, job, yard.piles[number])
        # If a pause opens again and no downtime is to blame, the passes only push each other on.
        in_vain = job.pushes > 0 and rank == status.frontier and not jumped
        if excess > 0 and not in_vain and job.pushes < PUSHES and pushes_left > 0:
            charges -= _put_off(yard, state, number, excess)
            pushes_left, jumped = pushes_left - 1, False
            continue
        job.fine = status.fine * (1 + excess / yard.piles[number].duration) if excess else 0.0
        charges += job.delay + job.fine - before.delay - before.fine
        advance(yard, state, trial)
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
def _resume(yard: Yard, state: State) -> None:
    """Go to the first change, or further back if passes were put off for the sake of later ones."""
    status = state.status[0]
    while True:
        seek(yard, state, state.current, status.first)
        if not status.held:
            break
        status.first -= 1
    status.frontier = status.first - 1


@fused
def _lay_out(yard: Yard, job: Record, pile: Record) -> bool:
    """Work out the ends of the pass, and say whether its machine can make it."""
    machine, high = yard.machines[job.machine], job.low + pile.length
    job.origin, job.target = (job.low, high) if job.rightward else (high, job.low)
    return bool(
        machine.first_pad <= job.pad <= machine.last_pad
        and (pile.pin < 0 or pile.pin == job.machine)
        and machine.low - SLACK <= job.low
        and high <= machine.high + SLACK
    )


@subroutine
def _take_sooner_machine(yard: Yard, state: State, number: int) -> None:
    job, pile = state.trial.jobs[number], yard.piles[number]
    machine, rightward = job.machine, job.rightward
    if yard.machines[machine].other < 0:
        return
    _start(yard, state, number)
    start, job.machine = job.start, yard.machines[machine].other
    job.rightward = state.trial.jobs[state.latest[job.machine]].target < job.low + pile.length / 2
    if _lay_out(yard, job, pile):
        _start(yard, state, number)
        if job.start < start:
            return
    job.machine, job.rightward = machine, rightward
    _lay_out(yard, job, pile)


@fused
def _start(yard: Yard, state: State, number: int) -> bool:
    """Start a job as early as it can, and say whether a downtime held it up."""
    jobs, pile = state.trial.jobs, yard.piles[number]
    job = jobs[number]
    job.prior = state.latest[job.machine]
    prior, other = jobs[job.prior], yard.machines[job.machine].other
    arrival = prior.end + abs(job.origin - prior.target) / yard.speed
    job.start = max(arrival, pile.release, job.floor)
    if pile.previous >= 0:
        job.start = max(job.start, jobs[pile.previous].end)
    if yard.fixed_order and number > 0:
        job.start = max(job.start, jobs[number - 1].end)
    if other >= 0:
        job.start = after_other(yard, jobs, job, state.latest[other], pile.duration)
    if yard.berths and pile.vessel >= 0:
        job.berth = jobs[pile.previous].berth if pile.previous >= 0 else _berth(state.berths, job)
        job.berth_free = state.berths[job.berth]
        if pile.previous < 0:
            job.start = max(job.start, job.berth_free)
    unhindered = job.start
    if len(yard.stops):
        job.start = clear_of_downtimes(yard, job, pile.duration)
    job.end = job.start + pile.duration
    if yard.minimises_delay and pile.vessel >= 0 and pile.next < 0:
        job.delay = (job.end - pile.due) / yard.vessels
    return bool(job.start > unhindered)


@fused
def _berth(berths: Table, job: Record) -> int:
    """The last to fall free in time, which leaves the earlier ones to others; or else the next."""
    chosen = 0
    for berth in range(1, len(berths)):
        free, best = berths[berth], berths[chosen]
        if best < free <= job.start or (best > job.start and free < best):
            chosen = berth
    return chosen


@fused
def _overdue(jobs: Table, job: Record, pile: Record) -> float:
    """By how much the pause before this pass is too long."""
    if pile.previous < 0:
        return 0.0
    excess: float = job.start - jobs[pile.previous].end - pile.max_pause
    return excess if excess > SLACK + 4e-16 * job.start else 0.0


@fused
def _put_off(yard: Yard, state: State, number: int, excess: float) -> float:
    """Go back to start the vessel's previous pass later. Returns the charges that this revokes."""
    status, trial = state.status[0], state.trial
    previous = trial.jobs[yard.piles[number].previous]
    revoked = 0.0
    for undone in trial.order[previous.rank : status.cursor]:
        job, before = trial.jobs[undone], state.current.jobs[undone]
        revoked += job.delay + job.fine - before.delay - before.fine
    seek(yard, state, trial, previous.rank)
    status.first = min(status.first, previous.rank)
    previous.floor = previous.start + excess
    trial.jobs[number].pushes += 1
    return revoked
