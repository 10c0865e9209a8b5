"""Carries what a job's earlier attempts found into the next one."""

from bucketwheel.server.engine import Answer, Status, StopReason
from bucketwheel.server.engine.answer import WARM_START, Incumbent, tolerance
from bucketwheel.server.engine.remarks import is_about_long_waits
from bucketwheel.v1.job_service_pb2 import Job
from bucketwheel.v1.solver_service_pb2 import SolveRequest

_LEAST_SECONDS = 0.2
"""A job that has used up its time still has its best schedule checked on the way out."""


class Resumption:
    """For a first attempt there is nothing to carry, and it changes nothing."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._earlier = job.response
        self._renamed: tuple[Incumbent, Incumbent] | None = None
        self.searched_seconds = job.response.elapsed.ToNanoseconds() / 1e9

    def message(self) -> SolveRequest:
        """The stored best is a warm start like any other, so the checker sees it again."""
        if self._earlier.HasField("schedule"):
            self._job.request.warm_start.CopyFrom(self._earlier.schedule)
        return self._job.request

    def seconds_left(self, time_limit: float) -> float:
        return max(min(time_limit, _LEAST_SECONDS), time_limit - self.searched_seconds)

    def merged(self, answer: Answer) -> Answer:
        """With the earlier warnings and bound, and the credit for a schedule that still stands."""
        if self._job.HasField("replan"):  # each attempt makes its own concessions, and its bound
            return answer._replace(best=answer.best and self._credited(answer.best))
        bound = self._bound(answer)
        # A remark on an earlier schedule may not hold for this one, which gets its own.
        earlier = (each for each in self._earlier.warnings if not is_about_long_waits(each))
        answer = answer._replace(
            best=answer.best and self._credited(answer.best),
            lower_bound=bound,
            warnings=tuple(dict.fromkeys([*earlier, *answer.warnings])),
            bottleneck=answer.bottleneck
            if bound == answer.lower_bound
            else self._earlier.bottleneck,
        )
        return answer._replace(stop_reason=answer.stop_reason and self._reason(answer))

    def ends_early(self, answer: Answer) -> bool:
        """Whether the earlier bound settles it, which the engine does not know.

        Not with a baseline: only a search that ends by itself is drawn back to that.
        """
        if self._job.request.baseline or self._job.HasField("replan") or self._settles(answer):
            return False
        return self._settles(self.merged(answer))

    def _settles(self, answer: Answer) -> bool:
        met = answer.gap is not None and answer.gap <= self._job.request.gap_limit
        return met or answer.status is Status.OPTIMAL

    def _reason(self, answer: Answer) -> StopReason | None:
        if not self._settles(answer):
            return answer.stop_reason
        return StopReason.PROVEN if answer.status is Status.OPTIMAL else StopReason.GAP_LIMIT

    def _bound(self, answer: Answer) -> float | None:
        if answer.lower_bound is None:
            return None
        bound = max(answer.lower_bound, self._earlier.lower_bound)
        if answer.best is None:
            return bound
        # As in the ledger, a bound that a checked schedule contradicts is dropped.
        objective = answer.best.objective
        refuted = bound > objective + tolerance(objective)
        return answer.lower_bound if refuted else min(bound, objective)

    def _credited(self, best: Incumbent) -> Incumbent:
        if best.solver != WARM_START or not self._earlier.solver:
            return best
        # The same object each time, by which others know that the schedule has not changed.
        if self._renamed is None or self._renamed[0] is not best:
            earlier = self._earlier
            self._renamed = (
                best,
                best._replace(solver=earlier.solver, version=earlier.solver_version),
            )
        return self._renamed[1]
