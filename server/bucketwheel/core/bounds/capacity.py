"""Makespan bounds from what can go on at once: machines, berths, feeds and room on the rail."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

from bucketwheel.core.bounds.access import SLACK, Access, Crew, is_partial
from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.core.bounds.feeds import feeds_of
from bucketwheel.core.bounds.holds import was_there
from bucketwheel.core.bounds.quay import confined_to_berths
from bucketwheel.core.model import Stockpile


class Calendar:
    """How much time some machines have for moving: one that is down stands still."""

    def __init__(self, crew: Crew, leeway: float) -> None:
        self.size, self.leeway = len(crew), leeway
        self.changes = sorted(
            change
            for machine in crew
            for downtime in machine.reclaimer.downtimes
            for change in ((downtime.start_time, -1), (downtime.end_time, 1))
        )

    def finish(self, start: float, minutes: float) -> float:
        """When, at the earliest, they have moved for so many minutes between them."""
        working = self.size
        for time, change in self.changes:
            available = working * max(0.0, time - start)
            if minutes <= available + self.size * self.leeway:
                return min(start + minutes / max(1, working), max(start, time))
            minutes -= available
            start, working = max(start, time), working + change
        return start + minutes / working


def capacity_bound(earliest: Earliest) -> float:
    """Work that cannot start before some minute has to fit into the capacity after it."""
    instance, starts, minutes = earliest.instance, earliest.starts, earliest.access.minutes
    bound = 0.0
    for crew, work in earliest.access.confined.items():
        jobs = ((starts[each.number], minutes[each.number]) for each in work)
        calendar = Calendar(crew, instance.leeway)
        bound = max(bound, calendar.finish(*_worst_backlog(jobs, len(crew))))
        # In a minute, a slower machine does only part of what the fastest would.
        speed = sum(1 / each.reclaimer.pace for each in crew if not each.reclaimer.stacks_only)
        if 0 < speed < len(crew):
            by_rate = (x for x in work if not x.delivery and (x.pile.by_rate or x.pile.dedicated))
            bound = max(bound, _finish(((starts[x.number], x.duration) for x in by_rate), speed))
    return max(bound, _quay_bound(earliest))


def _quay_bound(earliest: Earliest) -> float:
    instance, turnaround = earliest.instance, earliest.instance.berth_turnaround
    loadings, stays, bounds = [], [], [0.0]
    for vessel in instance.vessels if instance.berths or instance.shiploaders else ():
        cargo = instance.operations.cargo(vessel)
        start = earliest.start(cargo[0])
        work = sum(earliest.access.minutes[each.number] for each in cargo)
        loadings.append((0.0, start + work) if vessel.holds_shiploader else (start, work))
        stay = work + turnaround
        stays.append((0.0, start + stay) if vessel.berthed else (start, stay))
    if instance.shiploaders:
        bounds.append(_finish(loadings, instance.shiploaders))
    if instance.berths:
        # The last turnaround at each berth may come after the end.
        bounds.append(_finish(stays, instance.berths) - turnaround)
    for berths, numbers in confined_to_berths(instance).items():
        bounds.append(_finish((stays[number] for number in numbers), len(berths)) - turnaround)
    return max(bounds)


def feed_bound(earliest: Earliest) -> float:
    """All coal has to come through its feeds, and the last of it is then still to be reclaimed,
    unless it stays on a dedicated stockpile."""
    bound, access = 0.0, earliest.access
    for feed in feeds_of(access):
        jobs = [(max(0.0, earliest.stack_starts[p.id]), feed.minutes_for(p)) for p in feed.piles]
        jobs += [(earliest.start(each), 60 * each.tonnes / feed.rate) for each in feed.deliveries]
        if piles := [*feed.piles, *(each.pile for each in feed.deliveries)]:
            rest = min(0.0 if pile.dedicated else access.duration(pile) for pile in piles)
            bound = max(bound, _finish(jobs, 1) + rest)
    return bound


def _finish(jobs: Iterable[tuple[float, float]], capacity: float) -> float:
    start, minutes = _worst_backlog(jobs, capacity)
    return start + minutes / capacity


def _worst_backlog(jobs: Iterable[tuple[float, float]], capacity: float) -> tuple[float, float]:
    """Of (earliest start, minutes) jobs: the start and the work from then on that ends latest."""
    worst, latest, backlog = (0.0, 0.0), 0.0, 0.0
    for start, minutes in sorted(jobs, reverse=True):
        backlog += minutes
        if start + backlog / capacity > latest:
            worst, latest = (start, backlog), start + backlog / capacity
    return worst


def narrow_stretch_bound(access: Access) -> float:
    """A stretch as wide as the safety gap holds one machine, so its minutes of work add up."""
    instance = access.instance
    gap, bound = instance.safety_gap, 0.0
    for crew in access.crews:
        if len(crew) == 1 or gap <= 2 * SLACK:
            continue
        work_on: dict[str, float] = defaultdict(float)
        for each in access.confined.get(crew, ()):
            if each.pile.start is not None and was_there(each.pile) and not is_partial(each):
                work_on[each.pile.id] += each.duration
        piles = [instance.stockpile_by_id[name] for name in work_on]
        pads = [
            _WorkAlongPad([p for p in piles if p.pad == pad], work_on) for pad in crew[0].rail.pads
        ]
        width = gap - 2 * SLACK
        for low in {edge for pile in piles for edge in (pile.span[0], pile.span[1] - width)}:
            work = sum(pad.up_to(low + width) - pad.up_to(low) for pad in pads)
            if work > 0:
                way = min(max(0.0, low - x, x - low - width) for x in _positions(crew))
                bound = max(bound, way / instance.travel_speed + work)
    return bound


def _positions(crew: Crew) -> list[float]:
    return [machine.reclaimer.position for machine in crew]


class _WorkAlongPad:
    def __init__(self, piles: Sequence[Stockpile], minutes: Mapping[str, float]) -> None:
        self.piles = sorted(piles, key=lambda pile: pile.span)
        self.lefts = [pile.span[0] for pile in self.piles]
        self.minutes = [minutes[pile.id] for pile in self.piles]
        self.before = list(accumulate(self.minutes, initial=0.0))

    def up_to(self, position: float) -> float:
        """Minutes of work to the left of a position."""
        index = bisect_right(self.lefts, position) - 1
        if index < 0:
            return 0.0
        pile = self.piles[index]
        part = min(1.0, (position - self.lefts[index]) / pile.length)
        return self.before[index] + part * self.minutes[index]
