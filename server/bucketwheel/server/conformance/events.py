"""Moments that must keep least distances from each other, each as early as it can be."""

import math
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from bucketwheel.core.shifts import Shifts
from bucketwheel.server.conformance.segments import ROUNDING

ZERO = 0
"""The event of minute 0."""


class Arc(NamedTuple):
    """Event `second` is at least `lag` after event `first`."""

    first: int
    second: int
    lag: float


Choice = tuple[Arc, ...]
"""At least one of them must hold; so an empty one cannot be kept."""


class Span(NamedTuple):
    """From event `begins` until so many `minutes` after event `ends`."""

    begins: int
    ends: int
    minutes: float

    def before(self, event: int, lag: float = 0.0) -> Arc:
        return Arc(self.ends, event, self.minutes + lag)

    def over_by(self, minute: float) -> Arc:
        return self.before(ZERO, -minute)


def apart(*spans: Span) -> Choice:
    """One is over before another begins."""
    return tuple(one.before(other.begins) for one, other in permutations(spans, 2))


def overload(times: list[float], uses: Sequence[tuple[Span, float]], limit: float) -> Choice | None:
    """The ways out, if the uses add up to more than the limit at some moment from minute 0 on.

    Spans of time that meet in pairs all share a moment, so two of these must come apart.
    """
    for moment in (max(0.0, times[span.begins]) + ROUNDING for span, _ in uses):
        active = [
            (s, use) for s, use in uses if times[s.begins] <= moment < times[s.ends] + s.minutes
        ]
        if sum(use for _, use in active) > limit + ROUNDING:
            return apart(*(span for span, _ in active))
    return None


class Events:
    def __init__(self, shifts: Shifts) -> None:
        self.step, self.shifts = shifts.step, shifts
        self.earliest, self.latest = [0.0], [0.0]
        self.stepped: set[int] = set()

    def add(self, earliest: float, latest: float = math.inf, *, stepped: bool = False) -> int:
        """A `stepped` event falls on a multiple of the step, if there is one."""
        event = len(self.earliest)
        if stepped and self.step:
            self.stepped.add(event)
        self.earliest.append(self._next_time(event, earliest))
        self.latest.append(latest)
        return event

    def pushed(self, times: list[float], arcs: Sequence[Arc]) -> list[float] | None:
        """The least times from these on that keep all arcs, or None if there are none."""
        times, latest = times.copy(), self.latest
        # A chain of pushes that ends meets no stepped event twice, and no other event twice
        # between two stepped ones.
        for _ in range(len(times) * (len(self.stepped) + 1)):
            settled = True
            for first, second, lag in arcs:
                if times[second] < times[first] + lag - ROUNDING:
                    times[second], settled = self._next_time(second, times[first] + lag), False
                    if times[second] > latest[second] + ROUNDING:
                        return None
            if settled:
                return times
        return None

    def _next_time(self, event: int, time: float) -> float:
        if not (self.step and event in self.stepped):
            return time
        step, origin, since, until, later_by = self.shifts
        spells = (
            (-math.inf, since, origin),
            (since, until, origin + later_by),
            (until, math.inf, origin),
        )
        points = (
            (base + step * math.ceil((max(time, first) - ROUNDING - base) / step), last)
            for first, last, base in spells
        )
        return next((point for point, last in points if point < last), math.inf)
