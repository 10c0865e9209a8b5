"""Notes how each solver ended, and says in the end why there is no schedule or no better one."""

from collections.abc import Iterable

from bucketwheel.server.engine.answer import AUTO, Answer, Request, Status, StopReason
from bucketwheel.server.engine.attempt import Attempt
from bucketwheel.server.engine.interrupt import ShuttingDown
from bucketwheel.server.engine.ledger import Ledger
from bucketwheel.server.engine.portfolio import Portfolio
from bucketwheel.server.engine.remarks import long_waits
from bucketwheel.server.engine.selection import option_fault, unsuitable
from bucketwheel.server.errors import InvalidInput, SolverFailed, UnsuitableSolver
from bucketwheel.server.registry import Catalog
from bucketwheel.server.workers.messages import Ending


class Postmortem:
    def __init__(self, request: Request, catalog: Catalog, ledger: Ledger) -> None:
        self._request = request
        self._catalog = catalog
        self._ledger = ledger
        self._failures: list[str] = []
        self._declines: list[str] = []
        self._someone_finished = False
        self._last_one_failed = False
        self._out_of_time = False

    def note(self, attempt: Attempt) -> None:
        """Raises if the ending shows that the request was at fault."""
        name, done = attempt.entry.name, attempt.job.done
        assert done is not None
        if done.ending is Ending.BAD_OPTION:
            raise InvalidInput([option_fault(done.option, f"{name}: {done.reason}")])
        if done.ending is Ending.DECLINED:
            if self._request.solver != AUTO:
                raise unsuitable(self._catalog, self._request, done.reason)
            self._declines.append(f"{name}: {done.reason}")
            return
        self._out_of_time |= attempt.too_late
        self._last_one_failed = done.ending is not Ending.FINISHED
        if self._last_one_failed:
            self._ledger.warn(f"{name} failed: {done.reason}.")
            attempt.entry.family.telemetry.log.error(
                "solver failed", request_id=self._request.id, solver=name, reason=done.reason
            )
        if reason := attempt.refusal or done.reason:
            self._failures.append(f"{name} failed: {reason}")
        else:
            self._someone_finished = True

    def conclude(
        self, reason: StopReason, portfolio: Portfolio, unfinished: Iterable[Attempt]
    ) -> Answer:
        if reason is StopReason.FINISHED and self._last_one_failed:
            reason = StopReason.SOLVER_FAILED
        elif reason is StopReason.FINISHED and self._out_of_time:
            reason = StopReason.TIME_LIMIT
        handicaps = _handicaps(portfolio) if reason is StopReason.TIME_LIMIT else []
        for handicap in handicaps:
            self._ledger.warn(handicap)
        best = self._ledger.best
        if best and (warning := long_waits(self._request.instance, best.schedule)):
            self._ledger.warn(warning)
        answer = self._ledger.answer()._replace(stop_reason=reason)
        if answer.status is not Status.UNKNOWN or reason is StopReason.CANCELLED:
            return answer
        self._raise_if_at_fault(reason, unfinished)
        when = "within the time limit" if reason is StopReason.TIME_LIMIT else "by this solver"
        if self._request.solver == AUTO and reason is not StopReason.TIME_LIMIT:
            when = "by any solver"
        summary = f"No schedule was found {when}, and none was proven impossible."
        return answer._replace(explanation=" ".join([summary, *handicaps]))

    def _raise_if_at_fault(self, reason: StopReason, unfinished: Iterable[Attempt]) -> None:
        if reason is StopReason.SHUTDOWN:
            raise ShuttingDown
        blameless = self._someone_finished
        for attempt in unfinished:
            entry = attempt.entry
            # A built-in that is late was given too little time; its own tests hold it to the rest.
            overran = attempt.job.started and entry.prepared and not entry.built_in
            if why := attempt.refusal or (overran and "it ignored its deadline"):
                self._failures.append(f"{entry.name} failed: {why}")
            else:
                blameless = True
        if self._failures and (not blameless or reason is StopReason.SOLVER_FAILED):
            raise SolverFailed("there is no checked schedule: " + "; ".join(self._failures))
        if self._declines and not blameless and reason is StopReason.FINISHED:
            raise UnsuitableSolver("every solver declined: " + "; ".join(self._declines))


def _handicaps(portfolio: Portfolio) -> list[str]:
    handicaps = []
    if portfolio.queued:
        handicaps.append("The server was busy: no search got a core within the time limit.")
    if names := ", ".join(entry.name for entry in portfolio.unprepared):
        handicaps.append(
            f"Still being loaded or compiled, and so of little or no help: {names}. After"
            " installing, `bucketwheel plugin prepare` compiles everything once."
        )
    return handicaps
