"""When a vessel can have a berth and a shiploader, and when it can sail, if it queues for none."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from operator import attrgetter

from bucketwheel.core.model import Instance, Vessel
from bucketwheel.core.quay import Berth, Window, first_clear_sailing

_MOST_BERTHS, _MOST_OUTAGES, _MOST_SAILINGS, _MOST_FITS = 8, 32, 16, 8
"""Looking at only so many keeps the time near-linear, and merely weakens the bounds."""
_END_TIME = attrgetter("end_time")


class Quay:
    def __init__(self, instance: Instance, ends: Mapping[str, float]) -> None:
        """`ends` has the earliest end of loading for each berthed vessel."""
        self.instance = instance
        self.free_at = {berth.id: berth.free_at for berth in instance.quay}
        berthed = [vessel for vessel in instance.vessels if vessel.berthed]
        free_at = list(instance.berths_free_at)
        for vessel in berthed:
            # If it cannot sail at all, that is an obstacle of its own.
            sails = self.sailing(vessel, ends[vessel.id])
            free_at.append((sails if sails < math.inf else 0.0) + instance.berth_turnaround)
            if instance.quay:
                self.free_at[vessel.fits_berths[0]] = free_at[-1]
        held = [ends[vessel.id] for vessel in berthed if vessel.holds_shiploader]
        self.first_berth = min(free_at) if len(free_at) == instance.berths else 0.0
        """For a vessel that is not berthed."""
        self.first_shiploader = min(held) if len(held) == instance.shiploaders else 0.0
        """For a vessel that holds none."""
        self.can_hold_up = bool(self.first_berth or self.first_shiploader or instance.quay)

    def sailing(self, vessel: Vessel, end: float) -> float:
        """If it is loaded at `end`. Infinity if its tide has no window left."""
        instance, gap = self.instance, self.instance.sailing_gap
        first = bisect_right(instance.other_sailings, end - gap)
        others = instance.other_sailings[first : first + _MOST_SAILINGS]
        return first_clear_sailing(end, instance.tide_of(vessel), others, gap, instance.leeway)

    def first_start(self, vessel: Vessel, start: float, work: float, end: float) -> float:
        """For `work` minutes of loading, which cannot start or end sooner than given."""
        if not vessel.holds_shiploader:
            start = max(start, self.first_shiploader)
        if vessel.berthed:
            return start
        start = max(start, self.first_berth)
        if not 0 < len(vessel.fits_berths or self.instance.quay) <= _MOST_BERTHS:
            return start
        berths = self.instance.berths_for(vessel)
        return min(self._first_stay(vessel, berth, start, work, end) for berth in berths)

    def _first_stay(
        self, vessel: Vessel, berth: Berth, start: float, work: float, end: float
    ) -> float:
        """A later start sails no sooner, so an outage that is in the way has to be waited out."""
        start = max(start, self.free_at[berth.id])
        first = bisect_right(berth.outages, start, key=_END_TIME)
        for outage in berth.outages[first : first + _MOST_OUTAGES]:
            sails = self.sailing(vessel, max(end, start + work))
            if sails == math.inf or sails <= outage.start_time + self.instance.leeway:
                break
            start = outage.end_time
        return start

    def first_outage(self, vessel: Vessel) -> Window | None:
        """At the berth of a vessel that lies there from minute 0, and has to be gone by then."""
        berths = self.instance.berths_for(vessel) if vessel.berthed else []
        outages = berths[0].outages if berths else ()
        return next((each for each in outages if each.end_time > self.instance.leeway), None)


def confined_to_berths(instance: Instance) -> dict[frozenset[str], list[int]]:
    """Some parts of the quay, each with the numbers of the vessels that fit nowhere else."""
    by_fit: dict[frozenset[str], list[int]] = defaultdict(list)
    for number, vessel in enumerate(instance.vessels):
        if 0 < len(fits := frozenset(vessel.fits_berths)) < len(instance.quay):
            by_fit[fits].append(number)
    commonest = sorted(by_fit, key=lambda fits: -len(by_fit[fits]))[:_MOST_FITS]
    return {
        part: [number for fits, numbers in by_fit.items() if fits <= part for number in numbers]
        for part in commonest
    }
