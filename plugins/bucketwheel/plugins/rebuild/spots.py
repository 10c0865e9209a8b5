"""Where a stockpile might go: against a pad's end, or against what is there at its time."""

import math
from typing import NamedTuple

from bucketwheel.toolkit import NONE, SLACK, Yard, below, chance, kept_clear, portable, uniform

from .opening import awaited_by
from .state import KEPT, REPLACE, Record, State

MOST_TRIED = 24
"""Obstacles on one pad to lie against."""
_FAR_WORSE = 0.7
"""Than the best spot, as a share of the time of a pass."""


class Tenure(NamedTuple):
    """The time for which ground is sought."""

    since: float
    """Nothing is gained by ground that is free sooner."""
    latest: float
    """Ground that is free later holds the vessel up."""
    until: float


@portable
def find_spots(yard: Yard, state: State, number: int, tenure: Tenure) -> int:
    """Fill in those that are not far worse than the best, and say how many."""
    job, pile, status = state.trial.jobs[number], yard.piles[number], state.status[0]
    total, count, least = _gather(yard, state, number, tenure), 0, math.inf
    moves = job.openness == REPLACE and not pile.is_given
    for pad in range(len(yard.pads)):
        if pad != job.pad and not (moves and may_lie(yard, pile, pad)):
            continue
        present, gone = _obstacles_on(yard, state, total, pad, tenure)
        for index in range(-3, 2 * present if moves else -2):
            if index >= 0 and present > MOST_TRIED and not chance(state.dice, MOST_TRIED / present):
                continue
            spot = state.spots[min(count, len(state.spots) - 1)]
            spot.pad, spot.free = pad, tenure.since
            spot.low, spot.score = _against(yard, state, number, pad, index, tenure.latest)
            if not -SLACK <= spot.low <= yard.pad_length - pile.length + SLACK:
                continue
            _meet(state, pile, spot, 0, present)
            if spot.free > tenure.latest + 50 * SLACK:
                spot.score += spot.free - tenure.latest if pile.stacks else math.inf
            if spot.score < least + status.work * _FAR_WORSE:
                _meet(state, pile, spot, gone, len(state.row))
                idle = max(0.0, tenure.latest - spot.free) / (pile.stack_time + SLACK)
                spot.score += status.snugness * min(1.0, idle) + status.noise * uniform(state.dice)
                least, count = min(least, spot.score), min(count + 1, len(state.spots))
    return count


@portable(inline=True)
def may_lie(yard: Yard, pile: Record, pad: int) -> bool:
    pin = yard.machines[max(0, pile.pin)]
    if pile.pin != NONE and not pin.first_pad <= pad <= pin.last_pad:
        return False
    return bool(pile.pad == NONE and (yard.pads[pad].is_fed or not pile.needs_stream))


@portable(inline=True)
def _gather(yard: Yard, state: State, number: int, tenure: Tenure) -> int:
    status, jobs, pile = state.status[0], state.trial.jobs, yard.piles[number]
    rank, total = state.cursor.progress[0].rank, 0
    for index in range(status.near):
        other = state.near[index]
        job = jobs[other]
        is_listed = job.rank < rank
        if (
            job.end <= tenure.since
            if is_listed
            else job.booked >= tenure.until or job.openness != KEPT
        ):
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
    yard: Yard, state: State, total: int, pad: int, tenure: Tenure
) -> tuple[int, int]:
    """Those that are present at its time begin the row, and those that are gone by then end it."""
    present, gone, closure = 0, len(state.row), state.obstacles[total]
    first, end = yard.pads[pad].claims, yard.pads[pad].claims_end
    for index in range(total + end - first):
        if index >= total:
            claim = yard.claims[first + index - total]
            closure.low, closure.high, closure.end, closure.price = (
                claim.low,
                claim.high,
                claim.end,
                0.0,
            )
            is_in_force = (
                claim.pile == NONE and claim.start < tenure.until and claim.end > tenure.since
            )
            closure.pad = pad if is_in_force else NONE
        obstacle = state.obstacles[min(index, total)]
        if obstacle.pad == pad and (obstacle.end > tenure.latest or obstacle.price):
            state.row[present], present = obstacle, present + 1
        elif obstacle.pad == pad:
            state.row[gone - 1], gone = obstacle, gone - 1
    return present, gone


@portable(inline=True)
def _against(
    yard: Yard, state: State, number: int, pad: int, index: int, latest: float
) -> tuple[float, float]:
    """A left end, and what it lacks in snugness. Before each side of each obstacle come the old
    place or a random one, and the pad's two ends."""
    job, pile, status = state.trial.jobs[number], yard.piles[number], state.status[0]
    if index == -3 and pad == job.pad:
        return job.low, status.snugness / 2
    if index == -3:
        cells = int((yard.pad_length - pile.length + SLACK) / yard.step)
        return below(state.dice, cells + 1) * yard.step, status.snugness
    place, lack, to_right = 0.0 if index == -2 else yard.pad_length, 0.0, index % 2 == 0
    if index >= 0:
        obstacle = state.row[index // 2]
        place = obstacle.high if to_right else obstacle.low
        shared = (obstacle.end - latest) / (pile.stack_time + status.work)
        lack = status.snugness / 2 * (1 - min(1.0, shared))
    if pile.pin != NONE:
        machine = yard.machines[pile.pin]
        place = max(place, machine.low) if to_right else min(place, machine.high)
    return beside(yard, pile, place, to_right), lack


@portable(inline=True)
def beside(yard: Yard, pile: Record, place: float, to_right: bool) -> float:
    """The left end of a stockpile that lies as close to one side of a place as the grid allows."""
    if to_right:
        return float(math.ceil((place - SLACK) / yard.step) * yard.step)
    return float(math.floor((place - pile.length + SLACK) / yard.step) * yard.step)


@portable(inline=True)
def _meet(state: State, pile: Record, spot: Record, first: int, end: int) -> None:
    """Wait for these obstacles, or pay for them, if they overlap the spot."""
    low, high = (
        spot.low - pile.behind + 90 * SLACK,
        spot.low + pile.length + pile.ahead - 90 * SLACK,
    )
    score, free = spot.score, spot.free
    for index in range(first, end):
        obstacle = state.row[index]
        overlaps = (low < obstacle.high) & (obstacle.low < high)
        score += obstacle.price if overlaps else 0.0
        free = max(free, obstacle.end if overlaps & (obstacle.price == 0) else 0.0)
    spot.score, spot.free = score, free
