"""The earliest start of a pass on its rail: clear of the other machine, and of every stop."""

import math

from bucketwheel.core import geometry
from bucketwheel.toolkit.compilation import portable
from bucketwheel.toolkit.timing.limits import beyond
from bucketwheel.toolkit.timing.records import Job, Machine, Stop
from bucketwheel.toolkit.timing.state import Cursor
from bucketwheel.toolkit.timing.tables import Table
from bucketwheel.toolkit.timing.yard import Yard

clearing_lag = portable(inline=True)(geometry.clearing_lag)

LOOK_BACK = 12
"""A blocked pass seeks a hole among only so many of the other's passes, to keep this linear."""


@portable(inline=True)
def lag_behind(yard: Yard, sign: float, first: Job | Stop, second: Job | Stop) -> float:
    """The least time between their starts, if the second is by the other machine of the rail.

    `sign` is that of the first one's machine. The lag is minus infinity if they never meet.
    """
    origin, target = sign * first.origin + yard.gap, sign * first.target + yard.gap
    begin, end = sign * second.origin, sign * second.target
    if max(origin, target) <= min(begin, end):
        return -math.inf
    duration, lasting = first.end - first.start, second.end - second.start
    return clearing_lag(origin, target, duration, begin, end, lasting, yard.speed)


@portable(inline=True)
def after_other(yard: Yard, jobs: Table, job: Job, latest: int, start: float) -> float:
    """Walk back from the other machine's `latest` pass.

    Once one of them began before this job, those before it are too long ago to be in the way.
    """
    sign = -yard.machines[job.machine].sign
    while True:
        other = jobs[latest]
        start = max(start, other.start + lag_behind(yard, sign, other, job))
        if other.start <= start:
            return start
        latest = other.prior


@portable
def among_other(yard: Yard, jobs: Table, cursor: Cursor, job: Job, start: float) -> float:
    """Only passes that overlap it in time, and one on either side, can be in its way."""
    machine = yard.machines[job.machine]
    route, last = cursor.routes[machine.other], jobs[cursor.latest[machine.other]].turn
    turn, end = (last, last) if jobs[route[last]].start <= start else (0, last)
    while end - turn > 1:
        middle = (turn + end) // 2
        turn, end = (middle, end) if jobs[route[middle]].start <= start else (turn, middle)
    while turn <= last:
        other = jobs[route[turn]]
        cleared = _clear_of(yard, machine.sign, job, start, other)
        if cleared > start and turn < last - LOOK_BACK:
            turn = last - LOOK_BACK
            start = max(cleared, jobs[route[turn]].start)
        elif cleared == start and other.start >= start + job.end - job.start:
            break
        else:
            start, turn = cleared, turn + 1
    return start


@portable(inline=True)
def clear_of_stops(yard: Yard, job: Job, start: float) -> float:
    machine = yard.machines[job.machine]
    while True:
        start = _clear_of_own(yard, machine, job, start)
        cleared = start if machine.other < 0 else clear_of_parked(yard, machine, job, start)
        if cleared == start:
            return start
        start = cleared


@portable(inline=True)
def _clear_of_own(yard: Yard, machine: Machine, job: Job, start: float) -> float:
    for index in range(_last_begun(yard.stops, machine, start), machine.stops_end):
        stop = yard.stops[index]
        arrival = start + (job.end - job.start) + abs(job.target - stop.origin) / yard.speed
        if not beyond(arrival, stop.start + yard.tolerance):
            break
        start = max(start, stop.end + abs(job.origin - stop.target) / yard.speed)
    return start


@portable(inline=True)
def clear_of_parked(yard: Yard, machine: Machine, job: Job | Stop, start: float) -> float:
    other = yard.machines[machine.other]
    for index in range(_last_begun(yard.stops, other, start), other.stops_end):
        stop = yard.stops[index]
        start = _clear_of(yard, machine.sign, job, start, stop)
        if stop.start >= start + job.end - job.start:
            break
    return start


@portable(inline=True)
def _clear_of(yard: Yard, sign: float, job: Job | Stop, start: float, other: Job | Stop) -> float:
    """Go first if there is time to, and otherwise wait."""
    if not beyond(start + lag_behind(yard, sign, job, other), other.start + yard.tolerance):
        return start
    return max(start, other.start + lag_behind(yard, -sign, other, job))


@portable(inline=True)
def _last_begun(stops: Table, machine: Machine, time: float) -> int:
    """The machine's last stop to begin by then, or else its first."""
    low, high = int(machine.stops), int(machine.stops_end)
    while high - low > 1:
        middle = (low + high) // 2
        if stops[middle].start <= time:
            low = middle
        else:
            high = middle
    return low
