"""Durations and clock times as they are typed, after a flag or into the planning page."""

import re
from datetime import UTC, datetime, timedelta

from bucketwheel.client.files.conventions import DateOrder
from bucketwheel.client.files.schema.units import SECONDS, Unit
from bucketwheel.client.files.value.clock import Clock
from bucketwheel.client.files.value.dates import date_parts, read_date
from bucketwheel.client.timetable import zone_of
from bucketwheel.v1.instance_pb2 import Instance

_PART = re.compile(r"(\d{1,9}(?:\.\d+)?) *([a-z]*) *")
_SECONDS = {unit: float(worth) for unit, worth in SECONDS.items()} | {"": 60.0, "m": 60.0}
_AS_PRINTED = re.compile(r"(?:[a-z]{3} )?(\d\d? [a-z]{3}) (\d\d?:\d\d.*)", re.IGNORECASE)


def read_span(text: str) -> timedelta | None:
    """Like 90, 6h or 1d 2h 30min. A bare number is minutes."""
    parts = _PART.findall(text := text.strip().lower())
    if not parts or _PART.sub("", text) or any(unit not in _SECONDS for _, unit in parts):
        return None
    if len(parts) > 1 and not all(unit for _, unit in parts[:-1]):
        return None
    try:
        return timedelta(seconds=sum(float(count) * _SECONDS[unit] for count, unit in parts))
    except OverflowError:
        return None


def read_clock_time(
    text: str, instance: Instance, order: DateOrder | None = None, *, ends: bool = False
) -> datetime | None:
    """It is local unless it names its zone. With `ends`, a date alone is the end of that day.

    None if the text is nothing like a time, and a `CellError` if it is an impossible one.
    """
    if text.strip().lower() == "now":
        return datetime.now(UTC).replace(second=0, microsecond=0)
    clock = Clock(zone_of(instance), order)
    if printed := _AS_PRINTED.fullmatch(text.strip()):
        year = _nearest_year(printed[1], instance.plan_start.ToDatetime())
        text = f"{printed[1]} {year} {printed[2]}"
    if not date_parts(text):
        return None
    moment = clock.read(text, Unit(), ends=ends)
    return clock.in_zone(moment) if moment.between_days else moment.clock


def _nearest_year(day: str, near: datetime) -> int:
    """A printed plan leaves the year out."""
    in_leap_year = read_date(f"{day} 2000", None).clock
    return near.year - round((in_leap_year.month - near.month) / 12)
