"""Makespan bounds from what can go on at once: machines, berths, feeds and room on the rail."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

from bucketwheel.core.bounds.access import SLACK, Access, Crew
from bucketwheel.core.bounds.earliest import Earliest, cargo_of
from bucketwheel.core.bounds.feeds import feeds_of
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


def capacity_bound(access: Access, starts: dict[str, float]) -> float:
    """Work that cannot start before some minute has to fit into the capacity after it."""
    instance = access.instance
    bound = 0.0
    for crew, piles in access.workloads.items():
        jobs = ((starts[pile.id], access.duration(pile)) for pile in piles)
        calendar = Calendar(crew, instance.leeway)
        bound = max(bound, calendar.finish(*_worst_backlog(jobs, len(crew))))
        # In a minute, a slower machine does only part of what the fastest would.
        if (speed := sum(1 / machine.reclaimer.pace for machine in crew)) < len(crew):
            jobs = ((starts[pile.id], pile.duration) for pile in piles if pile.by_rate)
            bound = max(bound, _finish(jobs, speed))
    if instance.berths:
        # The last turnaround at each berth may come after the end.
        stays = _stays(access, starts)
        bound = max(bound, _finish(stays, instance.berths) - instance.berth_turnaround)
    return bound


def _stays(access: Access, starts: dict[str, float]) -> Iterator[tuple[float, float]]:
    """The earliest start, and the least minutes, for which each vessel takes a berth."""
    instance = access.instance
    for vessel in instance.vessels:
        start = starts[vessel.stockpiles[0]]
        minutes = sum(map(access.duration, cargo_of(instance, vessel))) + instance.berth_turnaround
        yield (0.0, start + minutes) if vessel.berthed else (start, minutes)


def feed_bound(earliest: Earliest) -> float:
    """All coal has to come through its feeds, and the last of it is then still to be reclaimed."""
    bound = 0.0
    for feed in feeds_of(earliest.access):
        if feed.piles:
            starts = (max(0.0, earliest.stack_starts[pile.id]) for pile in feed.piles)
            jobs = zip(starts, map(feed.minutes_for, feed.piles), strict=True)
            bound = max(bound, _finish(jobs, 1) + min(map(earliest.access.duration, feed.piles)))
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
        # Only stockpiles that are there from the outset are sure to lie apart.
        own = access.workloads.get(crew, ())
        piles = [pile for pile in own if pile.start is not None and pile.stack_time is None]
        if len(crew) == 1 or gap <= 2 * SLACK or not piles:
            continue
        pads = [_WorkAlongPad([p for p in piles if p.pad == pad]) for pad in crew[0].rail.pads]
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
    def __init__(self, piles: Sequence[Stockpile]) -> None:
        self.piles = sorted(piles, key=lambda pile: pile.span)
        self.lefts = [pile.span[0] for pile in self.piles]
        self.before = [0.0]
        for pile in self.piles:
            self.before.append(self.before[-1] + pile.duration)

    def up_to(self, position: float) -> float:
        """Minutes of reclaiming to the left of a position."""
        index = bisect_right(self.lefts, position) - 1
        if index < 0:
            return 0.0
        pile = self.piles[index]
        part = min(1.0, (position - self.lefts[index]) / pile.length)
        return self.before[index] + part * pile.duration
