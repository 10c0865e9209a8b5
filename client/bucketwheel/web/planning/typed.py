"""Times, figures and names as they are typed into the page."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Protocol, TypeVar

from bucketwheel.client import InvalidInputError
from bucketwheel.client.defaults import rails_of
from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.files.schema.units import Unit
from bucketwheel.client.files.value.clock import Clock
from bucketwheel.client.files.value.dates import date_parts
from bucketwheel.client.timetable import minute_of, zone_of
from bucketwheel.v1.instance_pb2 import Instance, Reclaimer

_FIGURE = re.compile(r"-?(\d{1,9}|\d{1,3}(,\d{3}){1,2})(\.\d+)?")
_SHIFT = re.compile(r"([-+])((?:\d{1,7}(?:\.\d+)?(?:d|h|min))+)")
_MINUTES = {"d": 1440, "h": 60, "min": 1}


class Named(Protocol):
    id: str


Thing = TypeVar("Thing", bound=Named)


def named(things: Iterable[Thing], name: str, noun: str) -> Thing:
    for thing in things:
        if thing.id == name:
            return thing
    raise InvalidInputError(f"the yard has no {noun} {quote(name)}")


def machine_named(instance: Instance, name: str) -> Reclaimer:
    """To be changed in place. A yard that relies on the default machines is given them first."""
    if not instance.rails or not all(rail.reclaimers for rail in instance.rails):
        rails = rails_of(instance)
        del instance.rails[:]
        instance.rails.extend(rails)
    return named((each for rail in instance.rails for each in rail.reclaimers), name, "machine")


def read_figure(text: str) -> float:
    if not _FIGURE.fullmatch(text.strip()):
        raise InvalidInputError(f"expected a number, not {quote(text)}")
    return float(text.replace(",", ""))


def read_shift(text: str) -> float | None:
    """The minutes of +2h or -1h 30min. None if the text is no such thing."""
    if not (match := _SHIFT.fullmatch(text.replace(" ", "").lower())):
        return None
    parts = re.findall(r"([\d.]+)([a-z]+)", match[2])
    return float(f"{match[1]}1") * sum(float(count) * _MINUTES[unit] for count, unit in parts)


def read_minute(time: float | str, instance: Instance, was: float | None) -> float:
    """A clock time, a shift from the minute that `was` or, in a plan without dates, a minute."""
    if not isinstance(time, str):
        return time
    if (shift := read_shift(time)) is not None:
        if was is None:
            raise InvalidInputError(f"{quote(time)} has no planned time to count from")
        return was + shift
    if not instance.HasField("plan_start"):
        if _FIGURE.fullmatch(time.strip()):
            return read_figure(time)
        raise InvalidInputError(f"expected a minute or a shift like +2h, not {quote(time)}")
    try:
        return minute_of(instance, _clock_time(time.strip(), instance))
    except (CellError, ValueError) as cause:
        raise InvalidInputError(str(cause)) from None


def _clock_time(text: str, instance: Instance) -> datetime:
    if text.lower() == "now":
        return datetime.now(UTC).replace(second=0, microsecond=0)
    if not date_parts(text):
        raise CellError(
            f"expected a time like 2027-03-14 06:00 or a shift like +2h, not {quote(text)}"
        )
    clock = Clock(zone_of(instance), None)
    moment = clock.read(text, Unit())
    return clock.in_zone(moment) if moment.between_days else moment.clock
