"""When two machines on one rail are in each other's way.

A pass is a straight segment in the time-position plane; a start, a downtime and a return home are
segments that do not move. Routes around a set of segments exist exactly when each leaves the other
machine room on the rail, and every pair of points of a left and a right segment satisfies
`left + gap - right <= travel_speed * |difference in time|`.

Two segments that can break this need an order. It is always the order of their *turning times*,
at which each is nearest to the other machine's end of the rail, so sorting a schedule by turning
time gives a sequence in which every lag points forward.
"""

import math

from bucketwheel.core.model import Instance, Rail

TOUCHING = 1e-9
"""Metres of overlap that are only the rounding of decimal data."""


def clearing_lag(
    first_from: float,
    first_to: float,
    first_duration: float,
    second_from: float,
    second_to: float,
    second_duration: float,
    speed: float,
) -> float:
    """The least time from the start of a left segment to that of a right one which comes second.

    Add the safety gap to the left segment's positions beforehand. When the right machine goes
    first, negate all four positions. The lag may be negative, and is minus infinity if the two
    never meet. This takes plain numbers so that numba can compile it as it stands.
    """
    highest, lowest = max(first_from, first_to), min(second_from, second_to)
    if highest - lowest <= TOUCHING:
        return -math.inf
    if first_to >= second_from:
        return first_duration + (first_to - second_from) / speed
    # The second must reach each shared place after the first has left it. That margin is linear in
    # the place, so the two ends of the shared stretch decide.
    lag = -math.inf
    low = max(min(first_from, first_to), lowest)
    high = min(highest, max(second_from, second_to))
    for place in (low, high):
        left_at, reached_at = first_duration, 0.0
        if first_to != first_from:
            left_at = first_duration * (place - first_from) / (first_to - first_from)
        if second_to != second_from:
            reached_at = second_duration * (place - second_from) / (second_to - second_from)
        lag = max(lag, left_at - reached_at)
    return lag


def reach(instance: Instance, rail: Rail, side: int) -> tuple[float, float]:
    """The stretch that a rail's left (0) or right (1) machine can visit, leaving the other room."""
    low, high = -instance.rail_overrun, instance.pad_length + instance.rail_overrun
    if len(rail.reclaimers) == 1 or instance.ignore_travel:
        return low, high
    return (low + instance.safety_gap, high) if side else (low, high - instance.safety_gap)
