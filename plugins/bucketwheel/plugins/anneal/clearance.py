"""The earliest start of one pass, given the other machine's passes and every downtime."""

from bucketwheel.core import geometry
from bucketwheel.plugins.anneal.yard import Record, Table, Yard
from bucketwheel.toolkit.compilation import fused

clearing_lag = fused(geometry.clearing_lag)


@fused
def after_other(yard: Yard, jobs: Table, job: Record, latest: int, duration: float) -> float:
    """Walk back from the other machine's `latest` pass.

    Once one of them began before this job, those before it are too long ago to be in the way.
    """
    sign = yard.machines[job.machine].sign
    origin, target = -sign * job.origin - yard.gap, -sign * job.target - yard.gap
    start: float = job.start
    while True:
        other = jobs[latest]
        begin, end, lasting = -sign * other.origin, -sign * other.target, other.end - other.start
        if max(begin, end) > min(origin, target):
            lag = clearing_lag(begin, end, lasting, origin, target, duration, yard.speed)
            start = max(start, other.start + lag)
        if other.start <= start:
            return start
        latest = other.prior


@fused
def clear_of_downtimes(yard: Yard, job: Record, duration: float) -> float:
    machine = yard.machines[job.machine]
    start: float = job.start
    while True:
        start = _clear_of_own(yard, job, start, duration)
        cleared = start if machine.other < 0 else _clear_of_parked(yard, job, start, duration)
        if cleared == start:
            return start
        start = cleared


@fused
def _clear_of_own(yard: Yard, job: Record, start: float, duration: float) -> float:
    machine = yard.machines[job.machine]
    for index in range(_last_begun(yard.stops, machine, start), machine.stops_end):
        stop = yard.stops[index]
        arrival = start + duration + abs(job.target - stop.position) / yard.speed
        if arrival <= stop.start + yard.tolerance:
            break
        start = max(start, stop.end + abs(job.origin - stop.position) / yard.speed)
    return start


@fused
def _clear_of_parked(yard: Yard, job: Record, start: float, duration: float) -> float:
    sign, other = yard.machines[job.machine].sign, yard.machines[yard.machines[job.machine].other]
    origin, target = sign * job.origin + yard.gap, sign * job.target + yard.gap
    for index in range(_last_begun(yard.stops, other, start), other.stops_end):
        stop = yard.stops[index]
        place, lasting = sign * stop.position, stop.end - stop.start
        lead = clearing_lag(origin, target, duration, place, place, lasting, yard.speed)
        if start + lead > stop.start + yard.tolerance:
            lag = clearing_lag(-place, -place, lasting, -origin, -target, duration, yard.speed)
            start = max(start, stop.start + lag)
        if stop.start >= start + duration:
            break
    return start


@fused
def _last_begun(stops: Table, machine: Record, time: float) -> int:
    """The machine's last downtime to begin by then, or else its first."""
    low, high = int(machine.stops), int(machine.stops_end)
    while high - low > 1:
        middle = (low + high) // 2
        if stops[middle].start <= time:
            low = middle
        else:
            high = middle
    return low
