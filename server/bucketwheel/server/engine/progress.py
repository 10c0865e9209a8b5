"""Tells a streaming caller of each improvement."""

import math
import time
from collections.abc import Callable

from bucketwheel.server.engine.answer import Answer, Request

_BOUND_PAUSE_SECONDS = 0.05
_BOUND_PAUSE_PER_STOCKPILE = 5e-5


class Progress:
    """Each response repeats the schedule, so a run of better bounds is thinned out."""

    def __init__(self, request: Request, listener: Callable[[Answer], None] | None) -> None:
        self._listener = listener
        size = request.instance.pass_count
        self._pause = _BOUND_PAUSE_SECONDS + size * _BOUND_PAUSE_PER_STOCKPILE
        self._last: Answer | None = None
        self._next_bound_at = 0.0
        self.due = math.inf
        """When to call `report` again for a bound that was held back."""

    def report(self, answer: Answer) -> None:
        self.due = math.inf
        if self._listener is None or answer.best is None:
            return
        now = time.monotonic()
        if self._last and answer.best is self._last.best:
            if answer.lower_bound == self._last.lower_bound:
                return
            if now < self._next_bound_at:
                self.due = self._next_bound_at
                return
        self._last, self._next_bound_at = answer, now + self._pause
        self._listener(answer)
