"""Consecutive vessels, solved from the last backwards: each suffix bounds the longer ones."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bucketwheel.toolkit.proving import Call, Pools, Tariff

from .beam import Outcome, search
from .estimates import Estimates, estimates_of
from .problem import Problem, Rails, problem_of

_STRIDE = 2
"""Only every so many suffixes are solved."""
_ROUNDS = ((30, 80), (120, 160))


class Stretch:
    def __init__(self, pools: Pools, rails: Rails, calls: Sequence[Call]) -> None:
        self.pools, self.rails, self.calls = pools, rails, calls
        self.suffixes = np.append(np.cumsum([pools.floor(call) for call in calls][::-1])[::-1], 0.0)
        """By vessel: a bound on the cost of those from it on, by themselves."""
        self.costs = [math.inf] * len(calls)
        """Likewise, the cost of the best list."""
        self.path: list[tuple[int, float]] = []
        self._tariffs: dict[int, Tariff] = {}

    def solve_suffixes(self, width: int, should_stop: Callable[[], bool]) -> None:
        for first in range((len(self.calls) - 1) // _STRIDE * _STRIDE, 0, -_STRIDE):
            if self.suffixes[first] < self.costs[first] - 1e-6 and not should_stop():
                self.solve(first, width, math.inf, should_stop)

    def solve(
        self, first: int, width: int, ceiling: float, should_stop: Callable[[], bool]
    ) -> Outcome:
        problem, estimates = self.tables(first)
        ceiling = min(ceiling, self.costs[first] - 1e-7)
        outcome = search(problem, self.rails, estimates, width, ceiling, should_stop)
        self.costs[first] = min(self.costs[first], outcome.cost)
        if outcome.path and not first:
            self.path = outcome.path
        if outcome.bound < math.inf:
            floors = np.cumsum(
                [0.0, *(self.pools.floor(call) for call in self.calls[:first][::-1])]
            )
            self.suffixes[: first + 1] = np.maximum(
                self.suffixes[: first + 1], outcome.bound + floors[::-1]
            )
        return outcome

    def tables(self, first: int) -> tuple[Problem, Estimates]:
        calls = self.calls[first:]
        if first not in self._tariffs:
            only = [self.pools.berths, *self.pools.crews]
            self._tariffs[first] = tariff = Tariff(self.pools, calls, only)
            for slots, steps in _ROUNDS:
                list(tariff.improve(slots, steps))
        problem = problem_of(self.pools, self.rails, calls)
        return problem, estimates_of(problem, self._tariffs[first], self.suffixes[first:].copy())
