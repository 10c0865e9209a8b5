"""How long the slots are, and which have prices. Any choice is valid; these lose little."""

import math
from collections.abc import Sequence
from statistics import mode

import numpy as np

from bucketwheel.core import Instance
from bucketwheel.toolkit.proving.pools import Call, Pools
from bucketwheel.toolkit.timing.tables import Table

_MOST_POINTS = 20_000


def round_up(minutes: float) -> float:
    """To 1, 2 or 5 times a power of ten, of which people's figures tend to be multiples."""
    power = 10.0 ** math.floor(math.log10(minutes))
    return next(power * digit for digit in (1, 2, 5, 10, 20) if power * digit >= minutes)


def fitted(minutes: float, pools: Pools, calls: Sequence[Call], origin: float) -> float:
    """A slot of at least so many minutes.

    What does not fill its last slot is lost to the bound. Trains are many, short and often alike,
    so a whole part of the usual one may lose less than a round figure.
    """
    instance = pools.instance
    times = [pools.access.minutes[each.number] for each in instance.operations if each.delivery]
    if not times or (usual := mode(times)) < minutes:
        return round_up(minutes)
    for call in calls:
        times += call.release - origin, instance.berth_turnaround
        times += (load.duration for load in call.loads)
    return min(
        (round_up(minutes), usual / (usual // minutes)),
        key=lambda slot: sum((time + 1e-9 * slot) % slot for time in times),
    )


def points_of_stacking(instance: Instance, first: float, end: float) -> Table:
    """The minutes at which ground and feeds can be taken, or none if that is at any time.

    In between they are only given back, so prices there add nothing; and a few prices settle
    sooner than many.
    """
    step = instance.stack_step or 0.0
    if any(pile.deliveries for pile in instance.stockpiles) or step * _MOST_POINTS <= end - first:
        return np.zeros(0)
    grid = np.arange(first + (instance.stack_origin - first) % step, end, step)
    given = [pile.stack_start or 0.0 for pile in instance.stockpiles]
    given += [closure.start_time for closure in instance.closures]
    return np.union1d(grid, [time for time in given if first <= time < end])
