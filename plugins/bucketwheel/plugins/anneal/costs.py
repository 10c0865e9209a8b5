"""What the search minimises: the objective, with a pull on every machine to finish sooner."""

import math

from bucketwheel.toolkit import Yard, fused

from .plans import Record
from .state import State


@fused
def finishing_cost(yard: Yard, state: State) -> float:
    """The machines' share of the trial's cost: exact at the end of the list, and a bound before."""
    status = state.status[0]
    longest = total = 0.0
    for number in range(len(yard.machines)):
        machine, job = yard.machines[number], state.trial.jobs[state.cursor.latest[number]]
        # Past the move's last change, the rest of a machine's work is what it was.
        rest = job.tail if job.rank > status.last else _way_home(yard, machine, job)
        finish = max(job.end + rest, machine.idle_finish)
        longest, total = max(longest, finish), total + finish
    weight = 0.0 if yard.minimises_delay else 1 - status.spread
    return float(weight * longest + status.spread * total / len(yard.machines))


@fused
def take_stock(yard: Yard, state: State) -> float:
    """Bring the tails and charges up to date with a newly accepted trial; return its objective."""
    trial = state.trial
    makespan = delays = fines = 0.0
    for number in range(len(yard.machines)):
        machine, job = yard.machines[number], trial.jobs[state.cursor.latest[number]]
        job.tail = state.current.jobs[state.cursor.latest[number]].tail = _way_home(
            yard, machine, job
        )
        makespan = max(makespan, job.end + job.tail, machine.idle_finish)
    for rank in range(len(trial.order) - 1, -1, -1):
        number = trial.order[rank]
        job = trial.jobs[number]
        if not yard.piles[number].is_fixed:
            prior = trial.jobs[job.prior]
            tail = abs(job.origin - prior.target) / yard.speed + job.end - job.start + job.tail
            prior.tail = state.current.jobs[job.prior].tail = tail
        delays, fines = delays + job.delay, fines + job.fine
    state.status[0].charges = delays + fines
    return math.inf if fines else delays if yard.minimises_delay else makespan


@fused
def _way_home(yard: Yard, machine: Record, job: Record) -> float:
    return 0.0 if yard.open_end else float(abs(job.target - machine.home) / yard.speed)
