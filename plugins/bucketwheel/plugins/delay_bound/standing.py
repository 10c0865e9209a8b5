"""What is known so far, in this solver's units: sums of delays, with weights whose mean is 1."""

import math
from collections.abc import Iterable, Iterator, Sequence

from bucketwheel.core import Bound, Finding, Instance, Pass, Run, Sailing, Stacking, passes_of
from bucketwheel.toolkit import Timetable, is_on_grid
from bucketwheel.toolkit.proving import Call, Pools

PRECISION = 3e-7
"""The share of the objective that is not searched, well inside what counts as optimal."""


class Standing:
    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run, self.vessels = instance, run, len(instance.vessels)
        self._timetable: Timetable | None = None
        self._objective, self._bound = math.inf, 0.0

    @property
    def ceiling(self) -> float:
        """Only what costs less than this is of interest."""
        objective = min(self._objective, self.run.best_objective)
        return self.vessels * min(objective - PRECISION, objective * (1 - PRECISION))

    @property
    def bound(self) -> float:
        return self.vessels * max(self._bound, self.run.lower_bound)

    def cost_of(self, pools: Pools, calls: Iterable[Call]) -> float:
        """Of these vessels in the best schedule so far."""
        delays = {x.vessel: x.delay for x in self.run.best.loadings} if self.run.best else {}
        if not delays:
            return math.inf
        return sum(pools.weight(call) * delays[call.vessel.id] for call in calls)

    def is_over(self) -> bool:
        return self.run.should_stop() or self.bound >= self.ceiling * (1 - 1e-12)

    def is_on_grid(self) -> bool:
        """A grid that the caller did not ask for bounds only if the best schedule lies on it."""
        if self.instance.position_step or self._objective < self.run.best_objective:
            return True
        return self.run.best is not None and is_on_grid(self.instance, passes_of(self.run.best))

    def prove(self, total: float) -> Iterator[Finding]:
        if self.bound < total < math.inf:
            self._bound = total / self.vessels
            yield Bound(self._bound)

    def offer(
        self,
        passes: Sequence[Pass],
        stackings: Iterable[Stacking] = (),
        sailings: Sequence[Sailing] = (),
    ) -> Iterator[Finding]:
        """Passes of a relaxation, which timing turns into a schedule if it can."""
        self._timetable = self._timetable or Timetable(self.instance)
        objective = self._timetable.retime(passes, stackings, sailings)
        if objective < min(self._objective, self.run.best_objective):
            self._objective = objective
            yield self._timetable.draft().schedule(self.instance)
