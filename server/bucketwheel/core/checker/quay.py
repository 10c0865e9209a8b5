"""Where vessels lie and when they leave: berths, shiploaders, tides and sailings."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Vessel
from bucketwheel.core.quay import Berth, Tide
from bucketwheel.core.tolerance import slack
from bucketwheel.core.wording import figure, listed, quoted

_END_TIME = attrgetter("end_time")


class _Use(NamedTuple):
    start: float
    """Minus infinity if it has begun by minute 0."""
    end: float
    vessel: str


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    vessels = [vessel for vessel in instance.vessels if vessel.id in evidence.loadings]
    if instance.quay:
        yield from _named_berths(evidence, vessels)
    elif instance.berths is not None:
        stays = (_stay(evidence, vessel) for vessel in vessels)
        for crowd in _crowds(stays, instance.berths, instance.berths_free_at):
            yield _no_berth(evidence, "no berth is free", "one", *crowd)
    if instance.shiploaders is not None:
        yield from _shiploaders(evidence, vessels, instance.shiploaders)
    tides = {tide.id: tide for tide in instance.tides}
    for vessel in vessels if tides or evidence.schedule.sailings else ():
        yield from _sailing(evidence, vessel, tides.get(vessel.tide or ""))
    if instance.sailing_gap:
        yield from _sailing_gaps(evidence)


def _stay(evidence: Evidence, vessel: Vessel) -> _Use:
    """With its turnaround."""
    _, start, end, _ = evidence.loadings[vessel.id]
    end = max(end, evidence.sail_times[vessel.id]) + evidence.instance.berth_turnaround
    return _Use(-math.inf if vessel.berthed else start, end, vessel.id)


def _crowds(
    uses: Iterable[_Use], capacity: int, taken_until: Iterable[float] = ()
) -> Iterator[tuple[str, float, str]]:
    """Each vessel that finds all taken; when the first is free, and who holds that one if any."""
    taken = sorted((free_at, "") for free_at in taken_until)
    for start, end, vessel in sorted(uses):
        while taken and start > -math.inf and taken[0][0] <= start + slack(start):
            heapq.heappop(taken)
        if len(taken) >= capacity:
            yield vessel, *taken[0]
        heapq.heappush(taken, (end, vessel))


def _named_berths(evidence: Evidence, vessels: list[Vessel]) -> Iterator[Violation]:
    guests: dict[str, list[Vessel]] = {berth.id: [] for berth in evidence.instance.quay}
    for vessel in vessels:
        berth, name = evidence.berths.get(vessel.id), f"Vessel {quoted(vessel.id)}"
        start = evidence.loadings[vessel.id].start_time
        if berth is None:
            message = f"{name} has no berth: with a quay, its loading must name one."
            yield Violation(Rule.BERTH_FIT, message, (vessel.id,), start)
            continue
        guests[berth].append(vessel)
        if vessel.fits_berths and berth not in vessel.fits_berths:
            fits = listed([quoted(each) for each in vessel.fits_berths])
            message = f"{name} lies at berth {quoted(berth)}, but fits only {fits}."
            yield Violation(Rule.BERTH_FIT, message, (vessel.id, berth), start)
    for place in evidence.instance.quay:
        stays = (_stay(evidence, vessel) for vessel in guests[place.id])
        for crowd in _crowds(stays, 1, [place.free_at] if place.free_at else []):
            yield _no_berth(evidence, f"berth {quoted(place.id)} is not free", "it", *crowd)
        for vessel in guests[place.id]:
            yield from _outages(evidence, vessel, place)


def _no_berth(
    evidence: Evidence, lack: str, which: str, vessel: str, free_at: float, other: str
) -> Violation:
    start = evidence.loadings[vessel].start_time
    holder = f"{quoted(other)} holds {which}" if other else f"{which} is turning round"
    turnaround = ", with its turnaround" if other and evidence.instance.berth_turnaround else ""
    return Violation(
        Rule.BERTHS,
        f"Vessel {quoted(vessel)} starts loading at minute {figure(start)}, but {lack}: "
        f"{holder} until minute {figure(free_at)}{turnaround}.",
        (vessel, other) if other else (vessel,),
        start,
    )


def _outages(evidence: Evidence, vessel: Vessel, berth: Berth) -> Iterator[Violation]:
    _, start, end, _ = evidence.loadings[vessel.id]
    start, end = 0.0 if vessel.berthed else start, max(end, evidence.sail_times[vessel.id])
    index = bisect_right(berth.outages, start + slack(start), key=_END_TIME)
    for since, until in berth.outages[index : index + 1]:
        if end > since + slack(end):
            message = (
                f"Vessel {quoted(vessel.id)} lies at berth {quoted(berth.id)} from minute "
                f"{figure(start)} to minute {figure(end)}, but that is out of use from minute "
                f"{figure(since)} to minute {figure(until)}."
            )
            yield Violation(Rule.BERTH_OUTAGE, message, (vessel.id, berth.id), max(start, since))


def _shiploaders(evidence: Evidence, vessels: list[Vessel], count: int) -> Iterator[Violation]:
    loadings = ((vessel, evidence.loadings[vessel.id]) for vessel in vessels)
    uses = (
        _Use(-math.inf if vessel.holds_shiploader else start, end, name)
        for vessel, (name, start, end, _) in loadings
    )
    for name, free_at, other in _crowds(uses, count):
        start = evidence.loadings[name].start_time
        message = (
            f"Vessel {quoted(name)} starts loading at minute {figure(start)}, but no shiploader "
            f"is free: {quoted(other)} holds one until minute {figure(free_at)}."
        )
        yield Violation(Rule.SHIPLOADERS, message, (name, other), start)


def _sailing(evidence: Evidence, vessel: Vessel, tide: Tide | None) -> Iterator[Violation]:
    time, end = evidence.sail_times[vessel.id], evidence.loadings[vessel.id].end_time
    sails = f"Vessel {quoted(vessel.id)} sails at minute {figure(time)}"
    if time < end - slack(end):
        message = f"{sails}, but is loaded until minute {figure(end)}."
        yield Violation(Rule.SAIL_TIME, message, (vessel.id,), time)
    if tide is None:
        return
    index = bisect_left(tide.windows, time - slack(time), key=_END_TIME)
    if index == len(tide.windows):
        message = f"{sails}, but the table of tide {quoted(tide.id)} has ended by then."
    elif (opens := tide.windows[index].start_time) > time + slack(time):
        message = f"{sails}, but tide {quoted(tide.id)} next serves at minute {figure(opens)}."
    else:
        return
    yield Violation(Rule.TIDE, message, (vessel.id, tide.id), time)


def _sailing_gaps(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    sailings = [(time, vessel) for vessel, time in evidence.sail_times.items()]
    sailings += [(time, "") for time in instance.other_sailings]
    for (earlier, one), (later, other) in pairwise(sorted(sailings)):
        if (one or other) and later - earlier < instance.sailing_gap - slack(later):
            first = f"Vessel {quoted(one)}" if one else "Another vessel"
            message = (
                f"{first} sails at minute {figure(earlier)} and "
                f"{quoted(other) if other else 'another'} at minute {figure(later)}, "
                f"within the sailing_gap of {figure(instance.sailing_gap)} min."
            )
            yield Violation(Rule.SAILING_GAP, message, tuple(filter(None, (other, one))), later)
