"""Finds the best schedule of one split below a limit, or shows that there is none."""

import math
from typing import NamedTuple

import numpy as np

from bucketwheel.core import Run

from . import meetings, plans
from .interleavings import Meeting, new_pair
from .legs import Legs
from .plans import Plan
from .shares import Share
from .tours import MOST_PILES, Tours
from .yard import LEFT, RIGHT, Floats, Yard

STEPS_PER_SEQUENCE = 500
MOST_SEQUENCES = 1 << 16
PAIRS_PER_CALL = 50_000


class Outcome(NamedTuple):
    plan: Plan | None
    bound: float
    """No schedule of the split is shorter. It is 0 if anything was left out."""


def settle(
    yard: Yard, shares: tuple[Share, Share], legs: Legs, limit: float, patience: int, run: Run
) -> Outcome:
    """`patience` is the most sequences to list for a machine; it limits the other work too."""
    if not len(shares[LEFT].contested):
        return Outcome(plans.one_at_a_time(yard, shares), max(share.load for share in shares))
    if max(len(share.contested) for share in shares) > MOST_PILES:
        return Outcome(None, 0.0)
    tours = [Tours(yard, share, legs, limit, min(patience, MOST_SEQUENCES)) for share in shares]
    best, complete = _best_meeting(yard, shares, tours, limit, patience * STEPS_PER_SEQUENCE, run)
    # The search's own figure and not the plan's, so that a fault in the plan proves nothing false.
    bound = float(best.limit[0]) if complete and all(tour.complete for tour in tours) else 0.0
    if best.limit[0] == limit:
        return Outcome(None, bound)
    visits = [tours[side].visits(best.tours[side], best.rows[side]) for side in (LEFT, RIGHT)]
    return Outcome(plans.interleaved(yard, shares, visits, best.order.tolist()), bound)


def _best_meeting(
    yard: Yard, shares: tuple[Share, Share], tours: list[Tours], limit: float, steps: int, run: Run
) -> tuple[Meeting, bool]:
    left, right = tours[LEFT].timings, tours[RIGHT].timings
    pair, lags = new_pair(left, right), _lags(yard, shares, tours)
    best = Meeting(np.array([limit]), pair.tours.copy(), pair.tours.copy(), pair.order.copy())
    rights = np.flatnonzero(right.least[:, 2] < math.inf)
    lefts = np.flatnonzero(left.least[:, 2] < math.inf)
    hopeful, complete = np.empty_like(rights), True
    # In batches, so that a call is long enough to be worth making and short enough to stop on time.
    for batch in np.array_split(lefts, len(lefts) * len(rights) // PAIRS_PER_CALL + 1):
        if best.limit[0] <= max(share.load for share in shares):
            break
        if steps < 0 or run.should_stop():
            return best, False
        used, whole = meetings.meet_all(left, right, lags, pair, batch, rights, hopeful, best)
        steps, complete = steps - used, complete and whole
    return best, complete


def _lags(yard: Yard, shares: tuple[Share, Share], tours: list[Tours]) -> Floats:
    ends = [tours[share.side].ends[: 2 * len(share.contested)] for share in shares]
    size = max(map(len, ends))
    lags = np.empty((2, size, size))
    for side in (LEFT, RIGHT):
        meetings.fill_lags(lags[side], ends[side], ends[1 - side], yard.pad_length, 1 + yard.effort)
    return lags
