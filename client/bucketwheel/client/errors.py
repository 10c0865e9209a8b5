"""What the client raises. Catch `BucketwheelError` to catch them all."""

from collections.abc import Iterable
from typing import NamedTuple


class FieldViolation(NamedTuple):
    field: str
    """A path from the request, such as `instance.stockpiles[3].length`."""
    description: str


class BucketwheelError(Exception):
    """A call or a file gave no result."""


class InvalidInputError(BucketwheelError):
    """The instance, the schedule or an option is bad."""

    def __init__(self, message: str, violations: Iterable[FieldViolation] = ()) -> None:
        super().__init__(message)
        self.violations = tuple(violations)

    @classmethod
    def at(cls, field: str, description: str) -> "InvalidInputError":
        return cls(f"{field}: {description}", [FieldViolation(field, description)])


class UnknownSolverError(BucketwheelError):
    """No solver has that name."""


class UnknownJobError(BucketwheelError):
    """No job has that id. It may have been deleted, or have expired."""


class UnsuitableSolverError(BucketwheelError):
    """The solver does not take this instance."""


class LimitExceededError(BucketwheelError):
    """The request is past one of the server's limits, or its queue is full."""


class AuthenticationError(BucketwheelError):
    """The token is missing or wrong."""


class UnavailableError(BucketwheelError):
    """The server or its job store cannot be reached, TLS failed, or no answer came in time."""


class ServerError(BucketwheelError):
    """The server or the named solver failed."""
