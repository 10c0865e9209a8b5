"""Small changes to the trial's list, each of which notes the ranks that it touches."""

from bucketwheel.toolkit import NONE, Table, Yard, fused, subroutine

from .plans import Plan, Record


@fused
def touch(status: Record, job: Record) -> None:
    status.first, status.last = min(status.first, job.rank), max(status.last, job.rank)


@fused
def enlist(plan: Plan, number: int, rank: int) -> None:
    plan.order[rank] = number
    plan.jobs[number].rank = rank


@fused
def exchange(plan: Plan, status: Record, one: int, other: int) -> None:
    rank = plan.jobs[one].rank
    enlist(plan, one, plan.jobs[other].rank)
    enlist(plan, other, rank)
    touch(status, plan.jobs[one])
    touch(status, plan.jobs[other])


@subroutine
def put_beside(plan: Plan, status: Record, number: int, anchor: int, after: bool) -> None:
    """Move a job to just before or just after another."""
    job = plan.jobs[number]
    touch(status, job)
    if number == anchor:
        return
    goal = plan.jobs[anchor].rank + after - (plan.jobs[anchor].rank > job.rank)
    step = 1 if goal > job.rank else -1
    for rank in range(job.rank, goal, step):
        enlist(plan, plan.order[rank + step], rank)
    enlist(plan, number, goal)
    touch(status, job)


@fused
def adjacent(plan: Plan, number: int, after: bool) -> int:
    """The same machine's next or previous job, if it has one."""
    job, step = plan.jobs[number], 1 if after else -1
    for rank in range(job.rank + step, len(plan.order) if after else -1, step):
        if plan.jobs[plan.order[rank]].machine == job.machine:
            return int(plan.order[rank])
    return NONE


@fused
def restore_loading_order(yard: Yard, plan: Plan, status: Record, heads: Table) -> None:
    """Within the changed ranks, hand each vessel's ranks to its stockpiles in loading order."""
    for rank in range(status.first, status.last + 1):
        pile = yard.piles[plan.order[rank]]
        if pile.vessel >= 0 and (pile.previous < 0 or plan.jobs[pile.previous].rank < status.first):
            heads[pile.vessel] = plan.order[rank]
    for rank in range(status.first, status.last + 1):
        vessel = yard.piles[plan.order[rank]].vessel
        if vessel >= 0:
            enlist(plan, heads[vessel], rank)
            heads[vessel] = yard.piles[heads[vessel]].next


@fused
def sort_by_turning_time(yard: Yard, plan: Plan, first: int) -> None:
    """This changes no time, but keeps passes that are close in time close in the list."""
    for unsorted in range(first + 1, len(plan.order)):
        number, rank = plan.order[unsorted], unsorted
        turn = _turning_time(yard, plan.jobs[number])
        while rank > first and _turning_time(yard, plan.jobs[plan.order[rank - 1]]) > turn:
            enlist(plan, plan.order[rank - 1], rank)
            rank -= 1
        enlist(plan, number, rank)


@fused
def _turning_time(yard: Yard, job: Record) -> float:
    advances = (yard.machines[job.machine].sign > 0) == (job.rightward)
    return float(job.end if advances else job.start)
