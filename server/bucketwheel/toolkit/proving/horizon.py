"""How far ahead a model has to look."""

import math
from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core import Instance, Tide, Window
from bucketwheel.core.bounds.duties import stops_of
from bucketwheel.core.bounds.earliest import ready_times


def horizon_of(instance: Instance) -> float:
    """If there is a schedule, an optimal one is over by this minute, sailings included.

    Starting everything as early as its order allows never hurts, and then each start is the length
    of a path: from a given time, through each stacking, pass, berth and sailing at most once.
    """
    step, operations = instance.stack_step or 0.0, instance.operations
    if instance.shifts:
        step = 3 * instance.shifts.step  # each of two changes of the clocks may skip a start
    path = sum(pile.stack_time + step for pile in instance.stockpiles if pile.stack_time)
    path += sum(max(map(each.duration_on, instance.reclaimers)) for each in operations)
    path += (len(operations) + 2) * longest_journey(instance)
    path += len(instance.vessels) * (instance.berth_turnaround + instance.sailing_gap)
    # A path waits for the tide at most once for each vessel, and not beyond the last window.
    waits = {tide.id: _longest_wait(tide) for tide in instance.tides}
    given = max(given_times(instance))
    waited = given + sum(waits[vessel.tide] for vessel in instance.vessels if vessel.tide)
    openings = [window.start_time for tide in instance.tides for window in tide.windows[-1:]]
    return path + min(waited, max([given, *openings]))


def given_times(instance: Instance) -> Iterator[float]:
    """Those that something may have to wait for, tides aside."""
    yield from (stop.end_time for machine in instance.reclaimers for stop in stops_of(machine))
    yield from ready_times(instance).values()
    yield from (vessel.eta for vessel in instance.vessels)
    yield from (each.ready_time for each in instance.operations)
    yield from (each.fixed_pass.start_time for each in instance.operations if each.fixed_pass)
    yield from (each.end_time for each in instance.closures if each.end_time < math.inf)
    yield from instance.berths_free_at
    yield from (outage.end_time for berth in instance.quay for outage in berth.outages)
    yield from (time + instance.sailing_gap for time in instance.other_sailings)


def longest_journey(instance: Instance) -> float:
    """No lag between two passes exceeds the first one's time by more than these minutes."""
    metres = instance.pad_length + 2 * instance.rail_overrun + instance.safety_gap
    return 0.0 if instance.ignore_travel else metres / instance.travel_speed


def _longest_wait(tide: Tide) -> float:
    pairs = pairwise([Window(0.0, 0.0), *tide.windows])
    return max([0.0, *(later.start_time - max(0.0, earlier.end_time) for earlier, later in pairs)])
