"""The vessels at their berths."""

import heapq
from typing import NamedTuple

from bucketwheel.client.charts.ground import Span
from bucketwheel.client.delays import Stay, stays_of
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule


class Visit(NamedTuple):
    stay: Stay
    berth: int
    taken: Span
    """For how long it takes its berth: longer than its loading if berthed, or by a turnaround."""

    @property
    def vessel(self) -> str:
        return self.stay.vessel.id

    @property
    def delay(self) -> float:
        return self.stay.delay


def visits_of(instance: Instance, schedule: Schedule) -> list[Visit]:
    """A schedule names no berths, so each vessel takes the one that has been free for longest.

    The first berths are those of `berths_free_at`, in its order.
    """
    free_from = sorted((minute, berth) for berth, minute in enumerate(instance.berths_free_at))
    visits = []
    for stay in sorted(stays_of(instance, schedule), key=_berthing_time):
        start, end = _berthing_time(stay), stay.end_time + instance.berth_turnaround
        is_free = free_from and free_from[0][0] <= start + 1e-4
        berth = heapq.heappop(free_from)[1] if is_free else len(free_from)
        heapq.heappush(free_from, (end, berth))
        visits.append(Visit(stay, berth, (start, end)))
    return visits


def idle_berths(instance: Instance, visits: list[Visit]) -> list[tuple[Span, int]]:
    """When each berth is taken with no loading: by a berthed vessel, or while it turns round."""
    spans = [((0.0, minute), berth) for berth, minute in enumerate(instance.berths_free_at)]
    for stay, berth, (start, end) in visits:
        spans += [((start, stay.start_time), berth), ((stay.end_time, end), berth)]
    return [(span, berth) for span, berth in spans if span[0] < span[1]]


def _berthing_time(stay: Stay) -> float:
    return min(0.0, stay.start_time) if stay.vessel.berthed else stay.start_time
