"""Two reclaimers in a fixed order: the paper's recursion over their places on a grid.

A time is counted in the cells that a machine could travel in it. When a pass ends, its machine is
at one of two places, so a stage needs only a row of the other's places for each of four choices.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bucketwheel.core import (
    Bound,
    Feature,
    Finding,
    Instance,
    Run,
    Solver,
    Stockpile,
    hookimpl,
    variants,
)
from bucketwheel.toolkit import paper

MOST_CELLS = 200_000
MOST_CELLS_IN_ALL_STAGES = 4_000_000

Times = NDArray[np.float64]


class Option(NamedTuple):
    choice: int
    side: int
    origin: int
    target: int
    duration: int
    time_left: Times
    """From the end of this pass to the end of the plan, by the other machine's place."""


def declines(instance: Instance) -> str | None:
    if _cells_in_pad(instance) is None:
        return "its figures need too fine a grid; chain-labels takes any"
    return None


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    cells = _cells_in_pad(instance)
    if cells is None:
        return
    stages: list[list[Option]] = []
    for pile in reversed(instance.stockpiles):
        if run.should_stop():
            return
        stages.append(_options(instance, pile, cells, stages[-1] if stages else []))
    choices, time = _follow(stages[::-1], cells)
    yield paper.chain_schedule(instance, choices)
    # With whole figures, some optimal schedule has both machines on the grid after each pass.
    yield Bound(time * instance.pad_length / cells / instance.travel_speed)


def _cells_in_pad(instance: Instance) -> int | None:
    """The fewest that make every place and duration whole, or None if that is too many."""
    most = min(MOST_CELLS, MOST_CELLS_IN_ALL_STAGES // max(1, len(instance.stockpiles)))
    cells = 1
    for pile in instance.stockpiles:
        for metres in (*pile.span, pile.duration * instance.travel_speed):
            share = metres / instance.pad_length
            fraction = Fraction(share).limit_denominator(max(1, most))
            cells = math.lcm(cells, fraction.denominator)
            if cells > most or not math.isclose(fraction, share, rel_tol=1e-13, abs_tol=1e-15):
                return None
    return cells


def _options(instance: Instance, pile: Stockpile, cells: int, later: list[Option]) -> list[Option]:
    per_metre = cells / instance.pad_length
    left, right = (round(end * per_metre) for end in pile.span)
    duration = round(pile.duration * instance.travel_speed * per_metre)
    minima = [_range_minima(option.time_left) for option in later]
    anywhere = np.arange(cells + 1)
    options = []
    for choice, (side, rightward) in enumerate(paper.CHOICES):
        if not paper.may_take(instance, side, pile):
            continue
        origin, target = (left, right) if rightward else (right, left)
        here = np.full(cells + 1, target)
        places = (anywhere, here) if side else (here, anywhere)
        way_home = np.maximum(places[0], cells - places[1]).astype(np.float64)
        best = np.full(cells + 1, np.inf) if later else way_home
        for option, table in zip(later, minima, strict=True):
            time = abs(places[option.side] - option.origin) + option.duration
            idle = places[1 - option.side]
            low, high = np.maximum(idle - time, 0), np.minimum(idle + time, cells)
            best = np.minimum(best, time + _least_between(table, low, high))
        best[places[0] > places[1]] = np.inf
        options.append(Option(choice, side, origin, target, duration, best))
    return options


def _range_minima(values: Times) -> Times:
    """Row k holds the least of the 2**k values that begin at each index."""
    table = np.tile(values, (len(values).bit_length(), 1))
    for level in range(1, len(table)):
        half = 1 << (level - 1)
        table[level, :-half] = np.minimum(table[level - 1, :-half], table[level - 1, half:])
    return table


def _least_between(table: Times, low: NDArray[np.int64], high: NDArray[np.int64]) -> Times:
    level = np.frexp(high - low + 1)[1] - 1
    least: Times = np.minimum(table[level, low], table[level, high + 1 - (1 << level)])
    return least


def _follow(stages: list[list[Option]], cells: int) -> tuple[list[int], int]:
    """The choices that the recursion found best from the machines' homes, and their total time."""
    places, choices, elapsed = [0, cells], [], 0
    for options in stages:
        outcomes = []
        for option in options:
            time = abs(places[option.side] - option.origin) + option.duration
            idle = places[1 - option.side]
            low = max(0, idle - time)
            place = low + int(option.time_left[low : idle + time + 1].argmin())
            outcomes.append((time + option.time_left[place], time, place, option))
        _, time, place, option = min(outcomes, key=lambda outcome: outcome[0])
        places[option.side], places[1 - option.side] = option.target, place
        choices.append(option.choice)
        elapsed += time
    return choices, elapsed + max(places[0], cells - places[1])


@hookimpl
def bucketwheel_solvers() -> Iterator[Solver]:
    yield Solver(
        name="chain-grid",
        version="1.0",
        summary="Two reclaimers in a fixed order: the paper's recursion over a grid of places",
        solve=solve,
        variants=variants(reclaimers=2, decides_positions=False, fixed_order=True),
        features=frozenset({Feature.PINS, Feature.OWN_TIMES}),
        guarantee=1,
        priority=-10,
        declines=declines,
    )
