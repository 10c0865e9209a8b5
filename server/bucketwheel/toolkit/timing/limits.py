"""Whether a limit is kept: see `core.tolerance`."""

import math

from bucketwheel.core import tolerance
from bucketwheel.toolkit.compilation import portable

overrun = portable(inline=True)(tolerance.overrun)


@portable(inline=True)
def beyond(time: float, limit: float) -> float:
    """By how many minutes a limit is missed: 0 if it is kept."""
    is_missed = time > limit and (time - limit > overrun(time) or time == math.inf)
    return time - limit if is_missed else 0.0
