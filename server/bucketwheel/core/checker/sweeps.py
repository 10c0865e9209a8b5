"""Finds, in one sweep through time, what takes the same ground or draws too much at once."""

import heapq
import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from bucketwheel.core.tolerance import rate_slack, slack

_LEFT = attrgetter("left")


class Draw(NamedTuple):
    start_time: float
    end_time: float
    stockpile: str
    rate: float


def overdraws(draws: Iterable[Draw], limit: float) -> Iterator[list[Draw]]:
    """Each time that a stacking starts and the limit is passed: all under way, the latest last."""
    under_way: list[tuple[float, Draw]] = []
    total = 0.0
    for draw in sorted(draws):
        while under_way and under_way[0][0] <= draw.start_time + slack(draw.start_time):
            total -= heapq.heappop(under_way)[1].rate
        heapq.heappush(under_way, (draw.end_time, draw))
        total += draw.rate
        if total > limit + rate_slack(limit):
            total = math.fsum(each.rate for _, each in under_way)  # a huge draw leaves rounding
            if total > limit + rate_slack(limit):
                yield sorted(each for _, each in under_way)


class Hold(NamedTuple):
    """A stretch of a pad that a stockpile, or with none a closure, takes for a time."""

    pad: str
    left: float
    right: float
    since: float
    until: float
    stockpile: str = ""
    spaced: bool = False
    """It keeps the spacing towards every other stockpile."""

    def shared_with(self, other: "Hold") -> float:
        """The metres that both take; if there are none, the distance between them, negated."""
        return min(self.right, other.right) - max(self.left, other.left)

    def overlaps(self, other: "Hold") -> bool:
        return self.shared_with(other) > slack(self.right)


def clashes(holds: Iterable[Hold], spacing: float) -> Iterator[tuple[Hold, Hold]]:
    """Two stockpiles that are too close, the earlier first; or a stockpile and its closure.

    It takes near-linear time up to any fixed number of clashes.
    """
    name, pad = None, _Pad(spacing)
    for hold in sorted(holds, key=attrgetter("pad", "since", "left", "stockpile")):
        if hold.pad != name:
            name, pad = hold.pad, _Pad(spacing)
        if hold.since > -math.inf:
            pad.clear_until(hold.since + slack(hold.since))
        yield from pad.stack(hold) if hold.stockpile else pad.close(hold)


class _Pad:
    """What is on one pad at the moment that the sweep has reached."""

    def __init__(self, spacing: float) -> None:
        self.spacing = spacing
        # These lie apart, from left to right, so a newcomer need only keep clear of two.
        self.row: list[Hold] = []
        self.misfits: list[Hold] = []
        # Closures may overlap each other, so their two ends are kept in order separately.
        self.closures: list[Hold] = []
        self.closure_rights: list[float] = []
        self.departures: list[tuple[float, Hold]] = []

    def clear_until(self, time: float) -> None:
        while self.departures and self.departures[0][0] <= time:
            _, hold = heapq.heappop(self.departures)
            if not hold.stockpile:
                del self.closures[bisect_left(self.closures, hold)]
                del self.closure_rights[bisect_left(self.closure_rights, hold.right)]
            elif hold in self.misfits:
                self.misfits.remove(hold)
            else:
                del self.row[bisect_left(self.row, hold)]

    def stack(self, hold: Hold) -> Iterator[tuple[Hold, Hold]]:
        place = bisect_left(self.row, hold)
        nearby = (*self.row[max(0, place - 1) : place + 1], *self.misfits)
        if too_close := [other for other in nearby if self._too_close(hold, other)]:
            self.misfits.append(hold)
            yield max(too_close, key=hold.shared_with), hold
        else:
            self.row.insert(place, hold)
        heapq.heappush(self.departures, (hold.until, hold))
        if self.closures and self._is_closed(hold):
            yield hold, max(self.closures, key=hold.shared_with)

    def close(self, closure: Hold) -> Iterator[tuple[Hold, Hold]]:
        insort(self.closures, closure)
        insort(self.closure_rights, closure.right)
        heapq.heappush(self.departures, (closure.until, closure))
        first = max(0, bisect_left(self.row, closure.left, key=_LEFT) - 1)
        last = bisect_left(self.row, closure.right, key=_LEFT)
        for hold in (*self.row[first:last], *self.misfits):
            if hold.overlaps(closure):
                yield hold, closure

    def _too_close(self, one: Hold, other: Hold) -> bool:
        spacing = self.spacing if one.spaced or other.spaced else 0.0
        return one.shared_with(other) + spacing > slack(one.right)

    def _is_closed(self, hold: Hold) -> bool:
        """Of the closures that begin left of its right end, not all end left of its left end."""
        margin = slack(hold.right)
        begun = bisect_left(self.closures, hold.right - margin, key=_LEFT)
        return begun > bisect_right(self.closure_rights, hold.left + margin)
