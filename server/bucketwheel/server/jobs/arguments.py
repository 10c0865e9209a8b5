"""Validates the fields of job calls, apart from the SolveRequest."""

import math
import re

from bucketwheel.server.errors import Fault, InvalidInput, UnknownJob
from bucketwheel.v1 import job_service_pb2 as pb

_MOST_KEY_CHARACTERS = 200
_USUAL_PAGE, _LARGEST_PAGE = 100, 1000


def _bad(field: str, description: str) -> InvalidInput:
    return InvalidInput([Fault(field, description)])


def job_id(given: str) -> str:
    if not given:
        raise _bad("id", "is required")
    if not re.fullmatch(r"[0-9a-f]{16}", given):
        raise UnknownJob(given)
    return given


def check_submission(message: pb.SubmitJobRequest) -> None:
    if message.HasField("request") == message.HasField("replan"):
        raise _bad(
            "request", "cannot go with replan" if message.HasField("replan") else "is required"
        )
    if len(message.key) > _MOST_KEY_CHARACTERS or not message.key.isprintable():
        raise _bad("key", f"must be at most {_MOST_KEY_CHARACTERS} printable characters")


def wait_seconds(message: pb.WaitJobRequest) -> float:
    if not message.HasField("timeout"):
        return math.inf
    seconds = message.timeout.seconds + message.timeout.nanos / 1e9
    if seconds < 0:
        raise _bad("timeout", f"must be at least 0 s, not {seconds:g} s")
    return seconds


def page(message: pb.ListJobsRequest) -> tuple[int, int | None, int]:
    """Its size, the number that its jobs come before, and their state."""
    if message.page_size < 0:
        raise _bad("page_size", f"must be at least 0, not {message.page_size}")
    if not re.fullmatch(r"[0-9]{0,18}", message.page_token):
        raise _bad("page_token", "must be the next_page_token of an earlier page")
    if message.state not in pb.JobState.values():
        raise _bad("state", f"unknown value {message.state}")
    before = int(message.page_token) if message.page_token else None
    return min(message.page_size or _USUAL_PAGE, _LARGEST_PAGE), before, message.state
