"""Where a stockpile might go: against a pad's end, or against something that is there at its time."""

import math

from bucketwheel.toolkit import (
    NONE,
    SLACK,
    Yard,
    below,
    chance,
    kept_clear,
    portable,
    uniform,
)

from .opening import awaited_by
from .state import KEPT, REPLACE, Record, State

MOST_TRIED = 24
"""Obstacles on one pad to lie against."""


@portable
def find_spots(
    yard: Yard, state: State, number: int, since: float, latest: float, until: float
) -> int:
    """For ground from `latest` at the latest, or from `since` at best, to `until`. Says how many."""
    job, pile = state.trial.jobs[number], yard.piles[number]
    total, count = _gather(yard, state, number, since, until), 0
    moves = job.openness == REPLACE and not pile.is_given
    for pad in range(len(yard.pads)):
        if pad != job.pad and not (moves and may_lie(yard, pile, pad)):
            continue
        size = _obstacles_on(yard, state, total, pad, since, until)
        for index in range(-3, 2 * size if moves else -2):
            low, snug = _against(yard, state, number, pad, index, latest, size)
            if count < len(state.spots) and -SLACK <= low <= yard.pad_length - pile.length + SLACK:
                spot = state.spots[count]
                spot.pad, spot.low, spot.free = pad, low, since
                spot.score = state.status[0].noise * uniform(state.dice) + snug
                count += _judge(state, pile, spot, size, latest)
    return count


@portable(inline=True)
def may_lie(yard: Yard, pile: Record, pad: int) -> bool:
    if (
        pile.pin != NONE
        and not yard.machines[pile.pin].first_pad <= pad <= yard.machines[pile.pin].last_pad
    ):
        return False
    return bool(pile.pad == NONE and (yard.pads[pad].is_fed or not pile.needs_stream))


@portable(inline=True)
def _gather(yard: Yard, state: State, number: int, since: float, until: float) -> int:
    status, jobs, pile = state.status[0], state.trial.jobs, yard.piles[number]
    rank, total = state.cursor.progress[0].rank, 0
    for index in range(status.near):
        other = state.near[index]
        job = jobs[other]
        is_listed = job.rank < rank
        if job.end <= since if is_listed else job.booked >= until or job.openness != KEPT:
            continue
        obstacle, total = state.obstacles[total], total + 1
        obstacle.low, obstacle.high = kept_clear(yard, pile, yard.piles[other], job)
        obstacle.pad, obstacle.end, obstacle.price = job.pad, job.end, 0.0
        if not is_listed:
            obstacle.price = status.eviction if _is_movable(yard, state, other) else math.inf
    return total


@portable(inline=True)
def _is_movable(yard: Yard, state: State, number: int) -> bool:
    status, jobs, pile = state.status[0], state.trial.jobs, yard.piles[number]
    if jobs[number].placed_in == status.move or (pile.is_given and not pile.stacks):
        return False
    rank = jobs[awaited_by(yard, number)].rank
    return bool(state.cursor.progress[0].rank <= rank < status.end)


@portable(inline=True)
def _obstacles_on(
    yard: Yard, state: State, total: int, pad: int, since: float, until: float
) -> int:
    size = 0
    for index in range(total):
        if state.obstacles[index].pad == pad:
            state.row[size] = state.obstacles[index]
            size += 1
    for index in range(yard.pads[pad].claims, yard.pads[pad].claims_end):
        claim, closure = yard.claims[index], state.row[size]
        if claim.pile == NONE and claim.start < until and claim.end > since:
            closure.low, closure.high, closure.end, closure.price = (
                claim.low,
                claim.high,
                claim.end,
                0.0,
            )
            size += 1
    return size


@portable(inline=True)
def _against(
    yard: Yard, state: State, number: int, pad: int, index: int, latest: float, size: int
) -> tuple[float, float]:
    """A left end or NaN, and what it costs in snugness. Before the obstacles come three others."""
    job, pile, status = state.trial.jobs[number], yard.piles[number], state.status[0]
    if index == -3 and pad == job.pad:
        return job.low, status.snugness / 2
    if index == -3:
        cells = int((yard.pad_length - pile.length + SLACK) / yard.step)
        return below(state.dice, cells + 1) * yard.step, status.snugness
    place, snug, to_right = 0.0 if index == -2 else yard.pad_length, 0.0, index % 2 == 0
    if index >= 0:
        obstacle = state.row[index // 2]
        if (obstacle.end <= latest and not obstacle.price) or (
            size > MOST_TRIED and not chance(state.dice, MOST_TRIED / size)
        ):
            return math.nan, 0.0
        place = obstacle.high if to_right else obstacle.low
        shared = (obstacle.end - latest) / (pile.stack_time + status.work)
        snug = status.snugness * state.knobs[1] * (1 - min(1.0, shared))
    if pile.pin != NONE:
        machine = yard.machines[pile.pin]
        place = max(place, machine.low) if to_right else min(place, machine.high)
    if to_right:
        return math.ceil((place - SLACK) / yard.step) * yard.step, snug
    return math.floor((place - pile.length + SLACK) / yard.step) * yard.step, snug


@portable(inline=True)
def _judge(state: State, pile: Record, spot: Record, size: int, latest: float) -> bool:
    low, high = (
        spot.low - pile.behind + 90 * SLACK,
        spot.low + pile.length + pile.ahead - 90 * SLACK,
    )
    for index in range(size):
        obstacle = state.row[index]
        if low < obstacle.high and obstacle.low < high:
            spot.score += obstacle.price
            if not obstacle.price:
                spot.free = max(spot.free, obstacle.end)
    if spot.free > latest + 50 * SLACK:
        spot.score += spot.free - latest if pile.stacks else math.inf
    elif pile.stacks:
        spot.score += state.status[0].snugness * min(1.0, (latest - spot.free) / pile.stack_time)
    return bool(spot.score < math.inf)
