"""The round that every server makes of the store: takeovers, old jobs, spent tickets, metrics."""

import math
import time

import sqlalchemy as sa

from bucketwheel.server.jobs.database import Database
from bucketwheel.server.jobs.leases import Leases
from bucketwheel.server.jobs.queue import Queue, Ticket
from bucketwheel.server.jobs.tables import UNFINISHED, jobs
from bucketwheel.server.settings import JobSettings
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.v1 import job_service_pb2 as pb

_MOST_DELETIONS = 100
"""In a round, so that the store is never locked for long."""


class Sweeper:
    def __init__(
        self,
        database: Database,
        queue: Queue,
        leases: Leases,
        settings: JobSettings,
        telemetry: Telemetry,
    ) -> None:
        self._database = database
        self._queue = queue
        self._leases = leases
        self._settings = settings
        self._telemetry = telemetry
        self._grace = settings.lease_seconds / 3
        self._in_touch_since = self._last_round = -math.inf
        self._idle_since: dict[Ticket, float] = {}

    def sweep(self, held: set[Ticket]) -> None:
        """`held` are this server's own tickets, whose holder it knows to be alive."""
        previous, self._last_round = self._last_round, -math.inf  # as it stays if this round fails
        self._delete_expired()
        now = time.monotonic()
        if now - previous > self._settings.lease_seconds / 2:
            self._in_touch_since = now
        # After an outage every lease looks lapsed, so the living get time to renew theirs.
        if now - self._in_touch_since >= self._grace:
            for ticket in self._leases.lapsed():
                if ticket not in held:
                    self._leases.revoke(ticket)
        self._clear_tickets(held, now)
        self._count()
        self._last_round = now

    def _delete_expired(self) -> None:
        oldest = self._database.now - self._settings.retention_days * 86_400
        expired = sa.select(jobs.c.id).where(jobs.c.ended_at < oldest).limit(_MOST_DELETIONS)
        with self._database.transaction() as connection:
            connection.execute(jobs.delete().where(jobs.c.id.in_(expired)))

    def _clear_tickets(self, held: set[Ticket], now: float) -> None:
        """One that has left the queue and backs no running job is spent, or its taker is dead."""
        is_spent = self._queue.taken()
        taken = is_spent.keys() - held
        states = self._states(taken)
        idle = {ticket for ticket in taken if states.get(ticket) != pb.JOB_STATE_RUNNING}
        self._idle_since = {ticket: self._idle_since.get(ticket, now) for ticket in idle}
        overdue = {ticket for ticket in idle if now - self._idle_since[ticket] >= self._grace}
        for ticket in idle & states.keys():
            if is_spent[ticket] or ticket in overdue:
                self._leases.reissue(ticket)
        # A job's current ticket stays, as it is all that leads a later round back to the job.
        self._queue.discard(overdue - states.keys())

    def _states(self, tickets: set[Ticket]) -> dict[Ticket, int]:
        """Of the unfinished jobs that they name, each under its current ticket."""
        query = sa.select(jobs.c.id, jobs.c.ticket, jobs.c.state).where(
            jobs.c.state.in_(UNFINISHED), jobs.c.id.in_({ticket.job for ticket in tickets})
        )
        with self._database.transaction() as connection:
            return {Ticket(job, serial): state for job, serial, state in connection.execute(query)}

    def _count(self) -> None:
        query = sa.select(jobs.c.state, sa.func.count()).group_by(jobs.c.state)
        with self._database.transaction() as connection:
            counts: dict[int, int] = dict(connection.execute(query).all())
        for name, state in pb.JobState.items():
            if state:
                gauge = self._telemetry.jobs.labels(name.removeprefix("JOB_STATE_").lower())
                gauge.set(counts.get(state, 0))
