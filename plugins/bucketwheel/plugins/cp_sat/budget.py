"""What is left for all the solves of a call: its time and, if it has a limit, its work."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ortools.sat.python import cp_model

from bucketwheel.core import Run
from bucketwheel.toolkit.proving import Session


@dataclass
class Budget:
    run: Run
    work: float = math.inf
    """In CP-SAT's deterministic seconds."""

    def is_spent(self) -> bool:
        return self.work <= 0 or self.run.should_stop()


class BudgetedSession(Session):
    def __init__(
        self,
        model: cp_model.CpModel,
        budget: Budget,
        on_solution: Callable[[Sequence[int]], bool] = bool,
        work: float = math.inf,
    ) -> None:
        """Unless told otherwise, it goes on after a solution."""
        super().__init__(model, budget.run, on_solution)
        self.budget = budget
        self.parameters.num_workers = budget.run.threads if budget.work == math.inf else 1
        self.parameters.max_deterministic_time = max(0.0, min(work, budget.work))

    def watch(self, give_up: Callable[[], bool] = bool) -> Iterator[None]:
        yield from super().watch(give_up)
        if self.status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {self.solver.solution_info()}")
        self.budget.work -= self.solver.deterministic_time
