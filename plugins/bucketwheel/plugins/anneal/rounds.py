"""The rounds of cooling: ever longer, so that some round suits whatever the time limit is.

No one setting suits every yard, so each round draws its own. The figures were tuned on generated
instances.
"""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from bucketwheel.toolkit import Yard

FIRST_PER_PILE, FIRST_AT_MOST, GROWTH = 50, 20_000, 1.08
"""Iterations in the first round, and the factor from each round to the next."""


class Style(NamedTuple):
    """Each field is one of `state.Status`."""

    fine: float
    """The cost of being overdue. It is finite, so that a search can cross such plans."""
    spread: float
    """The weight of the machines' mean finish, as against the last one's."""
    by_time: float
    """The share of moves among passes that are close in time, rather than in place."""
    reassigning: float
    """The share of moves after which the passes involved take the machine that is sooner."""
    resorts: bool
    """Whether the list is kept sorted by time. If not, each vessel's passes stay together."""
    window_start: int
    window_size: int
    """Moves keep within this many ranks."""


class Stage(NamedTuple):
    iterations: int
    hot: float
    cold: float
    from_best: bool
    """Otherwise it goes on from where the last stage ended."""
    style: Style


def stages(yard: Yard, rng: Random) -> Iterator[Stage]:
    size = len(yard.piles)
    unit = 1 / yard.vessels if yard.minimises_delay else 1.0
    work = unit * float(yard.piles["duration"].mean())
    cold = min(work, unit * yard.pad_length / size / yard.speed or work) / 100
    length = float(min(FIRST_PER_PILE * size, FIRST_AT_MOST))
    while True:
        # A plan may melt only if the round is long enough to rebuild it.
        affordable = min(1.0, length / size**2)
        melts = rng.random() < 0.75 * affordable
        hot = work * affordable * _between(rng, 0.3 if _is_timed(yard) else 0.05, 1.5)
        hot = hot if melts else _between(rng, cold, hot)
        from_best = not melts or rng.random() < 0.3
        yield from _round(length, hot, cold, from_best, _style(yard, rng, work))
        # Delays far apart in time hardly affect each other, so each stretch can be bettered alone.
        spare = length / 2 if yard.minimises_delay else 0.0
        while spare > 0:
            width = min(size, round(_between(rng, 6, 24)))
            start = min(max(0, rng.randint(-width // 2, size - width // 2)), size - width)
            style = _style(yard, rng, work)._replace(window_start=start, window_size=width)
            hot = work * _between(rng, 0.01, 1.0)
            yield from _round(FIRST_PER_PILE * width, hot, cold, True, style)
            spare -= FIRST_PER_PILE * width
        length *= GROWTH


def _round(length: float, hot: float, cold: float, from_best: bool, style: Style) -> list[Stage]:
    """One stage settles who does what and when, and a colder one trims the travel."""
    warm = max(hot / 15, min(hot, cold))
    return [
        Stage(math.ceil(0.7 * length), hot, warm, from_best, style),
        Stage(math.ceil(0.3 * length), warm, min(warm, cold), False, style),
    ]


def _style(yard: Yard, rng: Random, work: float) -> Style:
    is_timed = _is_timed(yard)
    spread = 0.0 if yard.fixed_order else rng.uniform(0.45, 0.95)
    return Style(
        fine=work * _between(rng, 0.5, 10),
        spread=1e-5 / yard.vessels if yard.minimises_delay else spread,
        by_time=0.9 if is_timed else 0.2,
        reassigning=rng.uniform(0, 0.7 if yard.vessels else 0.2),
        resorts=not yard.fixed_order and (not is_timed or rng.random() < 0.25),
        window_start=0,
        window_size=len(yard.piles),
    )


def _is_timed(yard: Yard) -> bool:
    """Whether the clock, more than the lie of the yard, decides what is best done next."""
    return yard.minimises_delay or bool(yard.piles["release"].any())


def _between(rng: Random, low: float, high: float) -> float:
    """Evenly on a logarithmic scale."""
    return low * math.pow(high / low, rng.random())
