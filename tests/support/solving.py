"""Runs a plugin in this process, with the checker behind it as in the engine."""

import math
import time
from dataclasses import dataclass

from bucketwheel.core import Bound, Infeasible, Run, Schedule
from bucketwheel.core.checker import check


@dataclass
class Outcome:
    schedule: Schedule | None = None
    objective: float = math.inf
    bound: float = 0.0
    infeasible: str | None = None
    """The explanation, if the solver claimed that there is no schedule."""


def solve_directly(plugin_module, instance, time_limit=10, seed=0, options=None):
    """Run the module's one solver to its end or the time limit, compilation aside."""
    (solver,) = plugin_module.bucketwheel_solvers()
    if solver.prepare:
        solver.prepare()
    run = Run(deadline=time.monotonic() + time_limit, seed=seed, options=options or {})
    outcome = Outcome()
    for finding in solver.solve(instance, run):
        if isinstance(finding, Bound):
            outcome.bound = run.lower_bound = max(outcome.bound, finding.value)
        elif isinstance(finding, Infeasible):
            outcome.infeasible = finding.explanation
        else:
            verdict = check(instance, finding)
            assert verdict.feasible, [violation.message for violation in verdict.violations]
            if verdict.objective < outcome.objective:
                outcome.schedule = run.best = verdict.schedule
                outcome.objective = run.best_objective = verdict.objective
    return outcome
