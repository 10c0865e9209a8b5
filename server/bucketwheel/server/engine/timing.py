"""Divides a call's time between searching, and checking and sending what was found."""

import math
import time

from bucketwheel.server.engine.answer import Request

_LEAST_SECONDS_PER_ROW = 6e-6
_ROW_TO_STOCKPILE_COST = 0.75
"""Unpacking, checking and encoding a move or a placement, over decoding a stockpile."""
_ROWS_PER_STOCKPILE = 4
_LEAST_SAMPLE = 500
_SURE_SHARE = 0.96
"""gRPC rounds a timeout up by 1% at most, and then resends an earlier one up to 3% above that."""


def safe_share(timeout: float) -> float:
    """How much of a caller's timeout, as it arrived, may pass before the answer must leave."""
    sure = _SURE_SHARE * timeout
    return sure - min(0.25 * sure, 0.1 + 0.02 * sure, 0.5)  # for the way here and back


class Timing:
    """Moments on the monotonic clock. Make it just after the request has been decoded."""

    def __init__(self, request: Request) -> None:
        self.start = request.arrival
        caller_limit = safe_share(request.caller_deadline - self.start)
        self.seconds = min(request.time_limit, caller_limit)
        # How long decoding took tells how fast this machine is, and how busy.
        now, size = time.monotonic(), max(1, request.instance.pass_count)
        decoding = now - self.start - request.seconds_preparing
        measured = _ROW_TO_STOCKPILE_COST * decoding / max(size, _LEAST_SAMPLE)
        self.seconds_per_row = max(_LEAST_SECONDS_PER_ROW, measured)
        full_handling = _ROWS_PER_STOCKPILE * size * self.seconds_per_row
        handling = min(full_handling, 0.2 * self.seconds)
        end = self.start + self.seconds

        self.alone_until = now + min(0.25 * self.seconds, 3.0) + handling
        """Until then, quick exact solvers have the call to themselves."""
        self.search_until = end - 2 * handling - min(0.05, 0.1 * self.seconds)
        """The solvers' deadline."""
        self.listen_until = end - handling
        """A solver's last schedule is awaited until then."""
        self.answer_by = self.start + min(1.05 * request.time_limit + 0.18, caller_limit)
        """A late schedule is better than none, within the tolerance on time limits."""
        self.hope_until = max(self.listen_until, self.answer_by - handling - 0.02)
        """Like `listen_until`, for a call that has no schedule yet."""
        # The server's own proofs take about as long as handling a schedule, and cannot be stopped.
        self.prove_by = self.hope_until - full_handling if size > _LEAST_SAMPLE else math.inf
        """The last moment to begin them."""
