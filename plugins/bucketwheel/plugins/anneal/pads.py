"""Shifts stockpiles along their pads, on the grid, so that none overlap.

A `way` is 1 for rightwards and -1 for leftwards. Given stockpiles and pad ends are walls.
"""

import math

from bucketwheel.toolkit import SLACK, Yard, fused, subroutine

from .edits import touch
from .plans import Plan, Record

LIFTED = 1 << 30
"""The pad of a stockpile that is between two places. It sorts after every real one."""


@fused
def locate(yard: Yard, plan: Plan, pad: int, place: float) -> int:
    """The index in the row of the first stockpile whose middle is not before this place."""
    low, high = 0, len(plan.row)
    while low < high:
        middle = (low + high) // 2
        number = plan.row[middle]
        job = plan.jobs[number]
        if job.pad < pad or (job.pad == pad and job.low + yard.piles[number].length / 2 < place):
            low = middle + 1
        else:
            high = middle
    return low


@subroutine
def index_of(yard: Yard, plan: Plan, number: int) -> int:
    job = plan.jobs[number]
    if job.pad != LIFTED:
        return locate(yard, plan, job.pad, job.low + yard.piles[number].length / 2)
    index = len(plan.row) - 1
    while plan.row[index] != number:
        index -= 1
    return index


@fused
def edge(yard: Yard, plan: Plan, number: int, way: int) -> float:
    return float(plan.jobs[number].low + (yard.piles[number].length if way > 0 else 0.0))


@fused
def low_beyond(yard: Yard, number: int, place: float, way: int) -> float:
    """The left end of a stockpile that lies as close as the grid allows to one side of a place."""
    if way > 0:
        return math.ceil((place - SLACK) / yard.step) * yard.step
    return math.floor((place - float(yard.piles[number].length) + SLACK) / yard.step) * yard.step


@fused
def lift(yard: Yard, plan: Plan, status: Record, number: int, way: int) -> None:
    """Take a stockpile off its pad. Those that lay against it on side `way` close up, unless 0."""
    index, job = index_of(yard, plan, number), plan.jobs[number]
    if way:
        # Rounded down for those on its left, since it may have ended between grid points at a wall.
        cells = (yard.piles[number].length - way * SLACK) / yard.step
        width = yard.step * (math.ceil(cells) if way > 0 else math.floor(cells))
        pull(yard, plan, status, index, edge(yard, plan, number, way), way, width)
    _refile(plan, index, len(plan.row) - 1)
    job.pad = LIFTED
    touch(status, job)


@subroutine
def drop(
    yard: Yard, plan: Plan, status: Record, number: int, pad: int, place: float, way: int
) -> bool:
    """Lay a lifted stockpile on side `way` of a place. False if there is no room."""
    index, job = locate(yard, plan, pad, place), plan.jobs[number]
    _refile(plan, index_of(yard, plan, number), index)
    job.pad, job.low = pad, low_beyond(yard, number, place, way)
    return make_room(yard, plan, status, index)


@subroutine
def pull(
    yard: Yard, plan: Plan, status: Record, index: int, place: float, way: int, distance: float
) -> None:
    """Draw in the unbroken run of stockpiles that begins at `place`, on side `way` of this one."""
    pad = plan.jobs[plan.row[index]].pad
    index += way
    while _is_loose(yard, plan, index, pad):
        number = plan.row[index]
        if way * (edge(yard, plan, number, -way) - place) > yard.step - SLACK:
            return
        job, place = plan.jobs[number], edge(yard, plan, number, way)
        job.low = math.floor((job.low - way * distance) / yard.step + 0.5) * yard.step
        touch(status, job)
        index += way


@subroutine
def make_room(yard: Yard, plan: Plan, status: Record, index: int) -> bool:
    """Push aside whatever this stockpile overlaps, rebounding from a wall. False if walled in."""
    number = plan.row[index]
    pad = plan.jobs[number].pad
    for way in (1, -1):
        place = edge(yard, plan, number, way)
        wall, place = _push(yard, plan, status, index + way, pad, place, way)
        if not math.isnan(place):
            _, place = _push(yard, plan, status, wall - way, pad, place, -way)
            if not math.isnan(place):
                return False
    return True


@subroutine
def _push(
    yard: Yard, plan: Plan, status: Record, index: int, pad: int, place: float, way: int
) -> tuple[int, float]:
    """Clear the pad up to `place`. Returns the index and face of a wall in the way, or else NaN."""
    while _is_loose(yard, plan, index, pad):
        number = plan.row[index]
        job, low = plan.jobs[number], low_beyond(yard, number, place, way)
        if way * (low - job.low) < yard.step / 2:
            return index, math.nan
        job.low = low
        touch(status, job)
        place, index = edge(yard, plan, number, way), index + way
    face = yard.pad_length if way > 0 else 0.0
    if 0 <= index < len(plan.row) and plan.jobs[plan.row[index]].pad == pad:
        face = edge(yard, plan, plan.row[index], -way)
    return index, face if way * (place - face) > SLACK else math.nan


@fused
def _is_loose(yard: Yard, plan: Plan, index: int, pad: int) -> bool:
    if index < 0 or index >= len(plan.row):
        return False
    return bool(plan.jobs[plan.row[index]].pad == pad and not yard.piles[plan.row[index]].is_given)


@fused
def _refile(plan: Plan, index: int, goal: int) -> None:
    number, step = plan.row[index], 1 if goal > index else -1
    for vacant in range(index, goal, step):
        plan.row[vacant] = plan.row[vacant + step]
    plan.row[goal] = number
