"""The store's format. Requests, schedules and summaries are protobuf; times are Unix seconds."""

from typing import Any

import sqlalchemy as sa

from bucketwheel.v1 import job_service_pb2 as pb

FORMAT_VERSION = 1
"""Raise it, and migrate the older format, whenever a server of that format would misread this."""
UNFINISHED = (pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING)

metadata = sa.MetaData()


def _required(name: str, kind: Any, **more: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, **more)


formats = sa.Table("bucketwheel_format", metadata, _required("version", sa.Integer))

jobs = sa.Table(
    "bucketwheel_jobs",
    metadata,
    # In order of submission. SQLite counts up only a column of its own INTEGER type.
    sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
    _required("id", sa.Text, unique=True),
    sa.Column("key", sa.Text, unique=True),
    _required("name", sa.Text),
    _required("state", sa.Integer, index=True),
    # Only the holder of the ticket with this serial number may write.
    _required("ticket", sa.Integer, default=1),
    # It rises with each change that a watcher should hear of.
    _required("revision", sa.BigInteger, default=0),
    _required("attempts", sa.Integer, default=0),
    _required("crashes", sa.Integer, default=0),
    _required("refusals", sa.Integer, default=0),
    _required("searched_seconds", sa.Double, default=0),
    # A SolveResponse without its schedule.
    _required("summary", sa.LargeBinary),
    sa.Column("failure", sa.LargeBinary),
    _required("submitted_at", sa.Double),
    sa.Column("renewed_at", sa.Double),
    sa.Column("ended_at", sa.Double, index=True),
    sqlite_autoincrement=True,
)


def _large_part(name: str) -> sa.Table:
    """Kept apart from the job's row, which is rewritten every second."""
    owner = sa.ForeignKey(jobs.c.id, ondelete="CASCADE")
    job = sa.Column("job", sa.Text, owner, primary_key=True)
    return sa.Table(name, metadata, job, sa.Column("message", sa.LargeBinary))


requests = _large_part("bucketwheel_requests")
schedules = _large_part("bucketwheel_schedules")
