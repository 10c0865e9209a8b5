"""Wraps each call: one log line, its metrics, and a gRPC status for whatever goes wrong."""

import math
import secrets
import time
from dataclasses import dataclass
from types import TracebackType

import grpc
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

from bucketwheel.server import errors
from bucketwheel.server.engine import ShuttingDown
from bucketwheel.server.telemetry import Telemetry

_CODES: dict[type, grpc.StatusCode] = {
    errors.InvalidInput: grpc.StatusCode.INVALID_ARGUMENT,
    errors.LimitExceeded: grpc.StatusCode.RESOURCE_EXHAUSTED,
    errors.UnknownSolver: grpc.StatusCode.NOT_FOUND,
    errors.UnsuitableSolver: grpc.StatusCode.FAILED_PRECONDITION,
    errors.SolverFailed: grpc.StatusCode.INTERNAL,
    errors.UnknownJob: grpc.StatusCode.NOT_FOUND,
    errors.KeyInUse: grpc.StatusCode.ALREADY_EXISTS,
    errors.StoreUnavailable: grpc.StatusCode.UNAVAILABLE,
    ShuttingDown: grpc.StatusCode.UNAVAILABLE,
}
_MOST_ID_CHARACTERS = 64
_MOST_MESSAGE_BYTES = 800
_MOST_STATUS_BYTES = 3600
"""Clients drop trailers past 8 kB, where the message stands twice and each part is escaped."""


@dataclass(eq=False)
class Origin:
    """Where a request comes from: a call, or an attempt at a job."""

    arrival: float
    """On the monotonic clock, like `deadline`."""
    deadline: float
    id: str


def status_of(error: Exception, request_id: str) -> tuple[grpc.StatusCode, str]:
    """What a caller is told."""
    if isinstance(error, errors.RequestError):
        message = str(error).encode()[:_MOST_MESSAGE_BYTES].decode(errors="ignore")
    else:
        message = f"the server failed; its log has the cause under request id {request_id}"
    return _CODES.get(type(error), grpc.StatusCode.INTERNAL), message


class Visit(Origin):
    def __init__(self, method: str, context: grpc.ServicerContext, telemetry: Telemetry) -> None:
        self.arrival = time.monotonic()
        remaining = context.time_remaining()
        self.deadline = self.arrival + (math.inf if remaining is None else remaining)
        given = dict(context.invocation_metadata()).get("x-request-id")
        self.id = str(given or secrets.token_hex(8))[:_MOST_ID_CHARACTERS]
        self.facts: dict[str, object] = {}
        """What the call's log line says besides."""
        self.code = grpc.StatusCode.OK
        self._method = method
        self._context = context
        self._telemetry = telemetry

    def __enter__(self) -> "Visit":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if not isinstance(error, Exception):
            if error:  # gRPC has closed a stream that its caller left
                self.code = grpc.StatusCode.CANCELLED
            self.record()
            return
        self.code, message = status_of(error, self.id)
        if not isinstance(error, errors.RequestError):
            self.facts["exc_info"] = error
        self.facts["error"] = message
        self.record()
        self._context.abort_with_status(rpc_status.to_status(self._status(error, message)))

    def record(self) -> None:
        seconds = time.monotonic() - self.arrival
        self._telemetry.calls.labels(self._method, self.code.name).inc()
        self._telemetry.latency.labels(self._method).observe(seconds)
        self._telemetry.log.info(
            "call",
            request_id=self.id,
            method=self._method,
            code=self.code.name,
            seconds=round(seconds, 6),
            **self.facts,
        )

    def _status(self, error: Exception, message: str) -> status_pb2.Status:
        status = status_pb2.Status(code=self.code.value[0], message=message)
        if isinstance(error, errors.InvalidInput):
            details = error_details_pb2.BadRequest()
            for field, description in error.faults:
                details.field_violations.add(field=field, description=description)
                if status.ByteSize() + details.ByteSize() > _MOST_STATUS_BYTES:
                    del details.field_violations[-1]
                    break
            status.details.add().Pack(details)
        return status
