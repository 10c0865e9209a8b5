"""The Python client. The names below are public, and so are the messages in `bucketwheel.v1`."""

from bucketwheel.client.asynchronous import AsyncClient
from bucketwheel.client.blocking import Client
from bucketwheel.client.charts import Chart
from bucketwheel.client.connection import Tls
from bucketwheel.client.errors import (
    AuthenticationError,
    BucketwheelError,
    FieldViolation,
    InvalidInputError,
    LimitExceededError,
    ServerError,
    UnavailableError,
    UnknownSolverError,
    UnsuitableSolverError,
)
from bucketwheel.client.files import (
    Conventions,
    FileError,
    FileWarning,
    read_instance,
    read_schedule,
    write_instance,
    write_result,
)
from bucketwheel.client.replanning import remaining_instance, remaining_schedule
from bucketwheel.client.report import render_check_report, render_report

__all__ = [
    "AsyncClient",
    "AuthenticationError",
    "BucketwheelError",
    "Chart",
    "Client",
    "Conventions",
    "FieldViolation",
    "FileError",
    "FileWarning",
    "InvalidInputError",
    "LimitExceededError",
    "ServerError",
    "Tls",
    "UnavailableError",
    "UnknownSolverError",
    "UnsuitableSolverError",
    "read_instance",
    "read_schedule",
    "remaining_instance",
    "remaining_schedule",
    "render_check_report",
    "render_report",
    "write_instance",
    "write_result",
]
