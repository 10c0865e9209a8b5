"""Solves the model under ever lower ceilings, and on a finer clock if need be, to close the gap."""

import math
import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ortools.sat.python import cp_model

from bucketwheel.core import Bound, Finding, Pass, build_schedule, passes_of
from bucketwheel.core.bounds.access import Access
from bucketwheel.plugins.cp_sat.clock import PRECISION, Clock
from bucketwheel.plugins.cp_sat.grid import Grid
from bucketwheel.plugins.cp_sat.model import Model
from bucketwheel.plugins.cp_sat.session import Budget, Session
from bucketwheel.plugins.cp_sat.timing import exact_passes, objective_of

_REFINEMENT = 1000
_FIRST_RESTART_SECONDS = 0.3
_MOST_IDLE_SOLUTIONS = 8
"""CP-SAT can creep down to a solution's exact objective one tick at a time. A restart jumps."""


class Incumbent(NamedTuple):
    objective: float = math.inf
    passes: Sequence[Pass] = ()


class Search:
    def __init__(self, access: Access, grid: Grid, budget: Budget, bound: float) -> None:
        self.access, self.grid, self.budget, self.run = access, grid, budget, budget.run
        self.clock = Clock.suiting(access.instance, bound)
        self.bound = bound
        self.best = self._reported = Incumbent()
        self.is_infeasible = False
        self._patience = _FIRST_RESTART_SECONDS
        self._idle_solutions = 0
        self._needs_finer_clock = False

    def findings(self) -> Iterator[Finding]:
        self._catch_up()
        while not (self.budget.is_spent() or self.is_infeasible or self._is_proven()):
            if self._needs_finer_clock:
                if not self._can_refine():
                    return
                self.clock = self.clock.finer(_REFINEMENT)
            yield from self._solve_once()
            self._catch_up()

    def _solve_once(self) -> Iterator[Finding]:
        ceiling = _just_below(self.best.objective)
        model = Model(self.access, self.clock, self.grid, self.budget.is_spent, ceiling)
        model.minimise(self.bound)
        model.hint(self.best.passes)
        self._idle_solutions, self._needs_finer_clock = 0, False
        session = Session(model.cp, self.budget, partial(self._on_solution, model))
        restart_time = time.monotonic() + self._patience
        for _ in session.watch(lambda: self._is_overtaken() and time.monotonic() > restart_time):
            yield from self._news(min(model.measure.value(session.bound), model.limit))
        if session.status == cp_model.INFEASIBLE and ceiling == math.inf:
            self.is_infeasible = True
        elif session.status == cp_model.INFEASIBLE:
            yield from self._news(model.limit)
        # If the model is solved and a gap remains, then rounding has made it.
        self._needs_finer_clock |= session.status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)

    def _on_solution(self, model: Model, values: Sequence[int]) -> bool:
        passes = exact_passes(self.access, model.rough_passes(values))
        if passes is None:
            # Going on, CP-SAT would skip real schedules that are no better than this false one.
            self._needs_finer_clock = self._can_refine()
            return not self._needs_finer_clock
        objective = objective_of(self.access.instance, passes)
        self._idle_solutions += 1
        if objective < _just_below(self.best.objective):
            self.best, self._idle_solutions = Incumbent(objective, passes), 0
        if self._idle_solutions < _MOST_IDLE_SOLUTIONS:
            return not self._is_proven()
        # Unless the ceiling has come down, a restart would only meet the same solutions again.
        self._needs_finer_clock = _just_below(self.best.objective) >= model.ceiling
        return False

    def _news(self, bound: float) -> Iterator[Finding]:
        if (best := self.best) is not self._reported:
            self._reported = best
            yield build_schedule(self.access.instance, best.passes)
        if (bound := min(bound, best.objective)) > self.bound:
            self.bound = bound
            yield Bound(bound)

    def _catch_up(self) -> None:
        """Adopt another solver's schedule, or the caller's."""
        if self._is_overtaken() and (schedule := self.run.best):
            passes = passes_of(schedule)
            self.best = self._reported = Incumbent(self.run.best_objective, passes)
            self._patience *= 1.5  # so that a stream of small gains cannot keep it from a proof

    def _is_overtaken(self) -> bool:
        return self.run.best_objective < _just_below(self.best.objective)

    def _is_proven(self) -> bool:
        return self.bound >= _just_below(self.best.objective, 2 * PRECISION)

    def _can_refine(self) -> bool:
        return self.clock.finer(_REFINEMENT).rate > self.clock.rate


def _just_below(objective: float, share: float = PRECISION) -> float:
    return min(objective - share, objective * (1 - share))
