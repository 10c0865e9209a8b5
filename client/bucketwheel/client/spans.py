"""Stretches of time, and amounts that come and go with them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate, pairwise
from operator import itemgetter

Span = tuple[float, float]


def is_sane(*figures: float) -> bool:
    """False for NaN, infinity and sizes that would overflow in a sum or on the way to a page."""
    for figure in figures:  # noqa: SIM110 - it is asked of every move, and `all` takes twice as long
        if not abs(figure) < 1e12:
            return False
    return True


def running_total(spans: Iterable[tuple[float, float, float]]) -> list[tuple[float, float]]:
    """From starts, ends and amounts: each minute at which the total changes, and the new total."""
    changes: dict[float, float] = {}
    for start, end, amount in spans:
        if end > start:
            # Rounded, so that what starts as another thing ends never seems to overlap it.
            for minute, change in ((round(start, 4), amount), (round(end, 4), -amount)):
                changes[minute] = changes.get(minute, 0.0) + change
    minutes = sorted(changes)
    return list(zip(minutes, accumulate(changes[minute] for minute in minutes), strict=True))


def covered(spans: Iterable[Span], depth: int = 1) -> list[Span]:
    """When at least so many of them hold at once: in order, and without overlap."""
    steps = running_total((*span, 1.0) for span in spans)
    return [(start, end) for (start, count), (end, _) in pairwise(steps) if count >= depth]


def within(spans: list[Span], start: float, end: float) -> list[Span]:
    """What lies between two minutes, of spans that are in order and do not overlap."""
    first = bisect_right(spans, start, key=itemgetter(1))
    some = spans[first : bisect_left(spans, end, key=itemgetter(0))] if start < end else []
    return [(max(since, start), min(until, end)) for since, until in some]


def length(spans: Iterable[Span]) -> float:
    return sum(end - start for start, end in spans)
