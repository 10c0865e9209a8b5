"""Tries two tours against each other, in every order of their contested passes.

The legs are chosen last. Until then a pass's delay is kept as two numbers, one to add to each
machine's way out, of which the later result counts.

A schedule run backwards in time is as good, so the left machine may be taken to turn first.
"""

import math
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import allocation_free, inlined

from .timings import Timings
from .yard import LEFT, RIGHT, Floats, Ints

STEPS_PER_PAIR = 50_000
LENGTH, OUT, BACK, BOTH = range(4)


class Meeting(NamedTuple):
    """The best pair of tours so far, written in place."""

    limit: Floats
    """One number: what a makespan must be below to count."""
    tours: Ints
    rows: Ints
    order: Ints
    """For each contested pass in turn, its side."""


class Pair(NamedTuple):
    """The two tours on trial, by side."""

    tours: Ints
    counts: Ints
    farthest: Ints
    passes: Ints
    starts: Floats
    figures: Floats
    order: Ints
    placed: Ints
    delays: Floats
    """By side, pass and way out."""
    finishes: Floats
    """The delay of each return home, by depth, side and way out."""


def new_pair(left: Timings, right: Timings) -> Pair:
    counts = np.array([left.passes.shape[1], right.passes.shape[1]])
    total = int(counts.sum())
    finishes = np.empty((total + 1, 2, 2))
    finishes[0] = [[0.0, -math.inf], [-math.inf, 0.0]]
    return Pair(
        tours=np.empty(2, np.int64),
        counts=counts,
        farthest=np.array([left.farthest, right.farthest]),
        passes=np.empty((2, total), np.int64),
        starts=np.empty((2, total)),
        figures=np.empty((2, 4)),
        order=np.empty(total, np.int64),
        placed=np.empty(2, np.int64),
        delays=np.empty((2, total, 2)),
        finishes=finishes,
    )


@inlined
def _load(pair: Pair, side: int, timings: Timings, tour: int) -> None:
    pair.tours[side] = tour
    for step in range(pair.counts[side]):
        pair.passes[side, step] = timings.passes[tour, step]
        pair.starts[side, step] = timings.starts[tour, step]
    pair.figures[side, LENGTH] = timings.length[tour]
    for figure in range(3):
        pair.figures[side, OUT + figure] = timings.least[tour, figure]


@inlined
def _may_follow(pair: Pair, lags: Floats, depth: int, side: int) -> bool:
    step, other_steps = pair.placed[side], pair.placed[1 - side]
    if step == pair.counts[side]:
        return False
    code = pair.passes[side, step]
    if side == LEFT:
        # Passes that never meet can go in either order, so only left-first is tried.
        after_right = depth > 0 and pair.order[depth - 1] == RIGHT
        return not after_right or lags[RIGHT, pair.passes[RIGHT, other_steps - 1], code] > -math.inf
    if code >> 1 == pair.farthest[RIGHT]:
        for later in range(other_steps, pair.counts[LEFT]):
            if pair.passes[LEFT, later] >> 1 == pair.farthest[LEFT]:
                return False
    return True


@inlined
def _place(pair: Pair, lags: Floats, depth: int, side: int) -> None:
    """Delay a side's next pass behind all placed ones, and pass that on to both returns."""
    other, step = 1 - side, pair.placed[side]
    code, start = pair.passes[side, step], pair.starts[side, step]
    ahead = -math.inf
    for later in range(pair.placed[other], pair.counts[other]):
        ahead = max(ahead, lags[side, code, pair.passes[other, later]] - pair.starts[other, later])
    for way in range(2):
        delay = pair.delays[side, step - 1, way] if step else pair.finishes[0, side, way]
        for earlier in range(pair.placed[other]):
            lag = lags[other, pair.passes[other, earlier], code]
            delay = max(
                delay, pair.delays[other, earlier, way] + pair.starts[other, earlier] + lag - start
            )
        pair.delays[side, step, way] = delay
        pair.finishes[depth + 1, side, way] = max(pair.finishes[depth, side, way], delay)
        pair.finishes[depth + 1, other, way] = max(
            pair.finishes[depth, other, way], delay + start + ahead
        )


@inlined
def _least_makespan(pair: Pair, depth: int) -> float:
    """Each term takes the legs that suit it best, so this is a bound."""
    least = 0.0
    for side in range(2):
        own = pair.figures[side, BOTH] + pair.finishes[depth, side, side]
        behind = pair.figures[1 - side, OUT] + pair.finishes[depth, side, 1 - side]
        least = max(least, pair.figures[side, LENGTH] + max(own, behind + pair.figures[side, BACK]))
    return least


@allocation_free
def _choose_legs(left: Timings, right: Timings, pair: Pair, best: Meeting) -> int:
    """Record the best legs for a whole order, if any beat the limit. Returns the rows tried."""
    finish, ways = pair.finishes[-1], right.legs
    left_length, right_length = pair.figures[LEFT, LENGTH], pair.figures[RIGHT, LENGTH]
    first, last = left.rows[pair.tours[LEFT]]
    other, end = right.rows[pair.tours[RIGHT]]
    for row in range(first, last):
        out, back = left.legs[row, 0], left.legs[row, 1]
        # A right row that is too slow here stays so for later left rows, which go out longer.
        while other < end:
            right_delay = max(out + finish[RIGHT, LEFT], ways[other, 0] + finish[RIGHT, RIGHT])
            right_home = right_delay + right_length + ways[other, 1]
            if right_home < best.limit[0]:
                left_delay = max(out + finish[LEFT, LEFT], ways[other, 0] + finish[LEFT, RIGHT])
                makespan = max(right_home, left_delay + left_length + back)
                if makespan >= best.limit[0]:
                    break  # later right rows only delay the left machine more
                best.limit[0] = makespan
                best.rows[LEFT], best.rows[RIGHT] = row, other
                best.tours[LEFT], best.tours[RIGHT] = pair.tours[LEFT], pair.tours[RIGHT]
                for depth in range(len(pair.order)):
                    best.order[depth] = pair.order[depth]
            else:
                other += 1
    return int(last - first)


@allocation_free
def interleave(
    left: Timings, right: Timings, lags: Floats, pair: Pair, tour: int, others: Ints, best: Meeting
) -> tuple[int, bool]:
    """Try one left tour against some right ones. Returns the steps, and if none was cut short."""
    _load(pair, LEFT, left, tour)
    steps = 0
    for other in others:
        _load(pair, RIGHT, right, other)
        depth, last_step = 0, steps + STEPS_PER_PAIR
        pair.order[0], pair.placed[LEFT], pair.placed[RIGHT] = -1, 0, 0
        while depth >= 0:
            steps += 1
            pair.order[depth] += 1
            side = pair.order[depth]
            if steps > last_step:
                return steps, False
            if side > RIGHT:
                depth -= 1
                if depth >= 0:
                    pair.placed[pair.order[depth]] -= 1
            elif _may_follow(pair, lags, depth, side):
                _place(pair, lags, depth, side)
                if _least_makespan(pair, depth + 1) >= best.limit[0]:
                    continue
                if depth + 1 == len(pair.order):
                    steps += _choose_legs(left, right, pair, best) // 8
                else:
                    pair.placed[side] += 1
                    depth += 1
                    pair.order[depth] = -1
    return steps, True
