"""Why a request gets no answer. The service turns each kind into its gRPC status."""

from collections.abc import Sequence
from typing import NamedTuple

_FAULTS_IN_SUMMARY = 3


class Fault(NamedTuple):
    field: str
    """A path from the request, such as `instance.stockpiles[3].length`."""
    description: str


class RequestError(Exception):
    """Its text goes to the caller."""


class InvalidInput(RequestError):  # noqa: N818
    """A bad instance, schedule or option."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        # It travels in a header, which clients cap at 8 kB together with the full list.
        shown = [f"{field}: {text}" for field, text in self.faults[:_FAULTS_IN_SUMMARY]]
        hidden = len(self.faults) - len(shown)
        return "; ".join(shown) + (f"; and {hidden} more" if hidden else "")


class LimitExceeded(RequestError):  # noqa: N818
    """The request is past a limit, or the queue is full."""


class UnknownSolver(RequestError):  # noqa: N818
    """No solver has the name."""


class UnsuitableSolver(RequestError):  # noqa: N818
    """The solver does not take the instance."""


class SolverFailed(RequestError):  # noqa: N818
    """A solver crashed or gave infeasible schedules, and left no checked one."""


class UnknownJob(RequestError):  # noqa: N818
    def __str__(self) -> str:
        return f"no job has the id {self.args[0][:64]!r}; it may have been deleted or have expired"


class KeyInUse(RequestError):  # noqa: N818
    """A job's key was given again with a different request."""


class StoreUnavailable(RequestError):  # noqa: N818
    """It is away, full, unwritable or of another format."""

    def __str__(self) -> str:
        return f"the job store is unavailable: {self.args[0]}"
