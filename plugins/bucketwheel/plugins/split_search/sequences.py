"""Lists the orders in which one machine can take its contested stockpiles with few detours.

A sequence runs from its first contested pass to its last, and may take uncontested stockpiles in
between. A pass is coded as `2 * pile + inward`, and the contested piles come first.
"""

from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import compiled, inlined

from .yard import Codes, Floats, Ints

STEPS_PER_SEQUENCE = 400


class Sequences(NamedTuple):
    passes: Codes
    """One row a sequence, padded with -1."""
    taken: Ints
    """The piles of each, as bits."""
    complete: bool


def affordable_sequences(ends: Floats, contested: int, distance: float, most: int) -> Sequences:
    """All that fit a tour of at most `distance`. `ends` holds each pass's starting place."""
    passes = np.empty((most, len(ends) // 2), np.int8)
    taken = np.empty(most, np.int64)
    found, complete = _enumerate(ends, contested, distance, passes, taken)
    return Sequences(passes[:found], taken[:found], complete)


@inlined
def _least_way_home(ends: Floats, contested: int, taken: int, place: float) -> float:
    """Out to the farthest pile left and home, turning back where two below `place` overlap."""
    farthest, covered, detour = place, 0.0, 0.0
    for pile in range(contested):
        if not taken >> pile & 1:
            near, far = ends[2 * pile], ends[2 * pile + 1]
            detour += 2 * max(0.0, min(covered, far, place) - near)
            covered = max(covered, far)
            farthest = max(farthest, far)
    return 2 * farthest - place + detour


@compiled
def _enumerate(
    ends: Floats, contested: int, distance: float, passes: Codes, taken_by: Ints
) -> tuple[int, bool]:
    piles, everything = len(ends) // 2, (1 << contested) - 1
    path = np.full(piles + 1, -1)
    driven = np.zeros(piles + 1)
    depth, taken, found = 0, 0, 0
    for _ in range(STEPS_PER_SEQUENCE * len(passes)):
        path[depth] += 1
        code = path[depth]
        if code == 2 * (piles if depth else contested):
            if depth == 0:
                return found, True
            path[depth] = -1
            depth -= 1
            taken ^= 1 << (path[depth] >> 1)
            continue
        now_taken = taken | 1 << (code >> 1)
        if now_taken == taken:
            continue
        place = ends[path[depth - 1] ^ 1] if depth else 0.0
        origin, target = ends[code], ends[code ^ 1]
        so_far = driven[depth] + abs(origin - place) + abs(target - origin)
        if so_far + _least_way_home(ends, contested, now_taken, target) > distance:
            continue
        if now_taken & everything != everything:
            depth += 1
            taken, driven[depth] = now_taken, so_far
        elif found == len(passes):
            break
        else:
            for step in range(piles):
                passes[found, step] = path[step]
            taken_by[found] = now_taken
            found += 1
    return found, False
