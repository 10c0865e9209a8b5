"""Finds a plan where not every commitment can be kept, and gives up as little as it can.

It lifts commitments until there is a plan, and then wins them back, rank by rank: first whole, and
then minute by minute. Each trial is a solve that ends at its first schedule.
"""

import math
import time
from collections.abc import Callable, Sequence

from bucketwheel.client.replanning.commitments import Commitment, Outline
from bucketwheel.client.replanning.stock import TOLERANCE
from bucketwheel.client.replanning.terms import Allowances, Terms
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance

Trial = Callable[[Instance, float], pb.SolveResponse]
"""Looks for any schedule, for at most so many seconds."""

_TRIALS_THAT_MAY_TIME_OUT = 8
_SHORTEST_TRIAL = 1.0
_ROUNDING = 10 * TOLERANCE


def was_cut_short(response: pb.SolveResponse) -> bool:
    stopped = response.stop_reason in (pb.STOP_REASON_CANCELLED, pb.STOP_REASON_SHUTDOWN)
    return stopped or not response.final


def needed_allowances(terms: Terms, plan: Outline) -> dict[Commitment, float]:
    """For each commitment that the plan overruns; in whole minutes, which leaves solvers room."""
    overruns = ((each, each.overrun(plan)) for rank in terms.ranks for each in rank)
    return {
        each: over if over == math.inf else math.ceil(over - TOLERANCE)
        for each, over in overruns
        if over > _ROUNDING
    }


class Easing:
    def __init__(self, terms: Terms, trial: Trial, time_limit: float) -> None:
        self._terms, self._trial, self._time_limit = terms, trial, time_limit
        self._trial_limit = max(_SHORTEST_TRIAL, time_limit / _TRIALS_THAT_MAY_TIME_OUT)
        self._deadline = math.inf
        self.response = pb.SolveResponse()
        """The plan that gives up least so far, or why there is none."""
        self.allowances: dict[Commitment, float] = {}
        """What that plan needs."""
        self.proven: set[Commitment] = set()
        self.cut_short = False

    def run(self) -> None:
        ranks = self._terms.ranks
        for first in reversed(range(ranks.index(self._terms.vessels) + 1)):
            if (ranks[first] or not self.response.status) and self._lift(ranks[first:]):
                break
        if not self.response.HasField("schedule"):
            return
        for number, rank in enumerate(ranks):
            self._deadline = time.monotonic() + self._trial_limit * _TRIALS_THAT_MAY_TIME_OUT / 2
            lower = [each for rank in ranks[number + 1 :] for each in rank]
            self._win_back(rank, lifted=[*rank, *lower], lower=lower)
            self._deadline = time.monotonic() + self._trial_limit * _TRIALS_THAT_MAY_TIME_OUT / 2
            for commitment in rank:
                self._shorten(commitment, lower)

    def _lift(self, ranks: Sequence[Sequence[Commitment]]) -> bool:
        lifted = {each: math.inf for rank in ranks for each in rank}
        self.response = self._attempt(lifted, max(self._time_limit, _SHORTEST_TRIAL))
        return self.response.HasField("schedule") or self.cut_short

    def _win_back(
        self, group: Sequence[Commitment], lifted: Sequence[Commitment], lower: Sequence[Commitment]
    ) -> None:
        """Try to keep the whole group, and failing that each half of it."""
        broken = [each for each in group if each in self.allowances]
        if not broken or self._is_over:
            return
        freed = {each: math.inf for each in lifted if each in self.allowances}
        wanted = self.allowances | freed | dict.fromkeys(broken, 0.0)
        response = self._attempt(wanted | dict.fromkeys(lower, math.inf), self._trial_limit)
        if len(broken) > 1 and not response.HasField("schedule"):
            self._win_back(broken[: len(broken) // 2], lifted, lower)
            self._win_back(broken[len(broken) // 2 :], lifted, lower)
        elif response.status == pb.STATUS_INFEASIBLE:
            self.proven.add(broken[0])

    def _shorten(self, commitment: Commitment, lower: Sequence[Commitment]) -> None:
        """Bisect its allowance. A plan often needs no more than it must, so try that first."""
        too_little, enough = 0.0, self.allowances.get(commitment, 0.0)
        allowance = enough - 1
        while too_little < allowance < enough and not self._is_over:
            wanted = self.allowances | dict.fromkeys(lower, math.inf) | {commitment: allowance}
            if not self._attempt(wanted, self._trial_limit).HasField("schedule"):
                too_little = allowance
            enough = self.allowances.get(commitment, 0.0)
            allowance = (too_little + enough) // 2

    def _attempt(self, allowances: Allowances, seconds: float) -> pb.SolveResponse:
        response = self._trial(self._terms.instance(allowances), seconds)
        self.cut_short = was_cut_short(response)
        if response.HasField("schedule"):
            plan = Outline(self._terms.instance(allowances), response.schedule)
            self.response, self.allowances = response, needed_allowances(self._terms, plan)
        return response

    @property
    def _is_over(self) -> bool:
        return self.cut_short or time.monotonic() > self._deadline
