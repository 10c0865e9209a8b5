"""Bounds by parts: the optima of runs of vessels that have none in common add up.

Runs of rising length are solved at overlapping places, and a longest path picks the cuts.
"""

import math
import time
from collections.abc import Iterator
from itertools import accumulate

from bucketwheel.core import Finding
from bucketwheel.toolkit.proving import Pools

from ..standing import Standing
from .clock import clock_of
from .model import Model
from .solving import solve

_FIRST_LENGTH, _GROWTH = 6, 1.3


class Parts:
    def __init__(self, pools: Pools, standing: Standing) -> None:
        self.pools, self.standing, self.clock = pools, standing, clock_of(pools)
        self.floors = list(accumulate(map(pools.floor, pools.calls), initial=0.0))
        self.runs: dict[int, dict[int, float]] = {}
        """By the end of a run and then its start, a bound on its cost."""
        self._coming = self._ever_longer()
        self._seconds = 0.1
        self.is_finished = False

    def round(self, seconds: float) -> Iterator[Finding]:
        until = time.monotonic() + seconds
        while time.monotonic() < until and not self.standing.is_over():
            if (run := next(self._coming, None)) is None:
                self.is_finished = True
                break
            self._solve(*run)
        yield from self.standing.prove(self._best_cuts())

    def _ever_longer(self) -> Iterator[tuple[int, int]]:
        size, length = len(self.pools.calls), float(_FIRST_LENGTH)
        while length < size:
            stride = math.ceil(length / 3)
            for first in [*range(0, size - int(length), stride), size - int(length)]:
                yield first, first + int(length)
            length, self._seconds = length * _GROWTH, self._seconds * 1.8

    def _solve(self, first: int, end: int) -> None:
        model = Model(self.pools, self.clock, self.pools.calls[first:end], math.inf)
        bound = solve(model, self.standing, self._seconds).bound
        if 0 < bound < math.inf:
            self.runs.setdefault(end, {})[first] = bound

    def _best_cuts(self) -> float:
        best = [0.0]
        for cut in range(1, len(self.floors)):
            runs = self.runs.get(cut, {}).items()
            alone = best[cut - 1] + self.floors[cut] - self.floors[cut - 1]
            best.append(max([alone, *(best[start] + cost for start, cost in runs)]))
        return best[-1]
