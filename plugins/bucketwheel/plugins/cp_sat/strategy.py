"""A call from start to end: cheap proofs, the search, and what to say if it finds nothing."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ortools.sat.python import cp_model

from bucketwheel.core import Bound, Finding, Infeasible, Instance, Run, Schedule
from bucketwheel.toolkit import Access, find_obstacle, lower_bound

from .budget import Budget, BudgetedSession
from .clock import ModelClock
from .explanation import explain
from .grid import Grid
from .model import Model
from .search import Search

_FINER_GRIDS = (1, 10, 1000)


def findings(instance: Instance, run: Run) -> Iterator[Finding]:
    budget = Budget(run, run.option("work", _positive, math.inf))
    if obstacle := find_obstacle(instance):
        yield Infeasible(obstacle)
        return
    bound = lower_bound(instance)
    yield Bound(bound)
    grid = Grid(instance.grid_step)
    search = Search(Access(instance), grid, budget, bound)
    yield from search.findings()
    if not search.is_infeasible:
        return
    if instance.position_step is None and any(pile.start is None for pile in instance.stockpiles):
        yield from _off_the_grid(instance, search.clock, budget)
    else:
        yield Infeasible(explain(instance, search.clock, grid, budget))


def _off_the_grid(instance: Instance, clock: ModelClock, budget: Budget) -> Iterator[Finding]:
    """The caller asked for no grid, so ours having no schedule proves nothing. Close in from both
    sides: a loose grid can prove that there is none, and a finer one can find one."""
    access = Access(instance)
    for division in _FINER_GRIDS:
        step = instance.grid_step / division
        if division > 1:
            search = Search(Access(replace(instance, position_step=step)), Grid(step), budget, 0.0)
            yield from (found for found in search.findings() if isinstance(found, Schedule))
            if not search.is_infeasible:
                return
        loose = Grid(step, loose=True)
        model = Model(access, clock.finer(division), loose, budget.is_spent)
        if BudgetedSession(model.cp, budget).finish() == cp_model.INFEASIBLE:
            yield Infeasible(explain(instance, clock.finer(division), loose, budget))
            return


def _positive(text: str) -> float:
    try:
        if (value := float(text)) > 0:
            return value
    except ValueError:
        pass
    raise ValueError("must be a number above zero")
