"""A schedule as a list of jobs, and its minutes as clock times."""

import math
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule


class Job(NamedTuple):
    """One pass, or in a preemptive schedule one piece of a stockpile."""

    reclaimer: str
    stockpile: str
    pad: str
    start_time: float
    end_time: float
    start_position: float
    end_position: float
    vessel: str
    """Empty if the stockpile is for no vessel."""

    @property
    def direction(self) -> Literal["right", "left"]:
        """Right is towards higher positions."""
        return "left" if self.end_position < self.start_position else "right"


def work_list(instance: Instance, schedule: Schedule) -> list[Job]:
    """Every pass, machine by machine and in the order of its route."""
    pads = {stockpile.id: stockpile.pad for stockpile in instance.stockpiles}
    pads.update((placement.stockpile, placement.pad) for placement in schedule.placements)
    vessels = {cargo: vessel.id for vessel in instance.vessels for cargo in vessel.stockpiles}
    return [
        Job(
            route.reclaimer,
            move.stockpile,
            pads.get(move.stockpile, ""),
            move.start_time,
            move.end_time,
            move.start_position,
            move.end_position,
            vessels.get(move.stockpile, ""),
        )
        for route in schedule.routes
        for move in route.moves
        if move.stockpile
    ]


def moment(instance: Instance, minute: float) -> datetime | None:
    """A minute of the plan as a date and time in UTC, to the second and with no zone attached.

    None if the instance has no plan_start, or the minute is beyond the calendar.
    """
    if not instance.HasField("plan_start"):
        return None
    try:
        return instance.plan_start.ToDatetime() + timedelta(seconds=round(minute * 60))
    except (OverflowError, ValueError):
        return None


def clock(instance: Instance, minute: float) -> str:
    """A minute as "Mon 04 Jan 06:30" (UTC) with a plan_start, and as "1,234.5" without."""
    # Half a minute is added because the format cuts the seconds off.
    when = moment(instance, minute + 0.5)
    return f"{when:%a %d %b %H:%M}" if when else figure(minute)


def figure(value: float) -> str:
    """A number of minutes or metres to two decimals at most, as in "1,234.5"."""
    if not math.isfinite(value) or abs(value) >= 1e12:
        return f"{value:g}"
    return f"{value:z,.2f}".rstrip("0").rstrip(".")
