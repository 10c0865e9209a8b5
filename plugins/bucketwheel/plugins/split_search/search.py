"""Settles every split below a target, and raises the target until a schedule is below it.

The work for a split grows steeply with the detours that its machines can afford, so small steps
cost little more than the last one, and each that finds nothing is a better bound.
"""

import math
from collections.abc import Iterator

from bucketwheel.core import Bound, Finding, Instance, Run

from . import plans
from .legs import Legs
from .plans import Plan
from .settle import settle
from .shares import shares_of
from .walk import Split, Walk
from .yard import Yard

NOISE = 1e-10
"""Relative differences below this are rounding."""
FIRST_PATIENCE, MOST_PATIENCE = 1 << 11, 1 << 21
MOST_OPEN_NODES = 300_000
MOST_FRONT_ROWS = 1 << 16
DIVE_SPLITS = 16


class Search:
    def __init__(self, instance: Instance, run: Run) -> None:
        self.run, self.yard = run, Yard(instance)
        self.walk = Walk(self.yard)
        self.best = math.inf
        self.proven: list[float] = []
        """For each split walked so far, a bound on its schedules."""

    def findings(self) -> Iterator[Finding]:
        first = self._split(0, math.inf)
        yield self._bound()
        if first is not None:
            shares = shares_of(self.yard, self.walk.on_left(first))
            yield from self._offer(plans.one_at_a_time(self.yard, shares))
            yield from self._rounds(first.value)
            yield self._bound()

    def _rounds(self, split_bound: float) -> Iterator[Finding]:
        margin, patience = 0.0, FIRST_PATIENCE
        while not self._closed() and not self.run.should_stop():
            target = (split_bound + margin) * (1 + 2 * NOISE)
            yield from self._round(target, patience, splits=patience // 8)
            yield self._bound()
            if self._least_unrefuted() < self._limit(target):  # the round was cut short
                if patience == FIRST_PATIENCE:  # the proof may take long: have a good schedule
                    yield from self._round(math.inf, patience, splits=DIVE_SPLITS)
                if patience == MOST_PATIENCE and target >= self._ceiling():
                    return
                patience = min(4 * patience, MOST_PATIENCE)
            margin = 1.5 * margin + float(self.yard.lengths.mean()) / 8

    def _round(self, target: float, patience: int, splits: int) -> Iterator[Finding]:
        # Where the machines meet, one's slack is at most what the two have together.
        budget = 2 * self._limit(target) - self.yard.least_total
        legs = Legs(self.yard.effort, budget, min(2 * patience, MOST_FRONT_ROWS))
        for index in range(splits):
            limit = self._limit(target)
            split = self._split(index, limit)
            if split is None or self.run.should_stop():
                return
            if self.proven[index] < limit:
                shares = shares_of(self.yard, self.walk.on_left(split))
                plan, bound = settle(self.yard, shares, legs, limit, patience, self.run)
                if plan:
                    yield from self._offer(plan)
                self.proven[index] = max(self.proven[index], bound)

    def _split(self, index: int, limit: float) -> Split | None:
        """The split of this rank, if its value is below the limit."""
        walk = self.walk
        while len(walk.splits) <= index and walk.frontier < limit:
            if self.run.should_stop() or walk.open_nodes > MOST_OPEN_NODES:
                break
            walk.step()
        self.proven += [split.value for split in walk.splits[len(self.proven) :]]
        if index < len(walk.splits) and walk.splits[index].value < limit:
            return walk.splits[index]
        return None

    def _offer(self, plan: Plan) -> Iterator[Finding]:
        if plan.makespan < self.best:
            self.best = plan.makespan
            yield plan.schedule(self.yard)

    def _ceiling(self) -> float:
        return min(self.best, self.run.best_objective * self.yard.instance.travel_speed)

    def _limit(self, target: float) -> float:
        return min(target, self._ceiling() * (1 - NOISE))

    def _least_unrefuted(self) -> float:
        """Every schedule has a split: one that was walked, or one that is at least the frontier."""
        return min([self.walk.frontier, *self.proven])

    def _closed(self) -> bool:
        return self._least_unrefuted() >= self._ceiling() * (1 - 2 * NOISE)

    def _bound(self) -> Bound:
        bound = self._ceiling() if self._closed() else self._least_unrefuted()
        return Bound(bound / self.yard.instance.travel_speed)
