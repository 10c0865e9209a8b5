"""The vessels at their berths."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import count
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

    A berthed one may have its number. The first other berths are those of `berths_free_at`, in its
    order. With a quay, the vessels that have none of its berths are dealt to rows after them.
    """
    named, sailings = {berth.id: n for n, berth in enumerate(instance.quay)}, sailings_of(schedule)
    numbered, unused = _numbered(instance), _unused_berths(instance)
    free_from = sorted((minute, next(unused)) for minute in instance.berths_free_at)
    visits = []
    for stay in sorted(stays_of(instance, schedule), key=_berthing_time):
        start, end = _berthing_time(stay), stay.sail_time + instance.berth_turnaround
        berth = named.get(sailings.get(stay.vessel.id, ("",))[0])
        if berth is None:
            if (berth := numbered.get(stay.vessel.id)) is None:
                is_free = free_from and free_from[0][0] <= start + 1e-4
                berth = heapq.heappop(free_from)[1] if is_free else next(unused)
            heapq.heappush(free_from, (end, berth))
        visits.append(Visit(stay, berth, (start, end)))
    return visits


def idle_berths(instance: Instance, visits: list[Visit]) -> list[tuple[Span, int]]:
    """When each berth is taken with no loading: by a berthed vessel, or while it turns round."""
    free_at = instance.berths_free_at or [berth.free_at for berth in instance.quay]
    rows = _unused_berths(instance) if instance.berths_free_at else count()
    spans = [((0.0, minute), berth) for minute, berth in zip(free_at, rows, strict=False)]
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


def _numbered(instance: Instance) -> dict[str, int]:
    """No two share a row, and a wild number is not worth as many empty ones."""
    most = 0 if instance.quay else instance.berths or 256
    berthed = (each for each in instance.vessels if each.berthed)
    rows = {each.berth_number - 1: each.id for each in berthed if 0 < each.berth_number <= most}
    return {vessel: row for row, vessel in rows.items()}


def _unused_berths(instance: Instance) -> Iterator[int]:
    taken = set(_numbered(instance).values())
    return (row for row in count(len(instance.quay)) if row not in taken)


def _spans(windows: Iterable[Window], times: Span) -> list[Span]:
    spans = ((window.start_time, window.end_time) for window in windows)
    return [(start, end) for start, end in spans if start <= times[1] and end >= times[0]]


def _berthing_time(stay: Stay) -> float:
    return min(0.0, stay.start_time) if stay.vessel.berthed else stay.start_time
