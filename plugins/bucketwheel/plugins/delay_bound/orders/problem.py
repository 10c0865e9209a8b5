"""Some vessels of a built yard, as tables for compiled code."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import (
    NONE,
    Cursor,
    Table,
    Yard,
    allocation_free,
    array_of,
    compiled_tables,
    earliest_on_rail,
    lag_behind,
    may_take,
    yard_of,
)

from ..pools import Call, Pools

WAYS = 4
"""By the left or right machine of its rail, rightward or leftward. A way's index is its pass's
times this, plus its own."""
MOST_PASSES = 126
"""The set of those that are made fits two words."""


@dataclass(slots=True)
class Leg:
    """A pass. Those of a vessel are consecutive, and vessels are in order of release."""

    pile: int
    vessel: int
    is_first: bool
    is_last: bool
    needs_berth: bool
    pause: float
    """The longest before it."""
    rest: float
    """The least time from its start to its vessel's departure."""


@dataclass(slots=True)
class Ship:
    first: int
    end: int
    weight: float
    due: float
    release: float


class Problem(NamedTuple):
    legs: Table
    ships: Table
    earliest: Table
    """Like the next three, by way. Infinity for a way that is not open."""
    latest: Table
    durations: Table
    machines: Table
    lags: Table
    """From the start of one way to that of another that is listed after it."""
    berths: Table
    """When each is free at the outset."""
    longest_lag: float
    quiet_from: float
    """No stop is in the way of a pass that starts after this."""


class Rails(NamedTuple):
    """The toolkit's tables with nothing listed, which know each machine's stops."""

    yard: Yard
    jobs: Table
    cursor: Cursor


def rails_of(pools: Pools) -> Rails:
    yard = yard_of(pools.instance, checks_ground=False)._replace(tolerance=pools.instance.leeway)
    plan, cursor = compiled_tables(pools.instance, yard, [])
    return Rails(yard.as_arrays(), plan.jobs, cursor)


def problem_of(pools: Pools, rails: Rails, calls: Sequence[Call]) -> Problem:
    instance, yard = pools.instance, rails.yard
    legs: list[Leg] = []
    ships, releases = [], []
    for index, call in enumerate(calls):
        vessel, rest, first = call.vessel, call.work, len(legs)
        pause = math.inf if vessel.max_pause is None else vessel.max_pause
        for load in call.loads:
            is_first, is_last = load is call.loads[0], load is call.loads[-1]
            needs_berth = is_first and yard.berths > 0 and not vessel.berthed
            legs.append(Leg(load.number, index, is_first, is_last, needs_berth, pause, rest))
            releases.append(load.earliest)
            rest -= load.duration
        weight = pools.weight(call)
        ships.append(Ship(first, len(legs), weight, call.due, call.release))
    held = [math.inf for call in calls if call.vessel.berthed]
    berths = sorted([*instance.berths_free_at, *held, *[0.0] * yard.berths][: yard.berths])
    size, crossing = WAYS * len(legs), (yard.pad_length + yard.gap) / yard.speed
    problem = Problem(
        legs=array_of(Leg, legs),
        ships=array_of(Ship, ships),
        earliest=np.repeat(releases, WAYS),
        latest=np.zeros(size),
        durations=np.zeros(size),
        machines=np.zeros(size, np.int32),
        lags=np.zeros((size, size)),
        berths=np.array(berths, float),
        longest_lag=0.0,
        quiet_from=float(yard.stops["end"].max(initial=-math.inf))
        + 2 * crossing
        + 2 * instance.rail_overrun / yard.speed,
    )
    ways = rails.jobs[:1].repeat(size)
    _fill_ways(problem, rails, ways)
    _fill_lags(problem, yard, ways)
    return problem._replace(longest_lag=float(problem.lags.max()))


@allocation_free
def _fill_ways(problem: Problem, rails: Rails, ways: Table) -> None:
    yard = rails.yard
    for way in range(len(ways)):
        number, rightward = problem.legs[way // WAYS].pile, way % 2 == 0
        pile, job, machine = yard.piles[number], rails.jobs[number], 0
        while yard.machines[machine].last_pad < pile.pad:
            machine += 1
        taker = yard.machines[machine].partner if way % WAYS >= 2 else machine
        is_open = taker != NONE and may_take(yard, number, taker, pile.pad, pile.low)
        if pile.is_fixed or yard.speed == math.inf:  # without travel, directions are alike
            is_open = is_open and rightward == pile.rightward
        job.machine, job.rightward = max(0, taker), rightward
        start = earliest_on_rail(yard, rails.jobs, rails.cursor, number, problem.earliest[way])
        if pile.is_fixed:
            start = max(problem.earliest[way], pile.fixed_start)
        ways[way] = job
        problem.earliest[way] = start if is_open else math.inf
        problem.latest[way] = min(pile.latest_start, pile.deadline - job.end) + yard.tolerance
        problem.durations[way], problem.machines[way] = job.end, job.machine


@allocation_free
def _fill_lags(problem: Problem, yard: Yard, ways: Table) -> None:
    for one in range(len(ways)):
        first, machine = ways[one], yard.machines[ways[one].machine]
        turns = first.end * (machine.other != NONE and (machine.sign > 0) == first.rightward)
        for other in range(len(ways)):
            second, taker = ways[other], yard.machines[ways[other].machine]
            # What is listed later turns no sooner.
            lag = turns - second.end * (
                taker.other != NONE and (taker.sign > 0) == second.rightward
            )
            if second.machine == first.machine:
                lag = max(lag, first.end + abs(second.origin - first.target) / yard.speed)
            elif second.machine == machine.other:
                lag = max(lag, lag_behind(yard, machine.sign, first, second))
            if problem.legs[one // WAYS].vessel == problem.legs[other // WAYS].vessel:
                lag = max(lag, first.end)
            problem.lags[one, other] = lag
