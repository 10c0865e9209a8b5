"""What to try next: the whole gap, or a proof that nothing lies just above the bound.

CP-SAT's own bound hardly moves before the moment of proof. Refuting rising targets instead raises
it step by step, at a small multiple of the cost of the last step.
"""

import math
from typing import NamedTuple

_FIRST_WORK = 0.05
"""In CP-SAT's deterministic seconds, each of which is several real ones."""
_FIRST_STEP = 0.25
"""Of the gap."""
_LEAST_GAP = 0.002
"""Of the objective. Below it, nothing but the proof is of interest."""


class Attempt(NamedTuple):
    target: float
    """Only schedules below this are sought. Infinity stands for the best that is known."""
    work: float
    is_brief: bool = False
    """Too short for presolve to pay."""


class Pacing:
    def __init__(self) -> None:
        self.work_done = 0.0
        self._step: float | None = None
        self._next_descent = self._next_brief = 0.0
        self.has_news = False
        """Prices or a better schedule have come, with which the whole gap may close at once."""

    @property
    def is_hard(self) -> bool:
        return self.work_done >= _FIRST_WORK

    def next_attempt(self, bound: float, objective: float) -> Attempt:
        if self.is_hard and self.has_news and self.work_done >= self._next_brief:
            self.has_news, self._next_brief = False, 2 * self.work_done + _FIRST_WORK
            return Attempt(math.inf, _FIRST_WORK, is_brief=True)
        return self._in_turn(bound, objective)._replace(is_brief=not self.is_hard)

    def _in_turn(self, bound: float, objective: float) -> Attempt:
        gap = objective - bound
        if objective == math.inf:
            return Attempt(math.inf, max(10 * _FIRST_WORK, 4 * self.work_done))
        if self.work_done >= self._next_descent:
            return Attempt(math.inf, max(_FIRST_WORK, self.work_done))
        self._step = self._step or _FIRST_STEP * gap
        if gap < max(1.5 * self._step, _LEAST_GAP * objective):
            return Attempt(math.inf, math.inf)
        return Attempt(bound + self._step, max(_FIRST_WORK, 4 * self.work_done))

    def record(self, attempt: Attempt, work: float, *, improved: bool, ran_out: bool) -> None:
        if attempt.target == math.inf:
            if ran_out and not improved and not (attempt.is_brief and self.is_hard):
                self._next_descent = 30 * (self.work_done + work)
        elif self._step and ran_out:
            self._step /= 2
        elif self._step and work < self.work_done / 4:
            self._step *= 1.5
        self.work_done += work
