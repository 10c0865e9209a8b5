"""One CP-SAT solve, in a thread, so that its progress can be streamed and it can be called off."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

from ortools.sat.python import cp_model

from bucketwheel.core import Run

_POLL_SECONDS = 0.02


@dataclass
class Budget:
    """What is left for all the solves of a call: its time and, if it has a limit, its work."""

    run: Run
    work: float = math.inf
    """In CP-SAT's deterministic seconds."""

    @property
    def threads(self) -> int:
        return self.run.threads if self.work == math.inf else 1

    def is_spent(self) -> bool:
        return self.work <= 0 or self.run.should_stop()


class Session(cp_model.CpSolverSolutionCallback):
    def __init__(
        self,
        model: cp_model.CpModel,
        budget: Budget,
        on_solution: Callable[[Sequence[int]], bool] = bool,
        work: float = math.inf,
    ) -> None:
        """`on_solution` runs in CP-SAT's thread, and returns whether to go on."""
        super().__init__()
        self.model, self.budget, self.on_solution = model, budget, on_solution
        self.status = cp_model.UNKNOWN
        self.bound = -math.inf
        self.solver = cp_model.CpSolver()
        self.solver.best_bound_callback = self._on_bound
        self.parameters = self.solver.parameters
        self.parameters.num_workers = budget.threads
        self.parameters.random_seed = budget.run.seed % 2**31
        self.parameters.max_deterministic_time = max(0.0, min(work, budget.work))
        self.parameters.catch_sigint_signal = False
        # One of these presolve rules adds coefficients in 32 bits, which a fine clock overflows.
        # It then cuts off real solutions: https://github.com/google/or-tools/issues/5293
        self.parameters.presolve_inclusion_work_limit = 0
        # On a fine clock this too refutes feasible models, while it loads them (OR-Tools 9.15).
        self.parameters.auto_detect_greater_than_at_least_one_of = False

    def skip_presolve(self) -> None:
        self.parameters.cp_model_presolve = False
        # Further workers bring in the feasibility jump, which can crash on a model as it stands.
        self.parameters.num_workers = 1

    def on_solution_callback(self) -> None:
        if not self.on_solution(list(self.response_proto.solution)):
            self.stop_search()

    def _on_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def watch(self, give_up: Callable[[], bool] = bool) -> Iterator[None]:
        """Solve, handing control back at short intervals and once more at the end."""
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(self.solver.solve, self.model, self)
            try:
                while wait([solving], _POLL_SECONDS).not_done:
                    if self.budget.run.should_stop() or give_up():
                        break
                    yield
            finally:
                while not solving.done():  # a stop that comes before the start is lost
                    self.solver.stop_search()
                    wait([solving], _POLL_SECONDS)
        self.status = solving.result()
        if self.status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {self.solver.solution_info()}")
        if self.status == cp_model.OPTIMAL:
            self._on_bound(self.solver.objective_value)
        self.budget.work -= self.solver.deterministic_time
        yield

    def finish(self, give_up: Callable[[], bool] = bool) -> cp_model.CpSolverStatus:
        for _ in self.watch(give_up):
            pass
        return self.status
