"""What callers do with jobs. A method that returns has committed its change."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import sqlalchemy as sa

from bucketwheel.server.errors import (
    Fault,
    InvalidInput,
    KeyInUse,
    LimitExceeded,
    StoreUnavailable,
    UnknownJob,
)
from bucketwheel.server.jobs.database import Database, lock_format
from bucketwheel.server.jobs.queue import Line, Queue, Ticket
from bucketwheel.server.jobs.records import Asked, job_of, read_job, stored_form
from bucketwheel.server.jobs.tables import UNFINISHED, jobs, requests, schedules
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.v1 import job_service_pb2 as pb
from bucketwheel.v1.solver_service_pb2 import STATUS_UNKNOWN, SolveResponse

_MOST_NAME_CHARACTERS = 200
_UNTRANSLATABLE_CHARACTER = "22P05"
_NOTHING_YET = SolveResponse(status=STATUS_UNKNOWN, lower_bound=0).SerializeToString()


class Store:
    def __init__(self, database: Database, queue: Queue, cap: int, telemetry: Telemetry) -> None:
        self._database = database
        self._queue = queue
        self._cap = cap
        self._telemetry = telemetry

    def submitted(self, key: str, request: Asked) -> pb.Job | None:
        """The job that an earlier call made under this key."""
        with self._database.transaction() as connection:
            return _under_key(connection, key, request)

    def submit(self, key: str, request: Asked) -> pb.Job:
        job_id = secrets.token_hex(8)
        with self._database.transaction() as connection:
            lock_format(connection)  # so no other call takes the key, or the last place
            if earlier := _under_key(connection, key, request):
                return earlier
            if connection.execute(sa.select(sa.func.count(jobs.c.id))).scalar_one() >= self._cap:
                raise LimitExceeded(
                    f"the job store is full: it holds {self._cap:,} jobs (--max-jobs); delete some"
                )
            row = jobs.insert().values(
                id=job_id,
                key=key or None,
                # Postgres cannot keep a NUL in text.
                name=request.instance.name[:_MOST_NAME_CHARACTERS].replace("\0", " "),
                state=pb.JOB_STATE_QUEUED,
                summary=_NOTHING_YET,
                submitted_at=self._database.now,
            )
            with _text_of("instance.name"):
                connection.execute(row)
            message = stored_form(request)
            connection.execute(requests.insert().values(job=job_id, message=message))
            connection.execute(schedules.insert().values(job=job_id))
            self._queue.issue(connection, Ticket(job_id, 1), Line.NEW)
            return read_job(connection, job_id)

    def get(self, job_id: str, *, include_request: bool = False) -> pb.Job:
        with self._database.transaction() as connection:
            return read_job(connection, job_id, include_request=include_request)

    def progress(self, job_id: str) -> tuple[int, bool]:
        """Its revision, and whether it has ended: cheap enough to poll."""
        query = sa.select(jobs.c.revision, jobs.c.state).where(jobs.c.id == job_id)
        with self._database.transaction() as connection:
            if (row := connection.execute(query).first()) is None:
                raise UnknownJob(job_id)
        return row.revision, row.state not in UNFINISHED

    def page(self, size: int, before: int | None, state: int) -> pb.ListJobsResponse:
        """A page's token is the number of its last job, which later changes cannot shift."""
        query = sa.select(jobs).order_by(jobs.c.number.desc()).limit(size + 1)
        if before is not None:
            query = query.where(jobs.c.number < before)
        if state:
            query = query.where(jobs.c.state == state)
        with self._database.transaction() as connection:
            rows = connection.execute(query).all()
        token = str(rows[size - 1].number) if len(rows) > size else ""
        page = pb.ListJobsResponse(jobs=map(job_of, rows[:size]), next_page_token=token)
        for job in page.jobs:
            job.response.ClearField("replanning")
        return page

    def stop(self, job_id: str) -> pb.Job:
        """It needs no word from the job's server, which gives up when its next write is refused."""
        ending = (
            jobs.update()
            .where(jobs.c.id == job_id, jobs.c.state.in_(UNFINISHED))
            .values(state=pb.JOB_STATE_STOPPED, ended_at=self._database.now)
            .values(revision=jobs.c.revision + 1)
        )
        with self._database.transaction() as connection:
            attempts = connection.scalar(ending.returning(jobs.c.attempts))
            job = read_job(connection, job_id)
        if attempts is not None:
            self._telemetry.job_ended(job_id, "stopped")
            self._withdraw(job_id, attempts)
        return job

    def delete(self, job_id: str) -> None:
        deletion = jobs.delete().where(jobs.c.id == job_id).returning(jobs.c.attempts)
        with self._database.transaction() as connection:
            if (attempts := connection.scalar(deletion)) is None:
                raise UnknownJob(job_id)
        self._withdraw(job_id, attempts)

    def _withdraw(self, job_id: str, attempts: int) -> None:
        """A void ticket does no harm, but a batch of them would hold up the queue."""
        if not attempts:
            with suppress(StoreUnavailable):
                self._queue.discard([Ticket(job_id, 1)])


def _under_key(connection: sa.Connection, key: str, request: Asked) -> pb.Job | None:
    with _text_of("key"):
        job_id = key and connection.scalar(sa.select(jobs.c.id).where(jobs.c.key == key))
    if not job_id:
        return None
    try:
        job = read_job(connection, job_id, include_request=True)
    except UnknownJob:  # deleted this moment
        return None
    if (job.replan if job.HasField("replan") else job.request) != request:
        raise KeyInUse(f"the key belongs to job {job_id}, which has a different request")
    job.ClearField("request")
    job.ClearField("replan")
    return job


@contextmanager
def _text_of(field: str) -> Iterator[None]:
    """A Postgres database in an encoding such as LATIN1 cannot keep every text."""
    try:
        yield
    except sa.exc.DataError as error:
        if getattr(error.orig, "sqlstate", None) != _UNTRANSLATABLE_CHARACTER:
            raise
        fault = Fault(field, "has a character that the job store's encoding lacks; UTF8 has all")
        raise InvalidInput([fault]) from None
