"""Makes labels of children, and keeps those that no other dominates."""

import math

from bucketwheel.toolkit import NONE, Table, allocation_free, portable

from .extending import after_berths, unpack
from .labels import Bench, Level, Record
from .problem import WAYS, Problem, Rails, sailing

_ROUNDING = 1e-9


@allocation_free
def keep(
    problem: Problem, rails: Rails, parents: Level, level: Level, bench: Bench, children: Table
) -> int:
    """Children come in order of their estimates. Returns the first for which there is no room."""
    tally = level.tally[0]
    for index in range(len(children)):
        if tally.labels == len(level.labels):
            return index
        child, label = children[index], level.labels[tally.labels]
        parent, leg = parents.labels[child.parent], child.way // WAYS
        oldest, _ = unpack(problem, parents, parent, bench)
        label.low = parent.low | (1 << leg if leg < 63 else 0)
        label.high = parent.high | (1 << (leg - 63) if leg >= 63 else 0)
        label.cost, label.at = parent.cost, tally.figures
        ship = problem.ships[problem.legs[leg].vessel]
        end = child.start + problem.durations[child.way]
        if problem.legs[leg].is_last:
            label.cost += ship.weight * (sailing(problem, ship, end) - ship.due)
        bench.next_legs[problem.legs[leg].vessel] += 1
        after_berths(problem, rails, bench, child)
        label.end = _new_heads(problem, rails, bench, child, oldest, parent.end)
        size = _pack(problem, level, label, bench, oldest) if label.end != NONE else 0
        bucket = ((label.low * 0x1E3779B97F4A7C15 + label.high * 0x42B2AE3D27D4EB4F) >> 33) & (
            len(level.buckets) - 1
        )
        label.rival = level.buckets[bucket] - 1
        if label.end != NONE and not _is_dominated(problem, level, label, size):
            at = label.at + size
            for machine in range(len(bench.free)):
                level.figures[at + machine] = bench.free[machine]
            if problem.machines[child.way] != NONE:
                level.figures[at + problem.machines[child.way]] = end
            level.origins[tally.labels] = child
            tally.labels, tally.figures = tally.labels + 1, at + len(bench.free)
            level.buckets[bucket] = tally.labels
    return len(children)


@portable(inline=True)
def _new_heads(
    problem: Problem, rails: Rails, bench: Bench, child: Record, oldest: int, known: int
) -> int:
    """The end of the passes whose heads have moved, or NONE if one can no longer be made."""
    heads, lags, start, end = bench.heads, problem.lags[child.way], child.start, 0
    last, leaves = oldest, math.inf
    while last < len(problem.ships) and (
        problem.ships[last].first < known
        or problem.ships[last].release < start + problem.longest_lag
    ):
        ship, leg = problem.ships[last], bench.next_legs[last]
        for way in range(WAYS * leg, WAYS * ship.end):
            heads[way] = max(heads[way], start + lags[way])
        if leg < ship.end and not problem.legs[leg].needs_berth:
            leaves = min(
                leaves, _soonest(heads, leg) + problem.legs[leg].rest + rails.yard.turnaround
            )
        last += 1
    first_berth, first_wanted = (
        0.0,
        problem.ships[last].release if last < len(problem.ships) else math.inf,
    )
    if len(bench.berths):
        first_berth = min(bench.new_berths[0], leaves, first_wanted)
    for vessel in range(oldest, last):
        ship, leg = problem.ships[vessel], bench.next_legs[vessel]
        if leg < ship.end:
            if not _tighten(
                problem, heads, leg, ship.end, first_berth if problem.legs[leg].needs_berth else 0.0
            ):
                return NONE
            if problem.legs[leg].needs_berth:
                first_wanted = min(first_wanted, _soonest(heads, leg))
        for way in range(WAYS * leg, WAYS * ship.end):
            end = ship.end if heads[way] > problem.earliest[way] else end
    for berth in range(len(bench.berths) if first_wanted < math.inf else 0):
        bench.new_berths[berth] = max(bench.new_berths[berth], first_wanted)
    return end


@portable(inline=True)
def _tighten(problem: Problem, heads: Table, first: int, end: int, floor: float) -> bool:
    """A vessel's passes follow each other, and no further apart than its longest pause."""
    for leg in range(first, end):
        done = math.inf
        for way in range(WAYS * leg, WAYS * (leg + 1)):
            head = max(heads[way], floor)
            heads[way] = head if head <= problem.latest[way] else math.inf
            done = min(done, heads[way] + problem.durations[way])
        floor = done
    for leg in range(end - 1, first, -1):
        resumes = _soonest(heads, leg) - problem.legs[leg].pause
        for way in range(WAYS * (leg - 1), WAYS * leg):
            heads[way] = max(heads[way], resumes - problem.durations[way])
    return floor < math.inf


@portable(inline=True)
def _soonest(heads: Table, leg: int) -> float:
    at = WAYS * leg
    return float(min(min(heads[at], heads[at + 1]), min(heads[at + 2], heads[at + 3])))


@portable(inline=True)
def _pack(problem: Problem, level: Level, label: Record, bench: Bench, oldest: int) -> int:
    at = label.at
    for berth in range(len(bench.berths)):
        level.figures[at], at = bench.new_berths[berth], at + 1
    for vessel in range(oldest, len(problem.ships)):
        if problem.ships[vessel].first >= label.end:
            break
        for way in range(WAYS * bench.next_legs[vessel], WAYS * problem.ships[vessel].end):
            level.figures[at], at = bench.heads[way], at + 1
    return int(at - label.at)


@portable(inline=True)
def _is_dominated(problem: Problem, level: Level, label: Record, size: int) -> bool:
    figures, index = level.figures, label.rival
    while index != NONE:
        rival = level.labels[index]
        if (
            rival.cost <= label.cost + _ROUNDING
            and rival.end <= label.end
            and rival.low == label.low
            and rival.high == label.high
        ):
            at = 0
            while (
                at < rival.length and figures[rival.at + at] <= figures[label.at + at] + _ROUNDING
            ):
                at += 1
            if at == rival.length:
                return True
        index = rival.rival
    label.length = size
    return False
