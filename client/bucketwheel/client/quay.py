"""When a plan leaves a vessel no berth or no shiploader."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bucketwheel.client.spans import Span, covered, length, within
from bucketwheel.v1.instance_pb2 import Berth, Instance, Vessel


class PortCall(NamedTuple):
    """A vessel at the quay."""

    vessel: Vessel
    start_time: float
    end_time: float
    """Of its last pass."""
    sail_time: float
    berth: str

    @property
    def stay(self) -> Span:
        return (0.0 if self.vessel.berthed else self.start_time), self.sail_time


class Quay:
    def __init__(self, instance: Instance, calls: Sequence[PortCall]) -> None:
        self._berths = instance.quay
        taken: dict[str, list[Span]] = defaultdict(list)
        taken[""] = [(0.0, minute) for minute in instance.berths_free_at]
        for call in calls:
            start, end = call.stay
            taken[call.berth if instance.quay else ""].append(
                (start, end + instance.berth_turnaround)
            )
        self._taken = {
            each.id: covered([(0.0, each.free_at), *taken[each.id]]) for each in instance.quay
        }
        self._outages = {
            berth.id: covered((each.start_time, each.end_time) for each in berth.outages)
            for berth in instance.quay
        }
        self._tides = {
            tide.id: sorted((each.start_time, each.end_time) for each in tide.windows)
            for tide in instance.tides
        }
        self._full = covered(taken[""], instance.berths) if instance.HasField("berths") else []
        loadings = ((0.0 if c.vessel.holds_shiploader else c.start_time, c.end_time) for c in calls)
        self._loading = covered(loadings, instance.shiploaders) if instance.shiploaders else []

    def waits(self, call: PortCall, since: float) -> tuple[float, float]:
        """From then to its first pass: the minutes with no berth, and else with no shiploader."""
        vessel, until = call.vessel, call.start_time
        no_berth = [] if vessel.berthed else self._no_berth(call, since)
        no_shiploader = [] if vessel.holds_shiploader else within(self._loading, since, until)
        either = length(covered([*no_berth, *no_shiploader])) if no_shiploader else 0.0
        return length(no_berth), max(0.0, either - length(no_berth))

    def _no_berth(self, call: PortCall, since: float) -> list[Span]:
        if not self._berths:
            return within(self._full, since, call.start_time)
        fits = set(call.vessel.fits_berths)
        barred = [
            within(covered(self._barred(berth, call, since)), since, call.start_time)
            for berth in self._berths
            if not fits or berth.id in fits
        ]
        return covered((span for spans in barred for span in spans), len(barred))

    def _barred(self, berth: Berth, call: PortCall, since: float) -> Iterator[Span]:
        """When it is taken or out of use, or the vessel could not be gone before it is."""
        yield from within(self._taken[berth.id], since, call.start_time)
        for start, end in within(self._outages[berth.id], since, math.inf):
            too_late = self._last_sailing(call.vessel, start) - (call.end_time - call.start_time)
            if too_late >= call.start_time:
                return
            yield max(since, too_late), end

    def _last_sailing(self, vessel: Vessel, limit: float) -> float:
        if not (windows := self._tides.get(vessel.tide)):
            return limit
        index = bisect_right(windows, (limit, math.inf))
        return min(limit, windows[index - 1][1]) if index else -math.inf
