"""Planning again from some minute of a plan, which becomes minute 0 of the next one.

Throughout this package, times count from that minute: the past is negative.
"""

from bucketwheel.server.replanning.replanner import Replanner

__all__ = ["Replanner"]
