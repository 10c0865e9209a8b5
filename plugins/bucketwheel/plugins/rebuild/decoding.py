"""Lists and times the trial from its first change on, giving up once it is plainly too costly."""

import math

from bucketwheel.toolkit import (
    NONE,
    Yard,
    book_stacking,
    cancel_stacking,
    earliest_stacking,
    first_awaited,
    kept_clear,
    next_awaited,
    portable,
    resume,
    seek,
    step,
)

from .listing import collect_loading, list_next
from .state import Record, State

PUSHES = 6
"""How often one pass may put off its vessel's previous one."""
_SETTLED = 3


@portable
def decode(yard: Yard, state: State, allowance: float) -> float:
    """By how much the trial costs more than the current plan; infinity if it will be too much."""
    status, progress, trial = state.status[0], state.cursor.progress[0], state.trial
    resume(yard, state.current, state.cursor, status.first)
    status.first, progress.patience = progress.rank, PUSHES
    progress.pushes_left = steps_back = 50 + 2 * (status.end - status.first)
    collect_loading(yard, state)
    extra, no_earlier, status.moved_up_to = 0.0, 0, status.last
    while progress.rank < status.end:
        rank, is_new = progress.rank, progress.rank > progress.frontier
        if is_new and not list_next(yard, state):
            return math.inf
        number = trial.order[rank]
        if not step(yard, trial, state.cursor):
            return math.inf
        if (
            progress.rank > rank
            and yard.checks_ground
            and not _stacked_as_booked(yard, state, number)
        ):
            seek(yard, trial, state.cursor, rank)
        if progress.rank <= rank:
            extra -= _extra_between(state, progress.rank, rank)
            status.first, steps_back = min(status.first, progress.rank), steps_back - 1
            if steps_back < -50 or trial.jobs[number].stack_floor == math.inf:
                return math.inf
            continue
        job, before = trial.jobs[number], state.current.jobs[number]
        if _may_hinder_rest(state, job, before):
            return math.inf
        job.waited = job.start - job.wanted
        job.cost = job.delay * yard.vessels + status.pull * job.end
        job.cost += status.fine * (status.work / 4 + job.overdue) if job.overdue else 0.0
        extra += job.cost - before.cost
        # Later costs may yet fall, but hardly ever do once a few passes in a row gained nothing.
        no_earlier = no_earlier + 1 if rank > status.moved_up_to and job.end >= before.end else 0
        if extra > allowance + (
            0.0 if no_earlier > _SETTLED else _hope(yard, state, extra - allowance)
        ):
            return math.inf
    extra += makespan(yard, state) - status.makespan
    is_contained = extra >= allowance or status.follows or not _takes_ground_of_rest(yard, state)
    return float(extra) if is_contained else math.inf


@portable(inline=True)
def _hope(yard: Yard, state: State, needed: float) -> float:
    """A generous guess at what the passes that are still to be listed could gain."""
    status, rank = state.status[0], state.cursor.progress[0].rank
    hope = status.work
    if not yard.minimises_delay:
        return math.inf
    for later in range(rank, min(status.moved_up_to + 1, status.end) if needed > hope else rank):
        job = state.current.jobs[state.trial.order[later]]
        hope += job.cost - status.pull * job.end
    return float(hope)


@portable(inline=True)
def makespan(yard: Yard, state: State) -> float:
    if yard.minimises_delay or state.status[0].end < len(yard.piles):
        return 0.0
    latest = 0.0
    for number in range(len(yard.machines)):
        machine, job = yard.machines[number], state.trial.jobs[state.cursor.latest[number]]
        way_home = 0.0 if yard.open_end else abs(job.target - machine.home) / yard.speed
        latest = max(latest, machine.idle_finish, job.end + way_home)
    return latest


@portable(inline=True)
def _may_hinder_rest(state: State, job: Record, before: Record) -> bool:
    if job.end <= state.status[0].settled_from or state.status[0].follows:
        return False
    is_same = (
        job.machine == before.machine and job.pad == before.pad and job.booked == before.booked
    )
    return not (is_same and job.origin == before.origin and job.end <= before.end + 1e-9)


@portable(inline=True)
def _takes_ground_of_rest(yard: Yard, state: State) -> bool:
    status, jobs = state.status[0], state.trial.jobs
    for index in range(status.near - 1, -1, -1):
        other = state.near[index]
        if jobs[other].rank < status.end:
            break
        for rank in range(status.first, status.end):
            number = state.trial.order[rank]
            job, pile = jobs[number], yard.piles[number]
            if job.pad == jobs[other].pad and job.end > jobs[other].booked + 1e-7:
                low, high = kept_clear(yard, pile, yard.piles[other], jobs[other])
                if (
                    low < job.low + pile.length + pile.ahead - 1e-6
                    and job.low - pile.behind < high - 1e-6
                ):
                    return True
    return False


@portable(inline=True)
def _stacked_as_booked(yard: Yard, state: State, number: int) -> bool:
    """Timing may have put a stacking off, for its ground. If so, book it anew."""
    status, awaited, is_booked = state.status[0], first_awaited(yard, number), True
    while awaited != NONE:
        job, pile = state.trial.jobs[awaited], yard.piles[awaited]
        if pile.stacks and job.stack_start != job.booked:
            start = earliest_stacking(yard, state.draws, awaited, job.pad, job.stack_start)
            if job.booked < status.since or start + pile.stack_time > status.until:
                state.trial.jobs[number].stack_floor = math.inf
                return False
            cancel_stacking(yard, state.draws, awaited, job.pad, job.booked)
            job.booked = earliest_stacking(yard, state.draws, awaited, job.pad, job.stack_start)
            book_stacking(yard, state.draws, awaited, job.pad, job.booked)
            job.stack_floor, status.last = job.booked, max(status.last, job.rank)
            is_booked = False
        awaited = next_awaited(yard, awaited)
    return is_booked


@portable(inline=True)
def _extra_between(state: State, first: int, end: int) -> float:
    extra = 0.0
    for rank in range(first, end):
        number = state.trial.order[rank]
        extra += state.trial.jobs[number].cost - state.current.jobs[number].cost
    return extra
