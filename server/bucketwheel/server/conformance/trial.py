"""Runs a solver on one instance as the engine would, and keeps what it claimed."""

import math
import time
import traceback
from dataclasses import dataclass
from enum import Enum, auto

from bucketwheel.core import Bound, Infeasible, Instance, Run, Schedule, Solver
from bucketwheel.core.checker import check

GRACE_SECONDS = 1.0
"""Past the deadline. The engine enforces a tighter limit; this one has to allow for a busy host."""


class Promise(Enum):
    RUNS = auto()
    FINDINGS = auto()
    FEASIBLE_SCHEDULES = auto()
    TRUE_BOUNDS = auto()
    TRUE_INFEASIBILITY = auto()
    GUARANTEE = auto()
    DEADLINE = auto()


class BrokenPromiseError(Exception):
    def __init__(self, promise: Promise, sentence: str) -> None:
        super().__init__(sentence)
        self.promise = promise


@dataclass
class Trial:
    objective: float = math.inf
    bound: float | None = None
    infeasible: bool = False
    seconds: float = 0.0

    @property
    def silent(self) -> bool:
        return self.objective == math.inf and self.bound is None and not self.infeasible


def run_trial(solver: Solver, instance: Instance, time_limit: float) -> Trial | None:
    """None if the solver declines. One that ignores its deadline is left at its next finding."""
    trial = Trial()
    try:
        if solver.declines and solver.declines(instance):
            return None
        began = time.monotonic()
        run = Run(deadline=began + time_limit)
        for finding in solver.solve(instance, run):
            _record(finding, instance, trial, run)
            if time.monotonic() > run.deadline + GRACE_SECONDS:
                break
        trial.seconds = time.monotonic() - began
    except BrokenPromiseError:
        raise
    except (Exception, SystemExit) as error:
        raise BrokenPromiseError(Promise.RUNS, f"It {raised(error)}.") from error
    return trial


def raised(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"raised {error!r} at line {frame.lineno} of {frame.filename}"


def _record(finding: object, instance: Instance, trial: Trial, run: Run) -> None:
    match finding:
        case Schedule():
            verdict = check(instance, finding)
            if not verdict.feasible or verdict.objective is None:
                sentence = f"It gave an infeasible schedule: {verdict.violations[0].message}"
                raise BrokenPromiseError(Promise.FEASIBLE_SCHEDULES, sentence)
            if verdict.objective < trial.objective:
                run.best = verdict.schedule
                run.best_objective = trial.objective = verdict.objective
        case Bound(value):
            if not value < math.inf:
                sentence = f"It gave {value} as a bound. If there is no schedule, yield Infeasible."
                raise BrokenPromiseError(Promise.FINDINGS, sentence)
            trial.bound = run.lower_bound = max(run.lower_bound, value)
        case Infeasible():
            trial.infeasible = True
        case _:
            sentence = (
                f"It yielded a {type(finding).__name__}, not a Schedule, Bound or Infeasible."
            )
            raise BrokenPromiseError(Promise.FINDINGS, sentence)
