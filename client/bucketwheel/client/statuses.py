"""Turns gRPC statuses into the client's exceptions."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from google.rpc import error_details_pb2, status_pb2

from bucketwheel.client import errors

_KINDS = {
    grpc.StatusCode.NOT_FOUND: errors.UnknownSolverError,
    grpc.StatusCode.FAILED_PRECONDITION: errors.UnsuitableSolverError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: errors.LimitExceededError,
    grpc.StatusCode.UNAUTHENTICATED: errors.AuthenticationError,
    grpc.StatusCode.PERMISSION_DENIED: errors.AuthenticationError,
}
_CAUSES = {
    "Connection refused": "connection refused; is `bucketwheel serve` running on that port?",
    "WRONG_VERSION_NUMBER": "the TLS handshake failed, as the server does not use TLS",
}


@contextmanager
def translated_errors(address: str) -> Iterator[None]:
    """The gRPC error stays at hand as the exception's `__cause__`."""
    try:
        yield
    except grpc.RpcError as error:
        raise _translate(error, address) from error


def _translate(call: Any, address: str) -> errors.BucketwheelError:
    code = call.code()
    details = call.details() or code.name
    if code is grpc.StatusCode.INVALID_ARGUMENT:
        violations = list(_field_violations(call))
        lines = [f"{field}: {description}" for field, description in violations]
        return errors.InvalidInputError("\n".join(lines) or details, violations)
    if code is grpc.StatusCode.UNAVAILABLE:
        cause = next((plain for sign, plain in _CAUSES.items() if sign in details), details)
        return errors.UnavailableError(f"the server at {address} is unavailable: {cause}")
    if code is grpc.StatusCode.DEADLINE_EXCEEDED:
        return errors.UnavailableError(f"the server at {address} did not answer in time")
    return _KINDS.get(code, errors.ServerError)(details)


def _field_violations(call: Any) -> Iterator[errors.FieldViolation]:
    # grpc_status.from_call raises if a proxy has reworded the status, and would hide the fault.
    for key, value in call.trailing_metadata() or ():
        if key != "grpc-status-details-bin":
            continue
        try:
            for detail in status_pb2.Status.FromString(value).details:
                if detail.Unpack(bad_request := error_details_pb2.BadRequest()):
                    for each in bad_request.field_violations:
                        yield errors.FieldViolation(each.field, each.description)
        except DecodeError:
            return
