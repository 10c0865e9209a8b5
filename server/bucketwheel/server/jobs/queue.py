"""The durable queue, which DBOS runs. It carries tickets; the jobs are in tables of their own."""

import contextvars
import logging
import secrets
from collections.abc import Callable, Iterable
from enum import Enum
from typing import NamedTuple

import sqlalchemy as sa
from dbos import (
    DBOS,
    DBOSClient,
    DBOSConfig,
    DBOSPortableJSONSerializer,
    EnqueueOptions,
    WorkflowSerializationFormat,
)

from bucketwheel.server.jobs.database import Database
from bucketwheel.server.jobs.tables import FORMAT_VERSION
from bucketwheel.server.telemetry import Telemetry

_APPLICATION, _WORKFLOW = "bucketwheel", "attempt"
_VERSION = f"format-{FORMAT_VERSION}"
"""By default DBOS hashes the code, and an upgraded server would not take the older one's jobs."""
_SCHEMA = "bucketwheel_queue"
"""On Postgres, where another program may have DBOS's usual one."""
_JSON = DBOSPortableJSONSerializer()
"""By default DBOS pickles."""
_IN_HAND = "PENDING"
_SPENT = ["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED", "DELAYED"]
"""Only older servers delay a ticket. DBOS times that by the servers' clocks, so it is replaced."""


class Ticket(NamedTuple):
    """The right to one attempt at a job. Issuing the next makes it void."""

    job: str
    serial: int

    def __str__(self) -> str:
        return f"{self.job}/{self.serial}"

    @classmethod
    def named(cls, name: str) -> "Ticket":
        job, _, serial = name.rpartition("/")
        return cls(job, int(serial))


class Line(Enum):
    """Each has its own places on every server."""

    NEW = "new"
    RESUMED = "resumed"
    """So a job that lost its server does not wait for an hour-long one to end."""
    SUSPECT = "suspect"
    """One at a time, so that a job that kills servers does not take the same others with it."""


class Queue:
    """DBOS is a singleton, so a process has one of these at most."""

    def __init__(self, database: Database, telemetry: Telemetry) -> None:
        self._database = database
        self._client = DBOSClient(
            system_database_engine=database.engine,
            dbos_system_schema=_SCHEMA,
            serializer=_JSON,
            application_name=_APPLICATION,
            lazy=True,
        )
        for name in ("dbos", "sqlalchemy", "psycopg"):
            logger = logging.getLogger(name)
            logger.handlers, logger.propagate = [_ToLog(telemetry)], False

    def start(self, attempt: Callable[[Ticket], None], at_once: int) -> None:
        """From now on, `attempt` is called on a thread of its own for each ticket that is taken."""

        @DBOS.workflow(name=_WORKFLOW, serialization_type=WorkflowSerializationFormat.PORTABLE)
        def workflow(job: str, serial: int) -> None:
            # It is never replayed, so it runs outside DBOS's rules for workflows.
            contextvars.Context().run(attempt, Ticket(job, serial))

        config: DBOSConfig = {
            "name": _APPLICATION,
            "system_database_engine": self._database.engine,
            "dbos_system_schema": _SCHEMA,
            "application_version": _VERSION,
            # A new one each time: all recovery goes by leases, whichever server comes back.
            "executor_id": secrets.token_hex(8),
            "serializer": _JSON,
            "use_listen_notify": False,
            "log_level": "ERROR",  # it warns at each poll of an outage, which is logged once
        }
        try:
            with self._database.faults():
                DBOS(config=config)
                DBOS.launch()
                for line in Line:
                    DBOS.register_queue(
                        line.value,
                        worker_concurrency=1 if line is Line.SUSPECT else at_once,
                        polling_interval_sec=0.2 if line is Line.NEW else 0.5,
                        on_conflict="always_update",
                    )
        except Exception:
            DBOS.destroy(destroy_registry=True)
            raise

    def stop(self, seconds: int) -> None:
        """Take no more tickets, and wait for the attempts that are under way."""
        DBOS.destroy(destroy_registry=True, workflow_completion_timeout_sec=seconds)

    def issue(self, connection: sa.Connection, ticket: Ticket, line: Line) -> None:
        """In the transaction that queues the job, so that neither can exist without the other."""
        options: EnqueueOptions = {
            "queue_name": line.value,
            "workflow_name": _WORKFLOW,
            "workflow_id": str(ticket),
            "app_version": _VERSION,
            "serialization_type": WorkflowSerializationFormat.PORTABLE,
        }
        self._client.enqueue_in_transaction(connection, options, *ticket)

    def taken(self) -> dict[Ticket, bool]:
        """The tickets that have left the queue, and for each whether its attempt is over."""
        with self._database.faults():
            found = self._client.list_workflows(
                status=[_IN_HAND, *_SPENT], load_input=False, load_output=False
            )
        return {Ticket.named(each.workflow_id): each.status != _IN_HAND for each in found}

    def discard(self, tickets: Iterable[Ticket]) -> None:
        if names := list(map(str, tickets)):
            with self._database.faults():
                self._client.delete_workflows(names)


class _ToLog(logging.Handler):
    """Keeps the libraries' errors to the log's one line of JSON an event."""

    def __init__(self, telemetry: Telemetry) -> None:
        super().__init__(logging.ERROR)
        self._log = telemetry.log

    def emit(self, record: logging.LogRecord) -> None:
        self._log.warning("job queue", library=record.name, message=record.getMessage())
