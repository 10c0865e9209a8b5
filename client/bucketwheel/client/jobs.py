"""What both clients need for jobs: requests, errors, and patience with outages."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import grpc

from bucketwheel.client import errors
from bucketwheel.client.requests import Seconds, check_time_zone, in_seconds
from bucketwheel.client.statuses import translated_errors
from bucketwheel.v1 import job_service_pb2 as pb
from bucketwheel.v1.solver_service_pb2 import SolveRequest

Translation = Callable[[str], AbstractContextManager[None]]

_LONGEST_OUTAGE_SECONDS = 300.0
_RETRY_SECONDS = 0.5
_LONGEST_CALL_SECONDS = 60.0


def submission(request: SolveRequest, key: str | None) -> pb.SubmitJobRequest:
    """The time zone stays, so that whoever fetches the job can show its clock times."""
    check_time_zone(request.instance)
    return pb.SubmitJobRequest(request=request, key=key or "")


@contextmanager
def submission_errors(address: str) -> Iterator[None]:
    try:
        with translated_errors(address):
            yield
    except errors.UnavailableError as error:
        if (start := str(error).find("the job store is unavailable")) >= 0:
            error.args = (str(error)[start:],)  # the server itself is there
        raise
    except errors.ServerError as error:
        cause = error.__cause__
        code = cause.code() if isinstance(cause, grpc.RpcError) else None
        if code is grpc.StatusCode.ALREADY_EXISTS:
            raise errors.InvalidInputError.at("key", str(error)) from cause
        if code is grpc.StatusCode.UNIMPLEMENTED:
            raise errors.ServerError("this server does not run jobs; it may be too old") from cause
        if code is grpc.StatusCode.INTERNAL and "RST_STREAM" in str(error):
            # So a proxy ends a stream whose server it has lost.
            raise errors.UnavailableError(f"the server behind {address} was lost") from cause
        raise


@contextmanager
def job_errors(address: str) -> Iterator[None]:
    """In all calls but a submission, NOT_FOUND is about the job."""
    try:
        with submission_errors(address):
            yield
    except errors.UnknownSolverError as error:
        raise errors.UnknownJobError(str(error)) from error.__cause__


class Wait:
    """A wait for a job, over as many calls as it takes.

    Jobs outlive their servers, so once the job has been seen, an outage is no reason to give up.
    """

    def __init__(self, job_id: str, timeout: Seconds | None = None) -> None:
        seconds = math.inf if timeout is None else in_seconds(timeout)
        if not seconds >= 0:
            raise errors.InvalidInputError.at("timeout", f"must be at least 0, but is {seconds:g}")
        self._id = job_id
        self._until = time.monotonic() + seconds
        self._seen = False
        self._outage_began: float | None = None

    def request(self) -> pb.WaitJobRequest:
        """It returns at once if its purpose is to learn that the server is there."""
        request = pb.WaitJobRequest(id=self._id)
        left = min(_LONGEST_CALL_SECONDS, self._until - time.monotonic())
        in_touch = self._seen and self._outage_began is None
        request.timeout.FromMilliseconds(math.ceil(1000 * max(0, left)) if in_touch else 0)
        return request

    def ends_with(self, job: pb.Job) -> bool:
        self._seen, self._outage_began = True, None
        return job.response.final or time.monotonic() >= self._until

    def pause_after(self, error: errors.UnavailableError) -> float:
        """Seconds until the next call. Raises the error if there is to be none."""
        now = time.monotonic()
        self._outage_began = self._outage_began or now
        if not self._seen or now >= min(self._until, self._outage_began + _LONGEST_OUTAGE_SECONDS):
            raise error
        return _RETRY_SECONDS
