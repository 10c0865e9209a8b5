"""What a solver knows about the call that it works for."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from bucketwheel.core.schedule import Schedule
from bucketwheel.core.tasks import Task

Value = TypeVar("Value")
Default = TypeVar("Default")


class OptionError(ValueError):
    """An option has a value that the solver cannot use. The caller gets INVALID_ARGUMENT."""

    def __init__(self, option: str, reason: str) -> None:
        super().__init__(option, reason)
        self.option = option
        self.reason = reason


@dataclass(kw_only=True)
class Run:
    """The engine keeps `best`, `best_objective` and `lower_bound` current while a solver works."""

    deadline: float
    """On the clock of `time.monotonic`. It moves forward to now when the search is called off."""
    seed: int = 0
    options: Mapping[str, str] = field(default_factory=dict)
    threads: int = 1
    """How many cores this solver may keep busy. It can change as other solvers end or stall."""
    best: Schedule | None = None
    """The best checked schedule of any solver so far, or the caller's warm start."""
    best_objective: float = math.inf
    lower_bound: float = 0.0
    baseline: Sequence[Task] = ()
    """An earlier plan, if `change_cost` is to be paid for leaving it."""
    change_cost: float = 0.0
    """For each stockpile whose decided place or stacking differs from the baseline's: minutes of
    the vessels' total delay (the mean times their number), or else of the makespan. The engine
    keeps the schedule that is cheapest with these, but `best_objective` and bounds leave them out.
    """

    def time_left(self) -> float:
        """Seconds."""
        return max(0.0, self.deadline - time.monotonic())

    def should_stop(self) -> bool:
        return time.monotonic() >= self.deadline

    def option(self, name: str, parse: Callable[[str], Value], default: Default) -> Value | Default:
        """Read an option; a ValueError from `parse` reaches the caller as a field violation."""
        if name not in self.options:
            return default
        try:
            return parse(self.options[name])
        except ValueError as error:
            raise OptionError(name, str(error)) from error
