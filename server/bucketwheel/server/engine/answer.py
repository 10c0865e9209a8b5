"""What the engine is asked, and what it answers."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from bucketwheel.core import Instance, Schedule, Task

AUTO = "auto"
WARM_START = "warm-start"
OPTIMALITY_TOLERANCE = 1e-6


class Request(NamedTuple):
    instance: Instance
    solver: str
    arrival: float
    """On the monotonic clock, like `caller_deadline`."""
    time_limit: float
    caller_deadline: float
    gap_limit: float
    seed: int
    warm_start: Schedule | None
    options: dict[str, str]
    warnings: list[str]
    id: str
    baseline: Sequence[Task] = ()
    change_cost: float = 0.0
    """As `Run.change_cost`."""
    patience: float = math.inf
    """The seconds after which it gives up if it has no schedule."""
    seconds_preparing: float = 0.0
    """Of those since its arrival, the ones that did not go on decoding the instance."""


class Status(Enum):
    OPTIMAL = auto()
    FEASIBLE = auto()
    INFEASIBLE = auto()
    UNKNOWN = auto()


class StopReason(Enum):
    PROVEN = auto()
    GAP_LIMIT = auto()
    TIME_LIMIT = auto()
    FINISHED = auto()
    CANCELLED = auto()
    SHUTDOWN = auto()
    SOLVER_FAILED = auto()


class Incumbent(NamedTuple):
    """A schedule that has passed the checker."""

    schedule: Schedule
    objective: float
    solver: str
    version: str
    change_cost: float = 0.0
    """Of all its changes from the baseline, in the objective's minutes."""

    @property
    def cost(self) -> float:
        return self.objective + self.change_cost


class Answer(NamedTuple):
    best: Incumbent | None
    lower_bound: float | None
    """Never above the objective. None if there is proven to be no schedule."""
    explanation: str = ""
    warnings: tuple[str, ...] = ()
    stop_reason: StopReason | None = None
    """None until the answer is final."""
    bottleneck: str = ""
    more: bytes = b""
    """A serialised SolveResponse with the fields that only a replanning has."""

    @property
    def gap(self) -> float | None:
        if self.best is None or self.lower_bound is None:
            return None
        objective = self.best.objective
        return (objective - self.lower_bound) / objective if objective > 0 else 0.0

    def meets(self, gap_limit: float) -> bool:
        """Whether its cost, changes included, is that close to the bound."""
        if self.best is None or self.lower_bound is None:
            return False
        cost = self.best.cost
        return cost - self.lower_bound <= max(gap_limit * cost, tolerance(cost))

    @property
    def status(self) -> Status:
        if self.lower_bound is None:
            return Status.INFEASIBLE
        if self.best is None:
            return Status.UNKNOWN
        closed = self.best.objective - self.lower_bound <= tolerance(self.best.objective)
        return Status.OPTIMAL if closed else Status.FEASIBLE


def tolerance(objective: float) -> float:
    return OPTIMALITY_TOLERANCE * max(1.0, objective)
