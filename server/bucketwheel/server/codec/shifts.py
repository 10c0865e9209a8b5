"""Decodes a stack_step that follows the wall clock."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from datetime import UTC, timedelta
from zoneinfo import ZoneInfo

from bucketwheel.core import Instance
from bucketwheel.core.shifts import Shifts, with_shifts
from bucketwheel.server.codec.faults import Faults
from bucketwheel.v1 import instance_pb2 as pb

_DAY = 1440
_LOOK_AHEAD, _LONGEST_LOOK = 14 * _DAY, 800 * _DAY
"""Past the last time that the yard names; and in all."""


def with_wall_clock(faults: Faults, message: pb.Instance, instance: Instance) -> Instance:
    """For an instance that is otherwise valid."""
    if instance.stack_step is None or not message.HasField("plan_start"):
        faults.add("stack_by_clock", "stack_by_clock needs a stack_step and a plan_start")
        return instance
    start, zone = message.plan_start.ToDatetime(UTC), ZoneInfo(message.time_zone or "UTC")

    def offset(minute: float) -> float:
        local = (start + timedelta(minutes=minute)).astimezone(zone)
        return (local.utcoffset() or timedelta()) / timedelta(minutes=1)

    named = [vessel.eta for vessel in instance.vessels]
    named += [pile.earliest_stack for pile in instance.stockpiles]
    try:
        origin = instance.stack_origin + offset(instance.stack_origin) - offset(0)
        changes = list(_changes(offset, min(max([0, *named]) + _LOOK_AHEAD, _LONGEST_LOOK)))
    except OverflowError:
        faults.add("stack_by_clock", "stack_by_clock needs times within the years 1 to 9999")
        return instance
    since, until = (*changes, math.inf, math.inf)[:2]
    later_by = offset(0) - offset(since) if changes else 0.0
    return with_shifts(instance, Shifts(instance.stack_step, origin, since, until, later_by))


def _changes(offset: Callable[[float], float], until: float) -> Iterator[float]:
    """To the second. No zone changes its clocks twice in a week."""
    week = 7 * _DAY
    for start in range(0, math.ceil(until), week):
        before = offset(start)
        if offset(start + week) != before:
            seconds = range(60 * start, 60 * (start + week) + 1)
            change = (
                seconds[bisect_left(seconds, True, key=lambda s: offset(s / 60) != before)] / 60
            )
            yield from [change] * (change <= until)
