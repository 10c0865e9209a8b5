"""Runs the compiled search in short chunks, and exchanges schedules with the engine in between."""

import math
import time
from collections.abc import Iterator
from random import Random

import numpy as np

from bucketwheel.core import Instance, Run, Schedule
from bucketwheel.toolkit import Draft, Exchange, late_draft, schedule_of, yard_of

from .kernel import anneal, judge
from .plans import Plan, plan_of
from .rounds import Stage, stages
from .state import State, state_of

CHUNK = 0.003
"""Seconds between two looks at the clock."""


class Search:
    """Chunks and reports follow the clock, but the course of the search never depends on them."""

    def __init__(self, instance: Instance, run: Run, start: Draft | None) -> None:
        # Its moves keep the stockpiles apart, which is all that its rules ask of the ground.
        self.listed_yard = yard_of(instance, checks_ground=False)
        self.instance, self.yard = instance, self.listed_yard.as_arrays()
        self.rng = Random(run.seed)
        self.dice = np.array([self.rng.getrandbits(64)], np.uint64)
        self.exchange = Exchange(instance, run)
        self.exchange.is_due(start.objective if start else math.inf)  # it has been reported
        self.objective = math.inf
        """That of `best`, which is infinite until a plan keeps every rule."""
        self.best: Plan | None = None
        self.chunk = 8
        self._adopt(start or late_draft(instance, run))
        self._adopt(self.exchange.news(self.objective))

    def schedules(self, iterations: float) -> Iterator[Schedule]:
        for _ in self._chunks(iterations):
            if self.best and self.exchange.is_due(self.objective):
                yield schedule_of(self.instance, self.best.jobs)
            if self.exchange.is_over(self.objective):
                break
        if self.best and self.exchange.is_due(self.objective, is_last=True):
            yield schedule_of(self.instance, self.best.jobs)

    def _chunks(self, iterations: float) -> Iterator[None]:
        state = None
        for stage in stages(self.yard, self.rng):
            if self.best is None or iterations <= 0:
                return
            plan = self.best if state is None or stage.from_best else state.current
            state = self._begin(plan, self.best, stage)
            if state is None and plan is self.best:
                return
            if state is None:
                continue
            left = int(min(stage.iterations, iterations))
            iterations -= left
            while left:
                left -= self._run_chunk(state, self.best, left)
                yield
                if self._adopt(self.exchange.news(self.objective)):
                    state = None
                    break

    def _begin(self, plan: Plan, best: Plan, stage: Stage) -> State | None:
        """Time the whole plan, as if a move had changed all of it."""
        state = state_of(self.yard, plan, self.head, self.dice)
        status = state.status[0]
        for name, value in stage.style._asdict().items():
            status[name] = value
        status["temperature"] = stage.hot
        status["cooling"] = (stage.cold / stage.hot) ** (1 / stage.iterations)
        status["best_objective"] = self.objective
        status["last"] = len(plan.order) - 1
        status["charges"] = plan.jobs["delay"].sum() + plan.jobs["fine"].sum()
        is_valid = judge(self.yard, state, best, math.inf)
        self.objective = float(status["best_objective"])
        return state if is_valid else None

    def _run_chunk(self, state: State, best: Plan, left: int) -> int:
        count, began = min(left, self.chunk), time.monotonic()
        anneal(self.yard, state, best, count)
        pace = count / max(1e-6, time.monotonic() - began)
        self.chunk = max(1, min(2 * self.chunk, int(CHUNK * pace)))
        self.objective = float(state.status[0]["best_objective"])
        return count

    def _adopt(self, draft: Draft | None) -> bool:
        if tables := draft and plan_of(self.instance, self.listed_yard, draft):
            (self.best, self.head), self.objective = tables, math.inf
        return bool(tables)
