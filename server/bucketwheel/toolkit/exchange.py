"""What any search has to do towards the engine: report, hear of better schedules, and stop."""

import math
import time
from collections.abc import Callable

from bucketwheel.core import Instance, Run, Schedule
from bucketwheel.toolkit.timing.tasks import Draft

_IMPROVEMENT = 1e-7
"""Minutes. Anything less is rounding."""
_SECONDS_A_PASS = 5e-5
"""Roughly, to build, send and check a schedule."""
_REST = 15
"""Between two reports, the search has so many times as long as one takes."""


class Exchange:
    """Each method takes the cost of the search's best plan, which is infinite until it has one."""

    def __init__(
        self, instance: Instance, run: Run, cost_of: Callable[[Draft], float] | None = None
    ) -> None:
        """A search that weighs `Run.change_cost` says what a plan costs with it, as a mean."""
        self._run, self._cost_of = run, cost_of
        self._known = math.inf
        """The least cost that anyone has reported."""
        self._seen: Schedule | None = None
        self._reporting, self._reported_at = _SECONDS_A_PASS * instance.pass_count, -math.inf

    def moves(self) -> float:
        """The option `iterations`, or else infinity."""
        return self._run.option("iterations", _count, math.inf)

    def news(self, cost: float) -> Draft | None:
        """Another's plan, the first time that it is found to be better."""
        schedule, theirs = self._run.best, self._run.best_objective
        if schedule is None or schedule is self._seen:
            return None
        self._seen, best = schedule, min(cost, self._known) - 10 * _IMPROVEMENT
        if theirs >= best:  # changes can only add to it
            return None
        draft = Draft.of(schedule, theirs)
        theirs = self._cost_of(draft) if self._cost_of else theirs
        self._known = min(self._known, theirs)
        return draft if theirs < best else None

    def is_due(self, cost: float, *, is_last: bool = False) -> bool:
        """Whether to report the plan now. If so, it counts as reported."""
        is_rested = is_last or time.monotonic() > self._reported_at + _REST * self._reporting
        if not (is_rested and cost < self._best_known() - _IMPROVEMENT):
            return False
        self._known, self._reported_at = cost, time.monotonic()
        return True

    def is_over(self, cost: float) -> bool:
        """It is early enough for a last report to arrive in time."""
        is_proven = min(cost, self._best_known()) <= self._run.lower_bound + _IMPROVEMENT
        return is_proven or self._run.time_left() <= self._reporting

    def _best_known(self) -> float:
        return self._known if self._cost_of else min(self._known, self._run.best_objective)


def _count(text: str) -> int:
    if not text.strip().isdecimal():
        raise ValueError("must be a whole number, 0 or more")
    return int(text)
