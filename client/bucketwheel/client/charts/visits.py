"""The vessels at their berths."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from bucketwheel.client.delays import Stay, stays_of
from bucketwheel.client.spans import Span
from bucketwheel.client.timetable import sailings_of
from bucketwheel.v1.instance_pb2 import Instance, Window
from bucketwheel.v1.schedule_pb2 import Schedule


class Visit(NamedTuple):
    stay: Stay
    berth: int
    taken: Span
    """For how long it takes its berth: until it has sailed, and the berth has turned round."""

    @property
    def vessel(self) -> str:
        return self.stay.vessel.id

    @property
    def delay(self) -> float:
        return self.stay.delay


def visits_of(instance: Instance, schedule: Schedule) -> list[Visit]:
    """Where berths have no names, each vessel takes the one that has been free for longest.

    The first berths are then those of `berths_free_at`, in its order. With a quay, the vessels that
    have none of its berths are dealt in the same way to rows after them.
    """
    named, sailings = {berth.id: n for n, berth in enumerate(instance.quay)}, sailings_of(schedule)
    free_from = sorted((minute, berth) for berth, minute in enumerate(instance.berths_free_at))
    visits = []
    for stay in sorted(stays_of(instance, schedule), key=_berthing_time):
        start, end = _berthing_time(stay), stay.sail_time + instance.berth_turnaround
        berth = named.get(sailings.get(stay.vessel.id, ("",))[0])
        if berth is None:
            is_free = free_from and free_from[0][0] <= start + 1e-4
            berth = heapq.heappop(free_from)[1] if is_free else len(named) + len(free_from)
            heapq.heappush(free_from, (end, berth))
        visits.append(Visit(stay, berth, (start, end)))
    return visits


def idle_berths(instance: Instance, visits: list[Visit]) -> list[tuple[Span, int]]:
    """When each berth is taken with no loading: by a berthed vessel, or while it turns round."""
    free_at = instance.berths_free_at or [berth.free_at for berth in instance.quay]
    spans = [((0.0, minute), berth) for berth, minute in enumerate(free_at)]
    for stay, berth, (start, end) in visits:
        spans += [((start, stay.start_time), berth), ((stay.sail_time, end), berth)]
    return [(span, berth) for span, berth in spans if span[0] < span[1]]


def outages_of(instance: Instance, times: Span) -> list[tuple[Span, int]]:
    """Those that are in force at some of these times, each with its berth."""
    return [
        (span, n) for n, berth in enumerate(instance.quay) for span in _spans(berth.outages, times)
    ]


def tides_of(instance: Instance, times: Span) -> dict[str, list[Span]]:
    """The windows, at some of these times, of each tide that a vessel needs."""
    needed = {vessel.tide for vessel in instance.vessels}
    return {tide.id: _spans(tide.windows, times) for tide in instance.tides if tide.id in needed}


def _spans(windows: Iterable[Window], times: Span) -> list[Span]:
    spans = ((window.start_time, window.end_time) for window in windows)
    return [(start, end) for start, end in spans if start <= times[1] and end >= times[0]]


def _berthing_time(stay: Stay) -> float:
    return min(0.0, stay.start_time) if stay.vessel.berthed else stay.start_time
