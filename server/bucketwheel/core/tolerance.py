"""What the tolerance means, for the checker, for timing and for proofs.

A limit is a minute by which something must be over: a deadline, the start of a downtime, of a
closure or of a fixed pass, a point of the stacking grid. Missing one by a hair can cost hours, so
all three have to agree on what keeps it:

- The checker lets each comparison be off by `slack`.
- Timing lets a limit be overrun by `overrun`, which is a little less, and gains nowhere else.
- A proof concedes `Instance.leeway` at each limit: what a whole chain of passes could gain if
  every link used all of its slack.

A fit that is tighter than timing can use, but that a proof must concede, leaves a gap in the
answer. It never makes a false one.
"""

TOLERANCE = 1e-6
"""Metres or minutes."""


def slack(figure: float) -> float:
    """The tolerance near a figure: beyond about 1e9, a few roundings exceed `TOLERANCE`."""
    return TOLERANCE + 1e-15 * abs(figure)


def overrun(limit: float) -> float:
    """The rest of the slack is left for the rounding of routes."""
    return 0.9 * TOLERANCE + 5e-16 * abs(limit)


def is_home(position: float, home: float) -> bool:
    """A stop there ends no journey, so however late it is, it does not count for the makespan."""
    return abs(position - home) <= overrun(home)


def leeway(passes: int, speed: float, horizon: float) -> float:
    """Each pass can gain at its start, in its duration, and twice on the journey to the next.

    On that journey, the slack of a position is worth the time that it takes to travel.
    """
    return 4 * (1 + passes) * (slack(horizon) + TOLERANCE / speed)


def rate_slack(limit: float) -> float:
    """By how many tonnes an hour a sum of draws may pass a limit."""
    return TOLERANCE + 1e-10 * limit


def tonnes_slack(throughput: float) -> float:
    """By how many tonnes a level may leave its range, once so many have come and gone."""
    return TOLERANCE + 1e-12 * throughput
