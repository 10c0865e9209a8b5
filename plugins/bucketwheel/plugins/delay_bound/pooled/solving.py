"""One solve of the pooled model."""

import math
import time
from typing import NamedTuple

from ortools.sat.python import cp_model

from bucketwheel.toolkit.proving import Session

from ..standing import Standing
from .model import Model


class Result(NamedTuple):
    bound: float
    """Infinity if the model has no solution."""
    values: list[int]
    is_solved: bool


def solve(model: Model, standing: Standing, seconds: float, seed: int = 0) -> Result:
    session = Session(model.cp, standing.run)
    solver, parameters = session.solver, session.parameters
    parameters.random_seed = (standing.run.seed + seed) % 2**31
    # The linear relaxation of a cumulative knows nothing. Quick restarts are far the best here.
    parameters.linearization_level = 0
    parameters.search_branching = cp_model.PORTFOLIO_WITH_QUICK_RESTART_SEARCH
    # Most runs are solved in less time than a thorough presolve would take.
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    # A solve that is cut short proves nothing, so only its time on a core counts.
    until = time.process_time() + seconds
    status = session.finish(lambda: standing.is_over() or time.process_time() > until)
    if status == cp_model.MODEL_INVALID:  # its figures are too large, which proves nothing
        return Result(0.0, [], is_solved=True)
    if status == cp_model.INFEASIBLE:
        return Result(math.inf, [], is_solved=True)
    values = [] if status == cp_model.UNKNOWN else list(solver.response_proto.solution)
    bound = model.cost(max(0.0, solver.best_objective_bound)) if values else 0.0
    return Result(bound, values, status == cp_model.OPTIMAL)
