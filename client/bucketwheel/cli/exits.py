"""The exit codes of every command."""

from enum import IntEnum

from bucketwheel.client import errors


class ExitCode(IntEnum):
    NO_SCHEDULE = 1
    BAD_INPUT = 2
    FAILURE = 3


def exit_code(error: errors.BucketwheelError) -> ExitCode:
    """Bad input is whatever the user must change before trying again."""
    queue_full = isinstance(error, errors.LimitExceededError) and "--max-queue" in str(error)
    failures = errors.AuthenticationError, errors.ServerError, errors.UnavailableError
    return ExitCode.FAILURE if queue_full or isinstance(error, failures) else ExitCode.BAD_INPUT
