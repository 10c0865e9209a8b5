"""How late vessels must end, in sum, when they share a resource that serves only a few at once."""

import heapq
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from bucketwheel.core.bounds.capacity import Calendar
from bucketwheel.core.model import Instance
from bucketwheel.core.quay import Tide


class Visit(NamedTuple):
    """What one vessel needs of the resource."""

    start: float
    work: float
    tail: float
    """Minutes of loading that follow the last of this work."""
    vessel: int


class Queue(NamedTuple):
    vessels: Collection[int]
    ends: float
    """The least sum of the times at which they leave."""


def pooled_queues(visits: Sequence[Visit], capacity: int) -> Iterator[Queue]:
    """Strong in heavy traffic: pool the capacity into one fast server that may switch at will."""
    for spell in _busy_spells(sorted(visits), capacity):
        if len(spell) > capacity:
            # Least remaining work first minimises the sum of the ends, and least total work first
            # the sum of the mean busy times. A vessel is really served by one machine at a time,
            # so it ends at least half its work after its mean busy time.
            # Both always hold; the first is the stronger for one server, the second for several.
            ends, middles = _serve(spell, capacity, by_remaining=capacity == 1)
            least = ends if capacity == 1 else middles + sum(visit.work for visit in spell) / 2
            yield Queue([visit.vessel for visit in spell], least + sum(v.tail for v in spell))


class Use(NamedTuple):
    """A steady use of part of a resource that many share at once: ground, or a feed."""

    start: float
    """The earliest."""
    minutes: float
    share: float
    tail: float
    """Minutes of loading that follow it."""


def shared_queues(uses: Mapping[int, Sequence[Use]]) -> Iterator[Queue]:
    """`uses` is by vessel. Least total work first minimises the sum of the mean busy times.

    A vessel ends at least half a use, and its tail, after the middle of that use. The same then
    holds for the mean over its uses.
    """
    visits = []
    for vessel, own in uses.items():
        work = sum(use.minutes * use.share for use in own)
        tail = sum(use.minutes * use.share * (use.minutes / 2 + use.tail) for use in own) / work
        visits.append(Visit(min(use.start for use in own), work, tail, vessel))
    for spell in _busy_spells(sorted(visits), 1):
        _, middles = _serve(spell, 1, by_remaining=False)
        yield Queue([visit.vessel for visit in spell], middles + sum(v.tail for v in spell))


def _busy_spells(visits: Sequence[Visit], capacity: int) -> list[list[Visit]]:
    spells: list[list[Visit]] = []
    free = -math.inf
    for visit in visits:
        if visit.start >= free:
            spells.append([])
        spells[-1].append(visit)
        free = max(free, visit.start) + visit.work / capacity
    return spells


def _serve(spell: Sequence[Visit], speed: int, *, by_remaining: bool) -> tuple[float, float]:
    """The sum of the ends and the sum of the mean busy times, under one of the two rules."""
    waiting: list[tuple[float, float, float]] = []  # priority, minutes left, minutes in all
    ends = middles = 0.0
    next_starts = [*(visit.start for visit in spell[1:]), math.inf]
    for visit, next_start in zip(spell, next_starts, strict=True):
        now, minutes = visit.start, visit.work / speed
        heapq.heappush(waiting, (minutes, minutes, minutes))
        while waiting and now < next_start:
            _, left, whole = heapq.heappop(waiting)
            served = min(left, next_start - now)
            middles += (now + served / 2) * served / whole
            if served < left:
                now, left = next_start, left - served
                heapq.heappush(waiting, (left if by_remaining else whole, left, whole))
            else:
                now += served
                ends += now
    return ends, middles


def overloads(
    runs: Sequence[Visit], capacity: int, calendar: Calendar | None = None
) -> Iterator[Queue]:
    """Strong in light traffic. Each run is when its vessel would be served if it never waited.

    Each minute of its run in which a vessel is not served makes it end a minute later. So whenever
    more runs coincide than can be served, the surplus waits.
    """
    changes, working = (calendar.changes, calendar.size) if calendar else ([], capacity)
    leeway = calendar.leeway if calendar else 0.0
    events: list[tuple[float, int, Visit | None]] = [
        (time + leeway * (change < 0), change, None) for time, change in changes
    ]
    events += [event for r in runs for event in ((r.start, 1, r), (r.start + r.work, -1, r))]
    events.sort(key=lambda event: (event[0], -event[1]))
    members: list[int] = []
    newcomers: set[Visit] = set()  # under way, and not yet in the queue
    ends, before, under_way = 0.0, 0.0, 0
    for time, change, run in events:
        surplus = under_way - min(capacity, working)
        if surplus > 0 and time > before:
            if members and under_way == len(newcomers):
                yield Queue(members, ends)
                members, ends = [], 0.0
            members += [r.vessel for r in newcomers]
            ends += surplus * (time - before) + sum(r.start + r.work + r.tail for r in newcomers)
            newcomers.clear()
        before = time
        if run is None:
            working += change
        else:
            under_way += change
            (newcomers.add if change > 0 else newcomers.discard)(run)
    if members:
        yield Queue(members, ends)


def sailing_queues(
    instance: Instance, visits: Sequence[Visit], tide: Tide | None
) -> Iterator[Queue]:
    """Few vessels can sail on one tide. Each visit starts at its floor, and its work is its stay.

    Whichever vessel it is, the k-th to sail does so no sooner than the k-th floor, and a gap after
    the one before. Of one more than there are berths, two use the same, a whole stay apart.
    """
    berths, stay = instance.berths or len(visits), min((v.work for v in visits), default=0.0)
    members: list[int] = []
    times: list[float] = []
    for floor, _, _, vessel in sorted(visits):
        time = times[-1] + instance.sailing_gap if times else floor
        if len(times) >= berths:
            time = max(time, times[-berths] + stay)
        if times and floor >= max(time, times[-1] + stay):
            yield Queue(members, sum(times))
            members, times = [], []
        time = max(time, floor)
        if tide and (on_tide := tide.first_sailing(time, instance.leeway)) < math.inf:
            time = on_tide
        members.append(vessel)
        times.append(time)
    yield Queue(members, sum(times))


def supply_queue(
    demands: Sequence[Visit], supply: Sequence[tuple[float, float]]
) -> Iterator[Queue]:
    """The work of each demand is tonnes, and `supply` has the tonnes that have come by each time.

    By any time, no more demands have been met than the smallest that are due and fit the supply.
    """
    events = [(time, 0.0, tonnes) for time, tonnes in supply]
    events += [(demand.start, demand.work, 0.0) for demand in demands]
    met: list[float] = []  # negated, so that the largest comes first
    unmet: list[float] = []
    come = drawn = starts = 0.0
    for time, wanted, tonnes in sorted(events):
        come = max(come, tonnes)
        if wanted:
            largest = -heapq.heappushpop(met, -wanted)
            drawn += wanted - largest
            heapq.heappush(unmet, largest)
        while unmet and drawn + unmet[0] <= come:
            drawn, starts = drawn + unmet[0], starts + time
            heapq.heappush(met, -heapq.heappop(unmet))
    yield Queue([each.vessel for each in demands], starts + sum(each.tail for each in demands))
