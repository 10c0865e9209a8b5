"""Tries each tour of the left machine against each of the right, sieving out hopeless pairs."""

import math

from bucketwheel.toolkit import allocation_free, clearing_lag

from .interleavings import Meeting, Pair, interleave
from .timings import Timings
from .yard import LEFT, RIGHT, Floats, Ints


@allocation_free
def fill_lags(lags: Floats, first: Floats, second: Floats, pad_length: float, pace: float) -> None:
    """From each pass of one machine to each later pass of the other."""
    for one in range(len(first)):
        for other in range(len(second)):
            lags[one, other] = clearing_lag(
                first[one],
                first[one ^ 1],
                pace * abs(first[one] - first[one ^ 1]),
                pad_length - second[other],
                pad_length - second[other ^ 1],
                pace * abs(second[other] - second[other ^ 1]),
                1.0,
            )


@allocation_free
def _sieve(
    left: Timings, right: Timings, lags: Floats, tour: int, others: Ints, limit: float
) -> int:
    """Move to the front the right tours in which each pass fits before or after each left pass."""
    kept, piles = len(others), len(right.codes)
    for turn in range(piles):
        other_pile = (right.farthest + piles - turn) % piles
        for pile in range(len(left.codes) - 1, -1, -1):
            code, before = left.codes[pile, tour], kept
            if lags[LEFT, code, 2 * other_pile] == -math.inf:
                continue
            if_first, if_second = (
                limit - left.earliest[pile, tour],
                limit - left.remaining[pile, tour],
            )
            if pile == left.farthest and other_pile == right.farthest:
                if_second = -math.inf
            kept = 0
            for index in range(before):
                other = others[index]
                other_code = right.codes[other_pile, other]
                first = lags[LEFT, code, other_code] + right.remaining[other_pile, other] < if_first
                second = (
                    right.earliest[other_pile, other] + lags[RIGHT, other_code, code] < if_second
                )
                others[kept] = other
                kept += first | second
    return kept


@allocation_free
def meet_all(
    left: Timings,
    right: Timings,
    lags: Floats,
    pair: Pair,
    lefts: Ints,
    rights: Ints,
    scratch: Ints,
    best: Meeting,
) -> tuple[int, bool]:
    """Try all these pairs of tours. Returns the steps taken, and if none was cut short."""
    steps, complete = 0, True
    for tour in lefts:
        for index in range(len(rights)):
            scratch[index] = rights[index]
        kept = _sieve(left, right, lags, tour, scratch, best.limit[0])
        used, whole = interleave(left, right, lags, pair, tour, scratch[:kept], best)
        steps, complete = steps + used + len(rights) // 4, complete and whole
    return steps, complete
