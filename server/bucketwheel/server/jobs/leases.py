"""What servers do with jobs.

Each write names its ticket, and changes the job only if that is still the current one and the job
has not ended. So a job ends once, and a server that was taken for dead can do it no harm.
"""

from typing import Any, NamedTuple

import sqlalchemy as sa

from bucketwheel.server.jobs.database import Database
from bucketwheel.server.jobs.queue import Line, Queue, Ticket
from bucketwheel.server.jobs.records import read_job
from bucketwheel.server.jobs.tables import UNFINISHED, jobs, schedules
from bucketwheel.server.settings import JobSettings
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.v1 import job_service_pb2 as pb

_ABORTED = 10
_SUSPECT_CRASHES = 2
_MOST_REFUSALS, _REFUSAL_DELAY_SECONDS = 20, 3.0
"""A minute: time for a plugin to be admitted, or for a server that has it to draw the ticket."""


class Findings(NamedTuple):
    searched_seconds: float
    summary: bytes | None = None
    """None if it has not changed, like `schedule`."""
    schedule: bytes | None = None


class Leases:
    """Methods that return a bool say whether the ticket was good."""

    def __init__(
        self, database: Database, queue: Queue, settings: JobSettings, telemetry: Telemetry
    ) -> None:
        self._database = database
        self._queue = queue
        self._settings = settings
        self._telemetry = telemetry

    def claim(self, ticket: Ticket) -> pb.Job | None:
        """The job with its request. Safe to repeat, as the reply to a commit may be lost."""
        first = sa.case((jobs.c.state == pb.JOB_STATE_QUEUED, 1), else_=0)
        with self._database.transaction() as connection:
            running = {"state": pb.JOB_STATE_RUNNING, "attempts": jobs.c.attempts + first}
            if not self._write(connection, ticket, None, **running):
                return None
            return read_job(connection, ticket.job, include_request=True)

    def renew(self, ticket: Ticket, findings: Findings) -> bool:
        with self._database.transaction() as connection:
            return bool(self._write(connection, ticket, findings))

    def end(
        self, ticket: Ticket, findings: Findings | None, failure: pb.JobFailure | None = None
    ) -> bool:
        with self._database.transaction() as connection:
            good = self._end(connection, ticket, findings, failure)
        if good:
            self._note_end(ticket, failure)
        return good

    def hand_back(self, ticket: Ticket, findings: Findings) -> bool:
        """For a server that is shutting down."""
        with self._database.transaction() as connection:
            if not (row := self._write(connection, ticket, findings)):
                return False
            self._requeue(connection, ticket, row.crashes)
        self._telemetry.job_requeued(ticket.job, "shutdown")
        return True

    def refuse(self, ticket: Ticket, failure: pb.JobFailure) -> bool:
        """For a server that lacks the solver, or has lower limits than the one that accepted it.

        The job keeps its spent ticket, for `reissue` to replace after a while.
        """
        with self._database.transaction() as connection:
            if not (row := self._write(connection, ticket, None, refusals=jobs.c.refusals + 1)):
                return False
            if row.refusals < _MOST_REFUSALS:
                self._write(connection, ticket, None, state=pb.JOB_STATE_QUEUED)
        if row.refusals >= _MOST_REFUSALS:
            return self.end(ticket, None, failure)
        self._telemetry.job_requeued(ticket.job, "refused", reason=failure.message)
        return True

    def lapsed(self) -> list[Ticket]:
        query = sa.select(jobs.c.id, jobs.c.ticket).where(self._has_lapsed)
        with self._database.transaction() as connection:
            return [Ticket(*row) for row in connection.execute(query.order_by(jobs.c.number))]

    def revoke(self, ticket: Ticket) -> None:
        """Take the job from a server that has fallen silent, unless it has spoken since."""
        failure = None
        with self._database.transaction() as connection:
            crashes = jobs.c.crashes + 1
            if not (
                row := self._write(connection, ticket, None, self._has_lapsed, crashes=crashes)
            ):
                return
            if row.crashes < self._settings.max_crashes:
                self._requeue(connection, ticket, row.crashes)
            else:
                cause = f"its server died {row.crashes} times while running it (--max-job-crashes)"
                failure = pb.JobFailure(code=_ABORTED, message=cause)
                self._end(connection, ticket, None, failure)
        if failure:
            self._note_end(ticket, failure)
        else:
            self._telemetry.job_requeued(ticket.job, "crash")

    def reissue(self, ticket: Ticket) -> None:
        """For a ticket whose server refused the job a while ago, or never got to claim it."""
        is_queued = jobs.c.state == pb.JOB_STATE_QUEUED
        latest = self._database.now - _REFUSAL_DELAY_SECONDS
        has_waited = sa.or_(jobs.c.refusals == 0, jobs.c.renewed_at <= latest)
        with self._database.transaction() as connection:
            if row := self._write(connection, ticket, None, is_queued, has_waited):
                self._requeue(connection, ticket, row.crashes)

    @property
    def _has_lapsed(self) -> sa.ColumnElement[bool]:
        oldest = self._database.now - self._settings.lease_seconds
        return sa.and_(jobs.c.state == pb.JOB_STATE_RUNNING, jobs.c.renewed_at < oldest)

    def _write(
        self,
        connection: sa.Connection,
        ticket: Ticket,
        findings: Findings | None,
        /,
        *conditions: sa.ColumnElement[bool],
        **values: Any,
    ) -> sa.Row[Any] | None:
        """Every change goes through here. It renews the lease, and locks the job's row."""
        if findings:
            values["searched_seconds"] = findings.searched_seconds
        if findings and findings.summary is not None:
            values["summary"] = findings.summary
        if "state" in values or "summary" in values:
            values["revision"] = jobs.c.revision + 1
        row = connection.execute(
            jobs.update()
            .where(jobs.c.id == ticket.job, jobs.c.ticket == ticket.serial)
            .where(jobs.c.state.in_(UNFINISHED), *conditions)
            .values(renewed_at=self._database.now, **values)
            .returning(jobs.c.crashes, jobs.c.refusals)
        ).first()
        if row and findings and findings.schedule is not None:
            best = schedules.update().where(schedules.c.job == ticket.job)
            connection.execute(best.values(message=findings.schedule))
        return row

    def _requeue(self, connection: sa.Connection, ticket: Ticket, crashes: int) -> None:
        successor = Ticket(ticket.job, ticket.serial + 1)
        self._write(connection, ticket, None, state=pb.JOB_STATE_QUEUED, ticket=successor.serial)
        line = Line.SUSPECT if crashes >= _SUSPECT_CRASHES else Line.RESUMED
        self._queue.issue(connection, successor, line)

    def _end(
        self,
        connection: sa.Connection,
        ticket: Ticket,
        findings: Findings | None,
        failure: pb.JobFailure | None,
    ) -> bool:
        row = self._write(
            connection,
            ticket,
            findings,
            state=pb.JOB_STATE_FAILED if failure else pb.JOB_STATE_DONE,
            failure=failure.SerializeToString() if failure else None,
            ended_at=self._database.now,
        )
        return row is not None

    def _note_end(self, ticket: Ticket, failure: pb.JobFailure | None) -> None:
        if failure:
            self._telemetry.job_ended(ticket.job, "failed", reason=failure.message)
        else:
            self._telemetry.job_ended(ticket.job, "done")
