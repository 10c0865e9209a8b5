"""Divides a call's time between searching, and checking and sending what was found."""

from bucketwheel.server.engine.answer import Request

SECONDS_PER_ROW = 6e-6
"""To unpack, check, encode and send one move or placement, with room for a busy machine."""
_ROWS_PER_STOCKPILE = 4


class Timing:
    """Moments on the monotonic clock, in rising order."""

    def __init__(self, request: Request) -> None:
        self.start = request.arrival
        # An answer that leaves at the caller's deadline is lost.
        patience = request.caller_deadline - self.start
        caller_limit = patience - min(0.25 * patience, 0.1 + 0.02 * patience, 0.5)
        self.seconds = min(request.time_limit, caller_limit)
        rows = _ROWS_PER_STOCKPILE * len(request.instance.stockpiles)
        handling = min(rows * SECONDS_PER_ROW, 0.2 * self.seconds)
        end = self.start + self.seconds

        self.search_until = end - 2 * handling - min(0.05, 0.1 * self.seconds)
        """The solvers' deadline."""
        self.listen_until = end - handling
        """A solver's last schedule is awaited until then."""
        self.answer_by = self.start + min(1.05 * request.time_limit + 0.18, caller_limit)
        """A late schedule is better than none, within the tolerance on time limits."""
        self.hope_until = max(self.listen_until, self.answer_by - handling - 0.02)
        """Like `listen_until`, for a call that has no schedule yet."""
