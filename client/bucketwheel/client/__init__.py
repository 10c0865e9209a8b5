"""The Python client. The names below are public, and so are the messages in `bucketwheel.v1`."""

from bucketwheel.client.asynchronous import AsyncClient
from bucketwheel.client.blocking import Client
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
from bucketwheel.client.replanning import remaining_instance, remaining_schedule

__all__ = [
    "AsyncClient",
    "AuthenticationError",
    "BucketwheelError",
    "Client",
    "FieldViolation",
    "InvalidInputError",
    "LimitExceededError",
    "ServerError",
    "Tls",
    "UnavailableError",
    "UnknownSolverError",
    "UnsuitableSolverError",
    "remaining_instance",
    "remaining_schedule",
]
