"""One CP-SAT solve, which can be called off."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

from ortools.sat.python import cp_model

from ..standing import Standing
from .model import Model

_POLL_SECONDS = 0.02


class Result(NamedTuple):
    bound: float
    """Infinity if the model has no solution."""
    values: list[int]
    is_solved: bool


def solve(model: Model, standing: Standing, seconds: float, seed: int = 0) -> Result:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed = 1, (standing.run.seed + seed) % 2**31
    parameters.max_time_in_seconds = min(seconds, standing.run.time_left() + _POLL_SECONDS)
    parameters.catch_sigint_signal = False
    # The linear relaxation of a cumulative knows nothing. Quick restarts are far the best here.
    parameters.linearization_level = 0
    parameters.search_branching = cp_model.PORTFOLIO_WITH_QUICK_RESTART_SEARCH
    # Each of these has cut off real solutions of models with large figures (OR-Tools 9.15).
    parameters.presolve_inclusion_work_limit = 0
    parameters.auto_detect_greater_than_at_least_one_of = False
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model.cp)
        while wait([solving], _POLL_SECONDS).not_done:
            if standing.is_over():
                solver.stop_search()
    status = solving.result()
    if status == cp_model.MODEL_INVALID:  # its figures are too large, which proves nothing
        return Result(0.0, [], is_solved=True)
    if status == cp_model.INFEASIBLE:
        return Result(math.inf, [], is_solved=True)
    values = [] if status == cp_model.UNKNOWN else list(solver.response_proto.solution)
    bound = model.cost(max(0.0, solver.best_objective_bound)) if values else 0.0
    return Result(bound, values, status == cp_model.OPTIMAL)
