"""Chooses the next pass of the list: the one that wants to start first.

Vessels begin in the order in which the trial lists their first passes. How their passes interleave
follows from the times, so a change of that order never leaves a vessel without a berth.
"""

import math

from bucketwheel.toolkit import (
    NONE,
    Yard,
    earliest_on_rail,
    first_awaited,
    ground_free,
    next_awaited,
    portable,
)

from .opening import lift
from .placing import place
from .state import KEPT, REPLACE, RESTACK, State
from .ways import choose_way

_AHEAD = 1e-6


@portable(inline=True)
def collect_loading(yard: Yard, state: State) -> None:
    status, rank = state.status[0], state.cursor.progress[0].rank
    status.loading = 0
    for later in range(rank, status.end):
        previous = yard.piles[state.trial.order[later]].previous
        if previous != NONE and state.trial.jobs[previous].rank < rank:
            state.loading[status.loading] = state.trial.order[later]
            status.loading += 1


@portable
def list_next(yard: Yard, state: State) -> bool:
    """Bring the pass to the cursor, with its ground booked and its way chosen."""
    status, jobs = state.status[0], state.trial.jobs
    while True:
        number = _next_pass(yard, state)
        if number == NONE:
            return False
        if not yard.checks_ground or not _lift_unfit(yard, state, number):
            break
        if not _place_awaited(yard, state, number):
            return False
    _bring_forward(yard, state, number)
    job, wanted = jobs[number], _wanted(yard, state, number, True)
    if (job.rethinks or status.reassigns) and not yard.piles[number].is_fixed:
        waits = job.rethinks or earliest_on_rail(yard, jobs, state.cursor, number, wanted) > (
            wanted + job.waited + 1
        )
        if waits:
            choose_way(yard, state, number, wanted)
    job.rethinks, job.wanted = False, wanted
    if yard.checks_ground:
        _note_starving(yard, state, number)
    return True


@portable(inline=True)
def _note_starving(yard: Yard, state: State, number: int) -> None:
    awaited, with_no_coal = first_awaited(yard, number), _wanted(yard, state, number, False)
    while awaited != NONE:
        job, status = state.trial.jobs[awaited], state.status[0]
        job.starved = max(0.0, job.booked + yard.piles[awaited].stack_time - with_no_coal)
        job.awaited_at = with_no_coal + job.starved
        status.last = max(status.last, job.rank)
        awaited = next_awaited(yard, awaited)


@portable(inline=True)
def _next_pass(yard: Yard, state: State) -> int:
    status, order, rank = state.status[0], state.trial.order, state.cursor.progress[0].rank
    if yard.fixed_order:
        return int(order[rank])
    newcomer = rank
    while newcomer < status.end and yard.piles[order[newcomer]].previous != NONE:
        newcomer += 1
    best, least = (
        (order[rank], _turn(yard, state, order[rank])) if status.follows else (NONE, math.inf)
    )
    for index in range(status.loading + (newcomer < status.end)):
        number = state.loading[index] if index < status.loading else order[newcomer]
        turn = _turn(yard, state, number)
        if not status.follows and turn < least:
            best, least = number, turn
        elif status.follows and number != best and turn <= least < math.inf:
            state.trial.jobs[number].bias += least - turn + _AHEAD
    return int(best)


@portable(inline=True)
def _turn(yard: Yard, state: State, number: int) -> float:
    return float(_wanted(yard, state, number, True) + state.trial.jobs[number].bias)


@portable(inline=True)
def _wanted(yard: Yard, state: State, number: int, with_coal: bool) -> float:
    """When the pass would start if its rail were clear."""
    jobs, pile = state.trial.jobs, yard.piles[number]
    wanted = max(pile.release, pile.fixed_start, jobs[number].not_before)
    if yard.fixed_order and number > 0:
        wanted = max(wanted, jobs[number - 1].end)
    if pile.previous != NONE:
        wanted = max(wanted, jobs[pile.previous].end)
    elif yard.berths and pile.vessel != NONE and pile.berth == NONE:
        free = math.inf
        for berth in range(yard.berths):
            free = min(free, state.cursor.berths[berth])
        wanted = max(wanted, free)
    awaited = first_awaited(yard, number) if with_coal and yard.checks_ground else NONE
    while awaited != NONE:
        if jobs[awaited].openness == KEPT:
            wanted = max(wanted, jobs[awaited].booked + yard.piles[awaited].stack_time)
        awaited = next_awaited(yard, awaited)
    return float(wanted)


@portable(inline=True)
def _lift_unfit(yard: Yard, state: State, number: int) -> bool:
    """Those that this pass waits for, and whose ground is not free in time. True if any is open."""
    status, jobs = state.status[0], state.trial.jobs
    awaited, is_open = first_awaited(yard, number), False
    while awaited != NONE:
        job, pile, since = jobs[awaited], yard.piles[awaited], max(0.0, jobs[awaited].booked)
        if pile.stacks:  # the limit ends a move that places the same ones again and again
            may_change = job.booked >= status.since and status.repairs > -50
        else:
            may_change = not pile.is_given and job.placed_in != status.move
        if (
            may_change
            and job.openness == KEPT
            and ground_free(yard, jobs, state.cursor, awaited, since) > since + 1e-7
        ):
            lift(
                yard, state, awaited, REPLACE if status.repairs > 0 or not pile.stacks else RESTACK
            )
            status.repairs -= 1
        is_open |= job.openness != KEPT
        awaited = next_awaited(yard, awaited)
    return is_open


@portable(inline=True)
def _place_awaited(yard: Yard, state: State, number: int) -> bool:
    jobs, idle = state.trial.jobs, math.inf
    for machine in range(len(yard.machines)):
        idle = min(idle, jobs[state.cursor.latest[machine]].end)
    ready = max(idle, _wanted(yard, state, number, True))
    awaited, work = first_awaited(yard, number), 0.0
    while awaited != NONE and ready < math.inf:
        if jobs[awaited].openness != KEPT:
            ready = max(ready, place(yard, state, awaited, ready, ready + work))
            jobs[awaited].rethinks = awaited != number
        work += yard.piles[awaited].duration
        awaited = next_awaited(yard, awaited)
    return ready < math.inf


@portable(inline=True)
def _bring_forward(yard: Yard, state: State, number: int) -> None:
    status, order, jobs = state.status[0], state.trial.order, state.trial.jobs
    rank = state.cursor.progress[0].rank
    if jobs[number].rank > rank:
        status.last = max(status.last, jobs[number].rank)
        for later in range(jobs[number].rank, rank, -1):
            order[later] = order[later - 1]
            jobs[order[later]].rank = later
        order[rank], jobs[number].rank = number, rank
    for index in range(status.loading):
        if state.loading[index] == number:
            status.loading -= 1
            state.loading[index] = state.loading[status.loading]
            break
    following = yard.piles[number].next
    if following != NONE and jobs[following].rank < status.end:
        state.loading[status.loading] = following
        status.loading += 1
