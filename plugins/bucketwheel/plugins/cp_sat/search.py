"""Solves the model under ever lower ceilings, and on a finer clock if need be, to close the gap."""

import math
import time
from collections.abc import Iterator, Sequence
from functools import partial

from ortools.sat.python import cp_model

from bucketwheel.core import Bound, Finding, Objective, passes_of
from bucketwheel.toolkit import Access, Draft, Timetable, is_on_grid

from .budget import Budget, BudgetedSession
from .clock import PRECISION, ModelClock
from .grid import Grid
from .head_start import head_start
from .model import Model
from .pacing import Attempt, Pacing
from .prices import Prices, are_compiled

_REFINEMENT = 1000
_FIRST_RESTART_SECONDS = 0.3
_MOST_IDLE_SOLUTIONS = 8
"""CP-SAT can creep down to a solution's exact objective one tick at a time. A restart jumps."""


NO_PLAN = Draft(math.inf, [], [])


class Search:
    def __init__(self, access: Access, grid: Grid, budget: Budget, bound: float) -> None:
        self.access, self.grid, self.budget, self.run = access, grid, budget, budget.run
        self.clock = ModelClock.suiting(access.instance, bound)
        self.bound = self._claimed = bound
        self.best = self._reported = NO_PLAN
        self._timetable = Timetable(access.instance)
        self.is_infeasible = False
        self._pacing = Pacing()
        self._prices: Prices | None = None
        self._patience = _FIRST_RESTART_SECONDS
        self._idle_solutions = 0
        self._needs_finer_clock = False

    def findings(self) -> Iterator[Finding]:
        self._catch_up()
        if draft := head_start(self.access.instance, self.run) or self._tightened():
            self.best = draft
            yield from self._news(self.bound)
        while not (self.budget.is_spent() or self.is_infeasible or self._is_proven()):
            if self._needs_finer_clock:
                if not self._can_refine():
                    return
                self.clock = self.clock.finer(_REFINEMENT)
            yield from self._attempt(self._pacing.next_attempt(self.bound, self.best.objective))
            self._catch_up()
            # A limit on the work promises the same answer every time.
            if self._wants_prices() and are_compiled(waits=self.budget.work < math.inf):
                self._prices = Prices(self.access.instance, self.budget.is_spent)
                self._pacing.has_news = True
                yield from self._news(self._prices.bound)

    def _tightened(self) -> Draft | None:
        """The model holds no schedule that is off its grid, but timing can close up its waits."""
        best = self.best
        if is_on_grid(self.access.instance, best.passes):
            return None
        objective = self._timetable.retime(best.passes, best.stackings, best.sailings)
        return self._timetable.draft() if objective < _just_below(best.objective) else None

    def _attempt(self, attempt: Attempt) -> Iterator[Finding]:
        before = self.best
        ceiling = min(attempt.target, _just_below(before.objective))
        model = Model(self.access, self.clock, self.grid, self.budget.is_spent, ceiling)
        model.minimise(self.bound, self._prices)
        model.hint(before if attempt.target == math.inf else NO_PLAN)
        session = BudgetedSession(
            model.cp, self.budget, partial(self._on_solution, model), attempt.work
        )
        model.tune(session.parameters)
        if attempt.is_brief:
            session.skip_presolve()
        self._idle_solutions, self._needs_finer_clock = 0, False
        restart_time = time.monotonic() + self._patience

        def is_outdated() -> bool:
            is_lower = self._is_overtaken() and self.run.best_objective < ceiling
            return is_lower and time.monotonic() > restart_time

        for _ in session.watch(is_outdated):
            yield from self._news(min(model.measure.value(session.bound), model.limit))
        if session.status == cp_model.INFEASIBLE and ceiling == math.inf:
            self.is_infeasible = True
        elif session.status == cp_model.INFEASIBLE:
            yield from self._news(model.limit)
        is_solved = session.status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        if is_solved and (session.status == cp_model.OPTIMAL or ceiling < attempt.target):
            self._needs_finer_clock = True  # if a gap remains, rounding has made it
        work = session.solver.deterministic_time
        improved = self.best is not before and not self._is_overtaken()
        ran_out = not is_solved and (work >= attempt.work or self._is_overtaken())
        self._pacing.record(attempt, work, improved=improved, ran_out=ran_out)

    def _wants_prices(self) -> bool:
        """Small yards are proven in less time than the prices take."""
        instance = self.access.instance
        by_delay = instance.objective is Objective.VESSEL_DELAY
        is_open = not (self.is_infeasible or self._is_proven() or self.budget.is_spent())
        return by_delay and is_open and self._prices is None and self._pacing.is_hard

    def _on_solution(self, model: Model, values: Sequence[int]) -> bool:
        objective = self._timetable.retime(*model.rough_plan(values))
        if objective == math.inf:
            # Going on, CP-SAT would skip real schedules that are no better than this false one.
            self._needs_finer_clock = self._can_refine()
            return not self._needs_finer_clock
        self._idle_solutions += 1
        if objective < _just_below(self.best.objective):
            self.best, self._idle_solutions = self._timetable.draft(), 0
        if self._idle_solutions < _MOST_IDLE_SOLUTIONS:
            return not self._is_proven()
        # Unless the ceiling has come down, a restart would only meet the same solutions again.
        self._needs_finer_clock = _just_below(self.best.objective) >= model.ceiling
        return False

    def _news(self, bound: float) -> Iterator[Finding]:
        if (best := self.best) is not self._reported:
            self._reported = best
            yield best.schedule(self.access.instance)
        if (bound := min(bound, best.objective)) > self.bound:
            self.bound = bound
        if self.bound > self._claimed and self._grid_counts():
            self._claimed = self.bound
            yield Bound(self.bound)

    def _grid_counts(self) -> bool:
        """A grid that the caller did not ask for bounds only if the best schedule lies on it."""
        instance, known = self.access.instance, self.run.best
        if instance.position_step or all(pile.start is not None for pile in instance.stockpiles):
            return True
        passes = passes_of(known) if known and self._is_overtaken() else self.best.passes
        return bool(passes) and is_on_grid(instance, passes)

    def _catch_up(self) -> None:
        """Adopt another solver's schedule, or the caller's."""
        if self._is_overtaken() and (schedule := self.run.best):
            self.best = self._reported = Draft.of(schedule, self.run.best_objective)
            self._pacing.has_news = self._prices is not None
            self._patience *= 1.5  # so that a stream of small gains cannot keep it from a proof

    def _is_overtaken(self) -> bool:
        return self.run.best_objective < _just_below(self.best.objective)

    def _is_proven(self) -> bool:
        return self.bound >= _just_below(self.best.objective, 2 * PRECISION)

    def _can_refine(self) -> bool:
        return self.clock.finer(_REFINEMENT).rate > self.clock.rate


def _just_below(objective: float, share: float = PRECISION) -> float:
    return min(objective - share, objective * (1 - share))
