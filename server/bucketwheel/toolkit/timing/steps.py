"""One step of timing a list: on by a pass, or back to put off an earlier one."""

import math

from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.cursor import enter, seek
from bucketwheel.toolkit.timing.ground import claim_in_the_way, ground_free
from bucketwheel.toolkit.timing.limits import beyond
from bucketwheel.toolkit.timing.passes import may_take, start_pass
from bucketwheel.toolkit.timing.records import Job, Pile
from bucketwheel.toolkit.timing.stacking import cancel_stackings, stack
from bucketwheel.toolkit.timing.state import AnyPlan, Cursor
from bucketwheel.toolkit.timing.tables import NONE, Table
from bucketwheel.toolkit.timing.yard import Yard


@portable(inline=True)
def step(yard: Yard, plan: AnyPlan, cursor: Cursor) -> bool:
    """Time the job at the cursor. False, with the cursor unmoved, if it cannot be done at all.

    Rules that an earlier start would mend are not refused, but measured in `Job.overdue`.
    """
    progress = cursor.progress[0]
    number = plan.order[progress.rank]
    job, pile = plan.jobs[number], yard.piles[number]
    if progress.rank > progress.frontier:
        progress.frontier, job.floor, job.pushes = progress.rank, 0.0, 0
        if not may_take(yard, number, job.machine, job.pad, job.low):
            return False
    ready = stack(yard, plan.jobs, cursor, number) if yard.checks_ground else 0.0
    if ready == math.inf:
        return False
    start_pass(yard, plan.jobs, cursor, number, ready)
    job.overdue = beyond(job.start, pile.latest_start) + beyond(job.end, pile.deadline)
    pushes = job.start < math.inf and _pushes_previous(plan.jobs, cursor, pile, job)
    back = pile.previous if pushes else NONE
    if yard.checks_ground and pile.holds_ground and not pushes:
        back = _keep_ground(yard, plan.jobs, cursor, number)
    is_possible = job.end + job.overdue < math.inf
    if back == NONE and is_possible:
        job.delay = pile.weight * (job.end - pile.due)
        enter(yard, plan, cursor)
        return True
    if yard.checks_ground:
        cancel_stackings(yard, plan.jobs, cursor, number, NONE)
    if is_possible:
        seek(yard, plan, cursor, plan.jobs[back].rank)
    if is_possible and pushes:
        previous = plan.jobs[back]
        previous.floor = previous.start + _excess_pause(previous, pile, job)
    progress.jumped = yard.checks_ground or progress.slips
    return bool(is_possible)


@portable(inline=True)
def _excess_pause(previous: Job, pile: Pile, job: Job) -> float:
    return beyond(job.start, previous.end + pile.max_pause)


@portable(inline=True)
def _pushes_previous(jobs: Table, cursor: Cursor, pile: Pile, job: Job) -> bool:
    """Whether the pause before this pass is too long, and might be closed from its other end."""
    if pile.previous == NONE:
        return False
    excess, progress = _excess_pause(jobs[pile.previous], pile, job), cursor.progress[0]
    # If a pause opens again and no pass has skipped ahead, the passes only push each other on.
    in_vain = job.pushes > 0 and progress.rank == progress.frontier and not progress.jumped
    if excess and not in_vain and job.pushes < progress.patience and progress.pushes_left > 0:
        job.pushes, progress.pushes_left = job.pushes + 1, progress.pushes_left - 1
        return True
    job.overdue += excess
    return False


@portable(inline=True)
def _keep_ground(yard: Yard, jobs: Table, cursor: Cursor, number: int) -> int:
    """The job to go back to, if this stockpile has to wait for the end of a closure."""
    pile, job = yard.piles[number], jobs[number]
    if not pile.stacks or not (pile.as_ready or pile.previous == NONE):
        since = max(0.0, job.stack_start)
        job.overdue += beyond(ground_free(yard, jobs, cursor, number, since), since)
    index = claim_in_the_way(yard, jobs, number)
    if index == NONE:
        return NONE
    claim = yard.claims[index]
    if not pile.stacks or claim.end == math.inf:
        job.overdue += job.end - claim.start
        return NONE
    job.stack_floor = claim.end
    while not pile.as_ready and yard.piles[number].previous != NONE:
        number = yard.piles[number].previous
    return number
