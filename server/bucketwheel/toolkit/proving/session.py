"""One CP-SAT solve, in a thread, so that its progress can be streamed and it can be called off."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from bucketwheel.core import Run

_POLL_SECONDS = 0.02


class Session(cp_model.CpSolverSolutionCallback):
    def __init__(
        self,
        model: cp_model.CpModel,
        run: Run,
        on_solution: Callable[[Sequence[int]], bool] | None = None,
    ) -> None:
        """`on_solution` runs in CP-SAT's thread, and returns whether to go on."""
        super().__init__()
        self.model, self.run, self.on_solution = model, run, on_solution
        self.status = cp_model.UNKNOWN
        self.bound = -math.inf
        self.solver = cp_model.CpSolver()
        self.solver.best_bound_callback = self._on_bound
        self.parameters = self.solver.parameters
        self.parameters.num_workers = 1
        self.parameters.random_seed = run.seed % 2**31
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
        if self.on_solution and not self.on_solution(list(self.response_proto.solution)):
            self.stop_search()

    def _on_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def watch(self, give_up: Callable[[], bool] = bool) -> Iterator[None]:
        """Solve, handing control back at short intervals and once more at the end."""
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(self.solver.solve, self.model, self if self.on_solution else None)
            try:
                while wait([solving], _POLL_SECONDS).not_done:
                    if self.run.should_stop() or give_up():
                        break
                    yield
            finally:
                while not solving.done():  # a stop that comes before the start is lost
                    self.solver.stop_search()
                    wait([solving], _POLL_SECONDS)
        self.status = solving.result()
        if self.status == cp_model.OPTIMAL:
            self._on_bound(self.solver.objective_value)
        yield

    def finish(self, give_up: Callable[[], bool] = bool) -> cp_model.CpSolverStatus:
        for _ in self.watch(give_up):
            pass
        return self.status
