"""Figures and times as they are typed into the page."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from bucketwheel.client import InvalidInputError
from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.timetable import minute_of
from bucketwheel.client.typed_times import read_clock_time, read_span
from bucketwheel.v1.instance_pb2 import Instance

_FIGURE = re.compile(r"-?(\d{1,9}|\d{1,3}(,\d{3}){1,2})(\.\d+)?")
_LONGEST_SHIFT = timedelta(days=3650)


@contextmanager
def naming(field: str) -> Iterator[None]:
    """A form has many fields, so a refusal says which it is about."""
    try:
        yield
    except InvalidInputError as refusal:
        if not field:
            raise
        raise InvalidInputError(f"{field}: {refusal}") from None


def read_figure(text: str) -> float:
    if not _FIGURE.fullmatch(text.strip()):
        raise InvalidInputError(f"expected a number, not {quote(text)}")
    return float(text.replace(",", ""))


def read_shift(text: str) -> float | None:
    """The minutes of +2h or -1h 30min. None if the text is no such thing."""
    sign, rest = text.strip()[:1], text.strip()[1:]
    if sign not in ("+", "-") or (span := read_span(rest)) is None:
        return None
    if span > _LONGEST_SHIFT:
        raise InvalidInputError(f"{quote(text)} is more than ten years")
    return span / timedelta(minutes=1 if sign == "+" else -1)


def read_minute(
    time: float | str, instance: Instance, was: float | None, *, ends: bool = False
) -> float:
    """A clock time, a shift from the minute that `was` or, in a plan without dates, a minute.

    With `ends`, a date alone is the end of that day.
    """
    if not isinstance(time, str):
        return time
    is_dated = instance.HasField("plan_start")
    if not is_dated and _FIGURE.fullmatch(time.strip()):
        return read_figure(time)
    if (shift := read_shift(time)) is not None:
        if was is None:
            raise InvalidInputError(f"{quote(time)} has no planned time to count from")
        return was + shift
    if not is_dated and (span := read_span(time)) is not None:  # as a long plan's chart counts
        return span / timedelta(minutes=1)
    try:
        if is_dated and (when := read_clock_time(time, instance, ends=ends)):
            return minute_of(instance, when)
    except (CellError, ValueError) as cause:
        raise InvalidInputError(str(cause)) from None
    form = "a time like 2027-03-14 06:00" if is_dated else "a minute"
    raise InvalidInputError(f"expected {form} or a shift like +2h, not {quote(time)}")
