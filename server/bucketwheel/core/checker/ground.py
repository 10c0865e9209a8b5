"""Who holds which stretch of a pad, and when: overlaps, spacing and closures.

Each pad is swept once through time. The stockpiles on it at any moment lie apart, so a newcomer
need be held only against its two neighbours.
"""

import heapq
import math
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Violation, slack
from bucketwheel.core.model import Stockpile
from bucketwheel.core.wording import figure, quoted


class _Hold(NamedTuple):
    """A stretch of pad that a stockpile, or with none a closure, takes for a time."""

    left: float
    right: float
    since: float
    until: float
    stockpile: str = ""
    spaced: bool = False
    """It keeps the spacing towards every other stockpile."""


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    if not instance.closures and all(map(_is_settled, instance.stockpiles)):
        return
    holds: dict[str, list[_Hold]] = defaultdict(list)
    for pad, hold in _holds(evidence):
        holds[pad].append(hold)
    for pad in sorted(holds):
        ground = _Pad(pad, instance.stockpile_spacing)
        for hold in sorted(holds[pad], key=attrgetter("since", "left", "stockpile")):
            ground.clear_until(hold.since)
            yield from ground.stack(hold) if hold.stockpile else ground.close(hold)


def _is_settled(pile: Stockpile) -> bool:
    """In a valid instance, such stockpiles lie apart."""
    return pile.start is not None and pile.stack_time is None and not pile.keeps_spacing


def _holds(evidence: Evidence) -> Iterator[tuple[str, _Hold]]:
    """What lacks a place or a start of stacking breaks another rule, and is left out."""
    for pile in evidence.instance.stockpiles:
        placement = evidence.placements.get(pile.id)
        since = -math.inf if pile.stack_time is None else evidence.stack_starts.get(pile.id)
        until = evidence.ends.get(pile.id, math.inf)
        if placement and since is not None and since < until:
            left, right = pile.footprint or (placement.start, placement.start + pile.length)
            spaced = pile.start is None or pile.keeps_spacing
            yield placement.pad, _Hold(left, right, since, until, pile.id, spaced)
    for closure in evidence.instance.closures:
        right = closure.start + closure.length
        yield closure.pad, _Hold(closure.start, right, closure.start_time, closure.end_time)


class _Pad:
    """What is on one pad at the moment that the sweep has reached."""

    def __init__(self, name: str, spacing: float) -> None:
        self.name, self.spacing = name, spacing
        self.row: list[_Hold] = []  # stockpiles that lie apart, from left to right
        self.misfits: list[_Hold] = []  # the others: few, since each is a violation
        # Closures may overlap each other, so their two ends are kept in order separately.
        self.closures: list[_Hold] = []
        self.closure_rights: list[float] = []
        self.departures: list[tuple[float, _Hold]] = []

    def clear_until(self, time: float) -> None:
        while self.departures and time > -math.inf and self.departures[0][0] <= time + slack(time):
            _, hold = heapq.heappop(self.departures)
            if not hold.stockpile:
                del self.closures[bisect_left(self.closures, hold)]
                del self.closure_rights[bisect_left(self.closure_rights, hold.right)]
            elif hold in self.misfits:
                self.misfits.remove(hold)
            else:
                del self.row[bisect_left(self.row, hold)]

    def stack(self, hold: _Hold) -> Iterator[Violation]:
        place = bisect_left(self.row, hold)
        nearby = (*self.row[max(0, place - 1) : place + 1], *self.misfits)
        clashes = [clash for other in nearby if (clash := self._clash(other, hold))]
        if clashes:
            self.misfits.append(hold)
            yield min(clashes, key=lambda clash: clash.rule is Rule.SPACING)
        else:
            self.row.insert(place, hold)
        heapq.heappush(self.departures, (hold.until, hold))
        if self._is_closed(hold):
            yield self._on_closure(hold, max(self.closures, key=lambda each: _shared(each, hold)))

    def close(self, closure: _Hold) -> Iterator[Violation]:
        insort(self.closures, closure)
        insort(self.closure_rights, closure.right)
        heapq.heappush(self.departures, (closure.until, closure))
        first = max(0, bisect_left(self.row, (closure.left,)) - 1)
        for hold in (*self.row[first : bisect_left(self.row, (closure.right,))], *self.misfits):
            if _shared(hold, closure) > slack(hold.right):
                yield self._on_closure(hold, closure)

    def _is_closed(self, hold: _Hold) -> bool:
        """Of the closures that begin left of its right end, not all end left of its left end."""
        margin = slack(hold.right)
        begun = bisect_left(self.closures, (hold.right - margin,))
        return begun > bisect_right(self.closure_rights, hold.left + margin)

    def _clash(self, earlier: _Hold, later: _Hold) -> Violation | None:
        shared, margin = _shared(earlier, later), slack(later.right)
        left, right = max(earlier.left, later.left), min(earlier.right, later.right)
        if shared > margin:
            rule = Rule.OVERLAP
            fault = f"overlap on pad {quoted(self.name)}, from {figure(left)} to {figure(right)} m"
        elif (earlier.spaced or later.spaced) and -shared < self.spacing - margin:
            rule = Rule.SPACING
            fault = (
                f"lie {figure(max(0.0, -shared))} m apart on pad {quoted(self.name)}, "
                f"closer than the spacing of {figure(self.spacing)} m"
            )
        else:
            return None
        time = None if later.since == -math.inf else max(0.0, later.since)
        if time is not None:
            fault += (
                f": {quoted(later.stockpile)} is stacked from minute {figure(later.since)}, "
                f"and {quoted(earlier.stockpile)} is there {_until(earlier)}"
            )
        ids = earlier.stockpile, later.stockpile
        message = f"Stockpiles {quoted(ids[0])} and {quoted(ids[1])} {fault}."
        return Violation(rule, message, ids, time, left)

    def _on_closure(self, hold: _Hold, closure: _Hold) -> Violation:
        time = max(hold.since, closure.since)
        message = (
            f"Stockpile {quoted(hold.stockpile)} lies from {figure(hold.left)} to "
            f"{figure(hold.right)} m on pad {quoted(self.name)} at minute {figure(time)}, but "
            f"{figure(closure.left)} to {figure(closure.right)} m is closed "
            f"from minute {figure(closure.since)} {_until(closure)}."
        )
        return Violation(
            Rule.CLOSURE, message, (hold.stockpile,), time, max(hold.left, closure.left)
        )


def _shared(first: _Hold, second: _Hold) -> float:
    """The metres that both take; the distance between them, negated, if there are none."""
    return min(first.right, second.right) - max(first.left, second.left)


def _until(hold: _Hold) -> str:
    return "for good" if hold.until == math.inf else f"until minute {figure(hold.until)}"
