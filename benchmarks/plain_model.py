"""The baseline: the pairwise CP-SAT model that a competent user would write for the paper's yard.

A literal for each machine and direction, one order literal for each pair of stockpiles, and a
no-overlap for each machine, with CP-SAT's default settings. It knows the geometry of two passes,
and none of Bucketwheel's bounds.
"""

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import NamedTuple

from ortools.sat.python import cp_model

from bucketwheel.core import Feature, Instance, Stockpile
from bucketwheel.core.features import features_of, variant_of
from bucketwheel.core.geometry import clearing_lag


class Progress(NamedTuple):
    seconds: float
    objective: float
    """Infinity until there is a schedule."""
    bound: float


@dataclass(frozen=True)
class PlainResult:
    objective: float
    bound: float
    proven: bool
    seconds: float
    """Building the model included."""
    trace: list[Progress]


def takes(instance: Instance) -> bool:
    """Given positions in the paper's model, in any order, with or without pins."""
    return not variant_of(instance).decides_positions and features_of(instance) <= {Feature.PINS}


def solve_plain(instance: Instance, time_limit: float, workers: int) -> PlainResult:
    if not takes(instance):
        raise ValueError("the plain model takes given positions and no terminal rule")
    began = time.perf_counter()
    model = _PlainModel(instance)
    recorder = _Recorder(began, model.scale)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = max(0.0, time_limit - (time.perf_counter() - began))
    solver.best_bound_callback = lambda bound: recorder.note(math.inf, bound)
    proven = solver.solve(model.cp, recorder) == cp_model.OPTIMAL
    recorder.note(math.inf, solver.best_objective_bound)
    seconds, objective, bound = recorder.trace[-1]
    return PlainResult(objective, bound, proven, seconds, recorder.trace)


class _Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, began: float, scale: int) -> None:
        super().__init__()
        self.began, self.scale = began, scale
        self.trace = [Progress(0.0, math.inf, 0.0)]

    def on_solution_callback(self) -> None:
        self.note(self.objective_value, self.best_objective_bound)

    def note(self, objective: float, bound: float) -> None:
        last = self.trace[-1]
        objective, bound = objective / self.scale, bound / self.scale
        seconds = time.perf_counter() - self.began
        self.trace.append(Progress(seconds, min(last.objective, objective), max(last.bound, bound)))


class _Way(NamedTuple):
    """One machine and direction for a stockpile."""

    side: int
    origin: float
    target: float
    duration: float
    chosen: cp_model.IntVar


class _PlainModel:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.cp = instance, cp_model.CpModel()
        self.scale = _exact_scale(instance)
        piles = instance.stockpiles
        journeys = (len(piles) + 1) * instance.pad_length / instance.travel_speed
        horizon = self._ticks(sum(pile.duration for pile in piles) + journeys)
        self.makespan = self.cp.new_int_var(0, horizon, "makespan")
        self.starts = {pile: self.cp.new_int_var(0, horizon, pile.id) for pile in piles}
        self.ways = {pile: self._ways(pile) for pile in piles}
        for side, machine in enumerate(instance.reclaimers):
            self._machine(side, machine.home)
        for one, other in combinations(piles, 2):
            self._pair(one, other)
        for first, second in pairwise(piles if instance.fixed_order else ()):
            self.cp.add(self.starts[second] >= self.starts[first] + self._ticks(first.duration))
        self.cp.minimize(self.makespan)

    def _ways(self, pile: Stockpile) -> list[_Way]:
        ways = [
            _Way(side, origin, target, pile.duration, self.cp.new_bool_var(""))
            for side, machine in enumerate(self.instance.reclaimers)
            if pile.reclaimer in (None, machine.id)
            for origin, target in (pile.span, pile.span[::-1])
        ]
        self.cp.add_exactly_one(way.chosen for way in ways)
        return ways

    def _machine(self, side: int, home: float) -> None:
        intervals, speed = [], self.instance.travel_speed
        for pile, start in self.starts.items():
            ways = [way for way in self.ways[pile] if way.side == side]
            taken, size = self.cp.new_bool_var(""), self._ticks(pile.duration)
            self.cp.add(taken == sum(way.chosen for way in ways))
            intervals.append(self.cp.new_optional_fixed_size_interval_var(start, size, taken, ""))
            for way in ways:
                out, back = (self._ticks(abs(x - home) / speed) for x in (way.origin, way.target))
                self.cp.add(start >= out).only_enforce_if(way.chosen)
                self.cp.add(self.makespan >= start + size + back).only_enforce_if(way.chosen)
        self.cp.add_no_overlap(intervals)

    def _pair(self, one: Stockpile, other: Stockpile) -> None:
        in_order = self.cp.new_bool_var("")
        if self.instance.fixed_order:
            self.cp.add_bool_and(in_order)
        for first, second, order in ((one, other, in_order), (other, one, ~in_order)):
            wait = self.starts[second] - self.starts[first]
            for before, after in product(self.ways[first], self.ways[second]):
                if (lag := self._lag(before, after)) > -math.inf:
                    held = self.cp.add(wait >= self._ticks(lag))
                    held.only_enforce_if(order, before.chosen, after.chosen)

    def _lag(self, first: _Way, second: _Way) -> float:
        speed = self.instance.travel_speed
        if first.side == second.side:
            return first.duration + abs(second.origin - first.target) / speed
        sign = -1 if first.side else 1
        own, other = ((sign * w.origin, sign * w.target, w.duration) for w in (first, second))
        return clearing_lag(*own, *other, speed)

    def _ticks(self, minutes: float) -> int:
        return round(minutes * self.scale)


def _exact_scale(instance: Instance) -> int:
    """The fewest ticks a minute in which every lag is whole."""
    places = {instance.pad_length, *(end for pile in instance.stockpiles for end in pile.span)}
    speeds = instance.travel_speed, instance.reclaim_speed
    times = (_decimal(place) / _decimal(speed) for place, speed in product(places, speeds))
    return math.lcm(*(minutes.denominator for minutes in times))


def _decimal(value: float) -> Fraction:
    return Fraction(value).limit_denominator(10**6)
