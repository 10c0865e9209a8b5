"""Finds a plan where not every commitment can be kept, and gives up as little as it can.

It lifts commitments until there is a plan, and then wins them back, rank by rank: first whole, and
then minute by minute. Each trial is a solve that ends at its first schedule.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bucketwheel.server.engine import Answer, Status, StopReason
from bucketwheel.server.replanning.commitments import Commitment
from bucketwheel.server.replanning.terms import Allowances, Terms

_TRIALS_THAT_MAY_TIME_OUT = 4
_LEAST_LIFTING_SECONDS = 1.0
"""With a tiny time limit, a late plan is still better than none."""


class Outcome(NamedTuple):
    answer: Answer
    allowances: dict[Commitment, float]
    """What its schedule needs."""

    @property
    def was_cut_short(self) -> bool:
        return self.answer.stop_reason in (StopReason.CANCELLED, StopReason.SHUTDOWN)


Trial = Callable[[Allowances, float], Outcome]
"""Looks for any schedule, for at most so many seconds."""


class Easing:
    def __init__(
        self, terms: Terms, trial: Trial, failed: Outcome, proven: set[Commitment]
    ) -> None:
        """`proven` gains those that cannot be kept together with what is kept before them."""
        self._terms, self._trial, self._proven = terms, trial, proven
        self._deadline = self._trial_seconds = 0.0
        self.outcome = failed
        """The plan that gives up least so far, or why there is none."""
        self.cut_short: StopReason | None = None

    def lift(self, until: float) -> bool:
        """Whether that gives a plan."""
        liftings = list(self._terms.liftings())
        for turn, lifted in enumerate(liftings):
            seconds = (until - time.monotonic()) / min(2, len(liftings) - turn)
            seconds = max(seconds, _LEAST_LIFTING_SECONDS)
            self.outcome = self._attempt(dict.fromkeys(lifted, math.inf), seconds)
            if self.outcome.answer.best or self.cut_short:
                break
        return self.outcome.answer.best is not None

    def win_back(self, until: float) -> None:
        ranks = self._terms.ranks
        self._trial_seconds = (until - time.monotonic()) / _TRIALS_THAT_MAY_TIME_OUT
        for number, rank in enumerate(ranks):
            lower = [each for rank in ranks[number + 1 :] for each in rank]
            now = time.monotonic()
            self._deadline = until - (until - now) / 3 * any(x in self._needed for x in lower)
            self._win_back(rank, lifted=[*rank, *lower], lower=lower)
            for commitment in rank:
                self._shorten(commitment, lower)

    @property
    def _needed(self) -> dict[Commitment, float]:
        return self.outcome.allowances

    def _win_back(
        self, group: Sequence[Commitment], lifted: Sequence[Commitment], lower: Sequence[Commitment]
    ) -> None:
        """Try to keep the whole group, and failing that each half of it."""
        broken = [each for each in group if each in self._needed]
        if not broken or self._is_over:
            return
        freed = {each: math.inf for each in lifted if each in self._needed}
        wanted = self._needed | freed | dict.fromkeys(broken, 0.0)
        answer = self._try(wanted | dict.fromkeys(lower, math.inf))
        if len(broken) > 1 and not answer.best:
            self._win_back(broken[: len(broken) // 2], lifted, lower)
            self._win_back(broken[len(broken) // 2 :], lifted, lower)
        elif answer.status is Status.INFEASIBLE:
            self._proven.add(broken[0])

    def _shorten(self, commitment: Commitment, lower: Sequence[Commitment]) -> None:
        """Bisect its allowance. A plan often needs no more than it must, so try that first."""
        too_little, enough = 0.0, self._needed.get(commitment, 0.0)
        allowance = enough - 1
        while too_little < allowance < enough and not self._is_over:
            wanted = self._needed | dict.fromkeys(lower, math.inf) | {commitment: allowance}
            if not self._try(wanted).best:
                too_little = allowance
            enough = self._needed.get(commitment, 0.0)
            allowance = (too_little + enough) // 2

    def _try(self, allowances: Allowances) -> Answer:
        seconds = min(self._trial_seconds, self._deadline - time.monotonic())
        return self._attempt(allowances, seconds).answer

    def _attempt(self, allowances: Allowances, seconds: float) -> Outcome:
        outcome = self._trial(allowances, seconds)
        if outcome.was_cut_short:
            self.cut_short = outcome.answer.stop_reason
        if outcome.answer.best:
            self.outcome = outcome
        return outcome

    @property
    def _is_over(self) -> bool:
        return bool(self.cut_short) or time.monotonic() > self._deadline
