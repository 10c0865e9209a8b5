"""What a list's vessels wait for at the quay: a berth that fits, a shiploader and the tide."""

import math
from bisect import bisect_right, insort
from collections import Counter

from bucketwheel.core import Instance, Sailing
from bucketwheel.core.quay import first_clear_sailing
from bucketwheel.toolkit.timing.limits import beyond, overrun
from bucketwheel.toolkit.timing.passes import best_lane
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.state import Cursor
from bucketwheel.toolkit.timing.stock import Setback
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard


class Quay:
    """Vessels go by their number. Each sails as early as it can among those listed before it."""

    def __init__(self, instance: Instance, yard: Yard, jobs: list[Job], cursor: Cursor) -> None:
        self.instance, self.yard, self.jobs, self.cursor = instance, yard, jobs, cursor
        vessels, self.gap = instance.vessels, instance.sailing_gap
        self.cargoes = [instance.operations.cargo(vessel) for vessel in vessels]
        self.tides = [instance.tide_of(vessel) for vessel in vessels]
        numbers = {berth.id: number for number, berth in enumerate(instance.quay)}
        self.fits = [[numbers[berth.id] for berth in instance.berths_for(v)] for v in vessels]
        self._demand = Counter(berth for fits in self.fits for berth in fits)
        self.wished_berths: dict[int, int] = {}
        self.wished_shiploaders: dict[int, int] = {}
        self.not_before: dict[int, float] = {}
        """For sailings."""
        self.sail_times = [math.inf] * len(vessels)
        self._taken = list(instance.other_sailings)
        holders = [number for number, vessel in enumerate(vessels) if vessel.holds_shiploader]
        self._shiploader_of = {number: lane for lane, number in enumerate(holders)}
        count = min(instance.shiploaders or 0, len(vessels))
        self._shiploaders = [math.inf if lane < len(holders) else 0.0 for lane in range(count)]
        self._shiploaders_before: list[float] = []
        """For each listed pass of a vessel, when its shiploader had been free."""

    def sailings(self) -> list[Sailing]:
        """Of a complete list."""
        instance = self.instance
        berths = (self.jobs[cargo[0].number].berth for cargo in self.cargoes)
        rows = zip(instance.vessels, berths, self.sail_times, strict=True)
        return [
            Sailing(vessel.id, instance.quay[berth].id if instance.quay else "", time)
            for vessel, berth, time in (rows if instance.has_sailings or self.not_before else ())
        ]

    def admit(self, number: int, start: float) -> float:
        """Choose a shiploader and a berth for its first pass, and say when that can start."""
        vessel, job = self.instance.vessels[number], self.jobs[self.cargoes[number][0].number]
        if self._shiploaders and not vessel.holds_shiploader:
            lane = self.wished_shiploaders.get(number, NONE)
            lane = best_lane(self._shiploaders, start) if lane == NONE else lane
            self._shiploader_of[number], start = lane, max(start, self._shiploaders[lane])
        if self.instance.quay and not vessel.berthed:
            wished = self.wished_berths.get(number, NONE)
            start, *_, job.wished_berth = min(
                (self._first_stay(number, b, start), self._demand[b], -self.cursor.berths[b], b)
                for b in ([wished] if wished in self.fits[number] else self.fits[number])
            )
        return start

    def _first_stay(self, number: int, berth: int, start: float) -> float:
        """If its loading took no longer than it must."""
        start = max(start, self.cursor.berths[berth])
        if not self.instance.quay[berth].outages:
            return float(start)
        tide, work = self.tides[number], sum(one.duration for one in self.cargoes[number])
        while start < math.inf:
            end = start + work
            sails = tide.first_sailing(end, overrun(end)) if tide else end
            sails = end if sails == math.inf else sails
            if (later := self._after_outage(berth, start, sails)) == start:
                break
            start = later
        return float(start)

    def _after_outage(self, berth: int, start: float, sails: float) -> float:
        """The end of the first outage that this stay runs into, or else its start."""
        outages = self.instance.quay[berth].outages
        index = bisect_right(outages, start + overrun(start), key=lambda each: each.end_time)
        is_hit = index < len(outages) and beyond(sails, outages[index].start_time)
        return outages[index].end_time if is_hit else start

    def enter(self, number: int, job: Job, *, is_last: bool) -> None:
        """One of its passes has been timed."""
        if self._shiploaders:
            lane = self._shiploader_of[number]
            self._shiploaders_before.append(self._shiploaders[lane])
            self._shiploaders[lane] = job.end if is_last else math.inf
        if is_last:
            insort(self._taken, self._sail(number, job))

    def leave(self, number: int, *, is_last: bool) -> None:
        """Take back the last `enter`."""
        if self._shiploaders:
            self._shiploaders[self._shiploader_of[number]] = self._shiploaders_before.pop()
        if is_last:
            del self._taken[bisect_right(self._taken, self.sail_times[number]) - 1]

    def _sail(self, number: int, last: Job) -> float:
        tide, pile = self.tides[number], self.yard.piles[self.cargoes[number][-1].number]
        ready = max(last.end, self.not_before.get(number, 0.0))
        time = first_clear_sailing(ready, tide, self._taken, self.gap, overrun(ready))
        if time == math.inf:
            ends = tide.windows[-1].end_time if tide and tide.windows else 0.0
            time, last.overdue = ready, last.overdue + max(ready - ends, self.gap, 1e-3)
        self.sail_times[number], last.delay = time, pile.weight * (time - pile.due)
        if self.yard.berths:
            self.cursor.berths[last.berth] = time + self.yard.turnaround
        return time

    def setback(self, number: int) -> Setback | None:
        """Only its sailing shows whether a vessel is gone before its berth's next outage."""
        if not self.instance.quay:
            return None
        first = self.jobs[self.cargoes[number][0].number]
        start = 0.0 if self.instance.vessels[number].berthed else first.start
        later = self._after_outage(first.berth, start, self.sail_times[number])
        return None if later == start else (first, later)
