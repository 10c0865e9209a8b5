"""Closes the gap that a pause leaves: the best list may wait too long between two passes.

Say that the second starts at minute `b`. In any schedule, either it starts sooner, or the first
ends at `b` less the longest pause or later. Each case is a bound on one start, which labels can
keep, and rules that list out.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count

from .beam import Outcome, search
from .estimates import Estimates
from .problem import WAYS, Problem, Rails

_STEP = 1e-6


class Branching:
    def __init__(self, problem: Problem, rails: Rails, estimates: Estimates, bound: float) -> None:
        self.rails, self.estimates, self._turns = rails, estimates, count()
        self._open = [(bound, next(self._turns), problem)]
        self._stuck = math.inf
        """The least bound of a case that was closed."""

    @property
    def bound(self) -> float:
        return min(self._stuck, self._open[0][0] if self._open else math.inf)

    @property
    def is_closed(self) -> bool:
        return not self._open

    def outcomes(
        self, width: int, ceiling: Callable[[], float], should_stop: Callable[[], bool]
    ) -> Iterator[Outcome]:
        """The most promising case first, until one is too hard for this width."""
        while self._open and self._open[0][0] < ceiling() and not should_stop():
            bound, _, problem = self._open[0]
            outcome = search(problem, self.rails, self.estimates, width, ceiling(), should_stop)
            heapq.heappop(self._open)
            bound = max(bound, outcome.bound)
            cases = _cases(problem, outcome.path) if outcome.is_exact else [problem]
            for case in cases:
                heapq.heappush(self._open, (bound, next(self._turns), case))
            if not cases:
                self._stuck = min(self._stuck, bound)
            yield outcome
            if not outcome.is_exact:
                return


def _cases(problem: Problem, path: list[tuple[int, float]]) -> list[Problem]:
    made = {way // WAYS: (start, start + problem.durations[way]) for way, start in path}
    excess, leg = max(
        (
            (start - made[leg - 1][1] - problem.legs[leg]["pause"], leg)
            for leg, (start, _) in made.items()
            if not problem.legs[leg]["is_first"]
        ),
        default=(0.0, 0),
    )
    if excess <= 2 * _STEP:
        return []
    earliest, latest, start = problem.earliest.copy(), problem.latest.copy(), made[leg][0] - _STEP
    for way in range(WAYS * leg, WAYS * (leg + 1)):
        latest[way] = min(latest[way], start)
        ends = start - problem.legs[leg]["pause"]
        earliest[way - WAYS] = max(earliest[way - WAYS], ends - problem.durations[way - WAYS])
    return [problem._replace(earliest=earliest), problem._replace(latest=latest)]
