"""Bounds by parts: the optima of runs of vessels that have none in common add up.

Runs of rising length are solved at overlapping places, and a longest path picks the cuts.
"""

import math
import time
from collections.abc import Iterator

from bucketwheel.core import Finding
from bucketwheel.toolkit.proving import Pools

from ..standing import Standing
from .clock import clock_of
from .model import Model
from .solving import solve

_FIRST_LENGTH, _GROWTH = 6, 1.3
_FIRST_SECONDS, _LONGER = 0.25, 1.5
_LEAST_GAIN = 0.003
"""Of the whole bound."""


class Parts:
    def __init__(self, pools: Pools, standing: Standing) -> None:
        self.pools, self.standing, self.clock = pools, standing, clock_of(pools)
        self.runs = {(n, n + 1): pools.floor(call) for n, call in enumerate(pools.calls)}
        """By the first vessel of a run and its end, a bound on its cost."""
        self._coming = self._ever_longer()
        self._seconds = _FIRST_SECONDS
        self._solved: list[bool] = []
        """For each run of this length that was tried."""
        self.is_finished = False

    def round(self, seconds: float) -> Iterator[Finding]:
        until = time.monotonic() + seconds
        while time.monotonic() < until and not self.standing.is_over():
            if (run := next(self._coming, None)) is None:
                self.is_finished = True
                break
            if self._solve(*run):
                yield from self.standing.prove(self._by_cuts(0, len(self.pools.calls))[-1])

    def around_cuts(self, first: int, end: int) -> tuple[list[float], list[float]]:
        """By each cut in a run, ends included: bounds on its vessels before that, and after."""
        return self._by_cuts(first, end), self._by_cuts(end, first)[::-1]

    def _ever_longer(self) -> Iterator[tuple[int, int]]:
        size, length = len(self.pools.calls), float(_FIRST_LENGTH)
        while length < size:
            stride = math.ceil(length / 3)
            for first in [*range(0, size - int(length), stride), size - int(length)]:
                yield first, first + int(length)
            is_behind = self._by_cuts(0, size)[-1] < self.standing.bound * (1 - _LEAST_GAIN)
            if is_behind and 2 * sum(self._solved) < len(self._solved):
                return  # longer runs are harder still, so the core is worth more to others
            length, self._seconds, self._solved = length * _GROWTH, self._seconds * _LONGER, []

    def _solve(self, first: int, end: int) -> bool:
        """Whether that raised the bound of this run. It can rise only to its cost in a plan."""
        calls, (before, after) = self.pools.calls[first:end], self.around_cuts(first, end)
        planned = self.standing.cost_of(self.pools, calls)
        if planned <= before[-1] + _LEAST_GAIN * self.standing.bound:
            return False
        model = Model(self.pools, self.clock, calls, math.inf)
        model.add_parts(before, after)
        bound, _, is_solved = solve(model, self.standing, self._seconds)
        self._solved.append(is_solved)
        if is_higher := before[-1] < bound < math.inf:
            self.runs[first, end] = bound
        return is_higher

    def _by_cuts(self, start: int, stop: int) -> list[float]:
        """The best bound on the vessels between one cut and each up to another, either way."""
        low, high, sign = min(start, stop), max(start, stop), 1 if start < stop else -1
        spans = sorted(
            (sorted((sign * (first - start), sign * (end - start))), cost)
            for (first, end), cost in self.runs.items()
            if low <= first and end <= high
        )
        best = [0.0] * (high - low + 1)
        for (near, far), cost in spans:
            best[far] = max(best[far], best[near] + cost)
        return best
