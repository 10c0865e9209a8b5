"""Some vessels of a built yard, as tables for compiled code."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bucketwheel.core import Instance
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
    portable,
    yard_of,
)
from bucketwheel.toolkit.proving import Call, Load, Pools

WAYS = 4
"""By the left or right machine of its rail, rightward or leftward. A way's index is its pass's
times this, plus its own."""
MOST_PASSES = 126
"""The set of those that are made fits two words."""


@dataclass(slots=True)
class Leg:
    """A pass. Those of a vessel are consecutive, and vessels are in order of release."""

    pile: int
    """The number of its operation."""
    stockpile: int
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
    windows: int
    windows_end: int
    """Those of its tide, in `Problem.windows`."""


class Problem(NamedTuple):
    legs: Table
    ships: Table
    earliest: Table
    """Like the next three, by way. Infinity for a way that is not open."""
    latest: Table
    durations: Table
    machines: Table
    """NONE for a pass that several rails could make."""
    lags: Table
    """From the start of one way to that of another that is listed after it."""
    berths: Table
    """When each is free at the outset."""
    windows: Table
    """Rows of a start and an end, with the leeway."""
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
    ships, releases, machines, stockpiles = [], [], [], dict[str, int]()
    windows, tides = _windows(instance)
    for index, call in enumerate(calls):
        vessel, rest, first = call.vessel, call.work, len(legs)
        pause = math.inf if vessel.max_pause is None else vessel.max_pause
        for load in call.loads:
            is_first, is_last = load is call.loads[0], load is call.loads[-1]
            needs_berth = is_first and yard.berths > 0 and not vessel.berthed
            stockpile = stockpiles.setdefault(load.pile.id, len(stockpiles))
            legs.append(
                Leg(
                    load.operation.number,
                    stockpile,
                    index,
                    is_first,
                    is_last,
                    needs_berth,
                    pause,
                    rest,
                )
            )
            machines += _machines(pools, load)
            releases.append(load.earliest)
            rest -= load.duration
        weight = pools.weight(call)
        ships.append(Ship(first, len(legs), weight, call.due, call.release, *tides[vessel.tide]))
    held = [math.inf for call in calls if call.vessel.berthed]
    berths = sorted([*instance.berths_free_at, *held, *[0.0] * yard.berths][: yard.berths])
    size, crossing = WAYS * len(legs), (yard.pad_length + yard.gap) / yard.speed
    problem = Problem(
        legs=array_of(Leg, legs),
        ships=array_of(Ship, ships),
        earliest=np.repeat(np.array(releases, float), WAYS),
        latest=np.zeros(size),
        durations=np.zeros(size),
        machines=np.array(machines, np.int32),
        lags=np.zeros((size, size)),
        berths=np.array(berths, float),
        windows=windows,
        longest_lag=0.0,
        quiet_from=float(yard.stops["end"].max(initial=-math.inf))
        + 2 * crossing
        + 2 * instance.rail_overrun / yard.speed,
    )
    ways = rails.jobs[:1].repeat(size)
    _fill_ways(problem, rails, ways)
    for way, load in enumerate(load for call in calls for load in call.loads):
        if (problem.machines[WAYS * way : WAYS * (way + 1)] == NONE).all():
            problem.earliest[WAYS * way], problem.durations[WAYS * way] = (
                load.earliest,
                load.duration,
            )
    _fill_latest(problem, yard)
    _fill_lags(problem, yard, ways)
    return problem._replace(longest_lag=float(problem.lags.max()))


def _machines(pools: Pools, load: Load) -> list[int]:
    """By way."""
    access, machines = pools.access, [NONE] * WAYS
    able = access.able[load.operation.number]
    for machine in able if able[0].rail is able[-1].rail else ():
        machines[2 * machine.side : 2 * machine.side + 2] = [access.machines.index(machine)] * 2
    return machines


def _windows(instance: Instance) -> tuple[Table, dict[str | None, tuple[int, int]]]:
    """Of all tides, and the rows that each has."""
    windows: list[tuple[float, float]] = []
    rows: dict[str | None, tuple[int, int]] = {None: (0, 0)}
    for tide in instance.tides:
        rows[tide.id] = len(windows), len(windows) + len(tide.windows)
        windows += [(start, end + instance.leeway) for start, end in tide.windows]
    return np.array(windows, float).reshape(-1, 2), rows


@portable(inline=True)
def sailing(problem: Problem, ship: Any, end: float) -> float:
    """When a vessel that is loaded then sails. `Problem.latest` keeps it within its table."""
    low, high = ship.windows, ship.windows_end
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if problem.windows[middle, 1] < end else (low, middle)
    return max(end, problem.windows[low, 0]) if low < ship.windows_end else end


@allocation_free
def _fill_ways(problem: Problem, rails: Rails, ways: Table) -> None:
    yard = rails.yard
    for way in range(len(ways)):
        number, rightward = problem.legs[way // WAYS].pile, way % 2 == 0
        pile, job, is_open = yard.piles[number], rails.jobs[number], problem.machines[way] != NONE
        if pile.is_fixed or yard.speed == math.inf:  # without travel, directions are alike
            is_open = is_open and rightward == pile.rightward
        job.machine, job.rightward = max(0, problem.machines[way]), rightward
        start = earliest_on_rail(yard, rails.jobs, rails.cursor, number, problem.earliest[way])
        if pile.is_fixed:
            start = max(problem.earliest[way], pile.fixed_start)
        ways[way] = job
        problem.earliest[way], problem.durations[way] = start if is_open else math.inf, job.end


def _fill_latest(problem: Problem, yard: Yard) -> None:
    piles, ships = yard.piles[problem.legs["pile"]], problem.ships[problem.legs["vessel"]]
    closes = np.append(problem.windows[:, 1], math.inf)
    last_windows = np.where(ships["windows"] < ships["windows_end"], ships["windows_end"] - 1, -1)
    ends = np.minimum(piles["deadline"] + yard.tolerance, closes[last_windows]).repeat(WAYS)
    starts = piles["latest_start"].repeat(WAYS) + yard.tolerance
    problem.latest[:] = np.minimum(starts, ends - problem.durations)


@allocation_free
def _fill_lags(problem: Problem, yard: Yard, ways: Table) -> None:
    for one in range(len(ways)):
        first, leg, machine = ways[one], problem.legs[one // WAYS], problem.machines[one]
        for other in range(len(ways)):
            second, later = ways[other], problem.legs[other // WAYS]
            # What is listed later turns no sooner.
            lag = _turn(problem, yard, one) - _turn(problem, yard, other)
            if machine != NONE and problem.machines[other] == machine:
                lag = max(lag, first.end + abs(second.origin - first.target) / yard.speed)
            elif (
                machine != NONE and NONE != problem.machines[other] == yard.machines[machine].other
            ):
                lag = max(lag, lag_behind(yard, yard.machines[machine].sign, first, second))
            if leg.vessel == later.vessel or leg.stockpile == later.stockpile:
                lag = max(lag, problem.durations[one])
            problem.lags[one, other] = lag


@portable(inline=True)
def _turn(problem: Problem, yard: Yard, way: int) -> float:
    """How long after its start it is nearest to the other machine's end of the rail."""
    if problem.machines[way] == NONE:
        return 0.0
    machine = yard.machines[problem.machines[way]]
    advances = machine.other != NONE and (machine.sign > 0) == (way % 2 == 0)
    return float(problem.durations[way]) if advances else 0.0
