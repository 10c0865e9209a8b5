"""Makes an attempt at each job whose ticket this server draws, and stores what it finds."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from bucketwheel.server.engine import Answer, Engine, ShuttingDown, StopReason
from bucketwheel.server.errors import RequestError, StoreUnavailable
from bucketwheel.server.jobs.leases import Leases
from bucketwheel.server.jobs.queue import Ticket
from bucketwheel.server.jobs.search import Search
from bucketwheel.server.service.visit import status_of
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.v1.job_service_pb2 import JobFailure

_LEAST_PAUSE_SECONDS = 0.1
"""Between two writes, so that a flood of improvements does not flood the store."""

Result = TypeVar("Result")


class Runner:
    def __init__(
        self,
        leases: Leases,
        engine: Engine,
        settings: Settings,
        telemetry: Telemetry,
        closing: threading.Event,
    ) -> None:
        self.held: set[Ticket] = set()
        """The tickets of the attempts that are under way here."""
        self._leases = leases
        self._engine = engine
        self._limits = settings.limits
        self._renewal_seconds = settings.jobs.renewal_seconds
        self._telemetry = telemetry
        self._closing = closing

    def attempt(self, ticket: Ticket) -> None:
        self.held.add(ticket)
        try:
            with suppress(StoreUnavailable):  # at shutdown; the lease will lapse
                self._attempt(ticket)
        except Exception:
            self._telemetry.log.error("job attempt failed", job=ticket.job, exc_info=True)
        finally:
            self.held.discard(ticket)

    def _attempt(self, ticket: Ticket) -> None:
        if not (job := self._insist(lambda: self._leases.claim(ticket))):
            return
        self._telemetry.log.info("job started", job=job.id, attempt=job.attempts)
        search = Search(job, self._engine, self._limits)
        try:
            kept = self._follow(ticket, search) and self._insist(
                lambda: self._conclude(ticket, search)
            )
        finally:
            search.cancel()
        if not kept:
            self._telemetry.log.info("job let go", job=job.id, attempt=job.attempts)

    def _follow(self, ticket: Ticket, search: Search) -> bool:
        """Until the search is over. False if the job was stopped, deleted or given to another."""
        stored: Answer | None = None
        while True:
            search.news.wait(self._renewal_seconds)
            search.news.clear()
            answer = search.answer
            if search.over.is_set() or (answer and answer.stop_reason):
                return search.over.wait()
            try:
                if not self._leases.renew(ticket, search.findings(answer, stored)):
                    return False
                stored, pause = answer, _LEAST_PAUSE_SECONDS
            except StoreUnavailable:  # the search goes on, and the next write makes up for this
                pause = self._renewal_seconds
            search.over.wait(pause)

    def _conclude(self, ticket: Ticket, search: Search) -> bool:
        if search.refusal:
            return self._leases.refuse(ticket, self._failure(ticket, search.refusal))
        answer, error = search.answer, search.error
        if isinstance(error, ShuttingDown) or (
            answer and answer.stop_reason is StopReason.SHUTDOWN
        ):
            so_far = answer and answer._replace(stop_reason=None, explanation="")
            return self._leases.hand_back(ticket, search.findings(so_far, None))
        failure = self._failure(ticket, error) if error else None
        kept = self._leases.end(ticket, search.findings(answer, None), failure)
        if kept and answer and answer.gap is not None:
            self._telemetry.gap.observe(answer.gap)
        return kept

    def _failure(self, ticket: Ticket, error: Exception) -> JobFailure:
        if not isinstance(error, RequestError):
            self._telemetry.log.error("job attempt failed", request_id=ticket.job, exc_info=error)
        code, message = status_of(error, ticket.job)
        return JobFailure(code=code.value[0], message=message)

    def _insist(self, write: Callable[[], Result]) -> Result:
        """Until the store is back, or this server stops."""
        while True:
            try:
                return write()
            except StoreUnavailable:
                if self._closing.wait(self._renewal_seconds):
                    return write()
