"""Dates and times typed as text. General date parsers guess, so only known forms are taken."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from bucketwheel.client.files.conventions import DateOrder
from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.files.schema.units import ABBREVIATION, LOCAL, OFFSET

MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
DATE_FORMS = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_YEAR}",
    rf"{_DAY}[-/. ]*(?P<name>[a-z]{{3,9}})[-/., ]*{_YEAR}",
    rf"(?P<name>[a-z]{{3,9}})\.? {_DAY},? {_YEAR}",
)
ZONE_TEXT = rf"z|utc|gmt|{OFFSET}|[-+]\d\d?(?::?[0-5]\d)?|{LOCAL}|{ABBREVIATION}"
TIME = (
    r"(?:(?P<joint>t|,? (?:at )?)(?P<hour>\d\d?)(?:(?P<colon>[:.h])?(?P<minute>\d\d)"
    r"(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?| ?h(?:rs?|ours)?)?"
    rf"(?:(?P<gap> )?\(?(?P<zone>(?i:{ZONE_TEXT.replace('?-i:', '?:')}))\)?)?)?"
)
TWO_TIMES = re.compile(
    r" (\d\d?[:.h]?\d\d(:\d\d)?|[\d:]+ ?[ap]m) ?([-/~\u2013\u2014]|to) ?\d[\d:.h]*\D*$"
)
PATTERNS = [re.compile(WEEKDAY + form + TIME, re.ASCII) for form in DATE_FORMS]
NO_YEAR = re.compile(r"\d\d?/\d\d?( .*)?")
EXAMPLE = "2027-03-14 06:00"
HALF_A_DAY = timedelta(hours=12)
NANOSECONDS = 10**9


class Moment(NamedTuple):
    """A reading of a clock. A datetime alone would lose nanoseconds."""

    clock: datetime
    nanoseconds: int = 0
    zone: str = ""  # As it was typed.
    is_day: bool = False  # No time of day was given.
    between_days: bool = False  # It is the turn of a day, whatever the clocks do.


def date_parts(text: str) -> dict[str, str] | None:
    tidy = " ".join(text.lower().split())
    matches = (pattern.fullmatch(tidy) for pattern in PATTERNS)
    return next(({k: v for k, v in m.groupdict().items() if v} for m in matches if m), None)


def orders_shown(texts: Iterable[str]) -> set[DateOrder]:
    """The orders that some date proves: 25/03/2027 proves that the day comes first."""
    orders: set[DateOrder] = set()
    for parts in filter(None, map(date_parts, texts)):
        first, second = int(parts.get("first", 0)), int(parts.get("second", 0))
        if min(first, second) <= len(MONTHS) < max(first, second):
            orders.add("day-first" if first > second else "month-first")
    return orders


def read_date(
    text: str, order: str | None, zone: tzinfo | None = None, *, any_offset: bool = False
) -> Moment:
    """2027-03-14 06:00-10:00 is a range, unless that is the offset of `zone` or `any_offset`."""
    parts = date_parts(text)
    if parts is None and TWO_TIMES.search(text.lower()[-40:]):
        raise _range(text)
    if parts is None and NO_YEAR.fullmatch(text):
        raise CellError(
            f"{quote(text)} is ambiguous: it has no year, and its day or month may come first; "
            f"write it like {EXAMPLE}"
        )
    if parts is None:
        raise CellError(f"expected a date and time like {EXAMPLE}, not {quote(text)}")
    try:
        year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
        day = date(year, *_month_and_day(text, parts, order))
        clock = datetime.combine(day, time()) + _time_of_day(parts)
    except (ValueError, OverflowError):
        as_read = f" when read {order}" if order and "first" in parts else ""
        raise CellError(f"{quote(text)} is not a real date and time{as_read}") from None
    if _is_range(parts, clock, zone, any_offset):
        raise _range(text)
    nanoseconds, is_day = int(parts.get("fraction", "").ljust(9, "0")), "hour" not in parts
    return Moment(clock, nanoseconds, parts.get("zone", ""), is_day, is_day or clock.date() != day)


def read_offset(zone: str) -> timedelta | None:
    """Of a zone like Z, UTC+10 or -03:30."""
    found = re.fullmatch(
        r"(?:z|utc|gmt)?(?:([-+])(\d\d??):?(\d\d)?)?", zone.lower().replace(" ", "")
    )
    if not zone or not found:
        return None
    size = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return -size if found[1] == "-" else size


def offsets_at(clock: datetime, zone: tzinfo | None) -> set[timedelta | None]:
    return {clock.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1)}


def _is_range(
    parts: dict[str, str], clock: datetime, zone: tzinfo | None, any_offset: bool
) -> bool:
    """Whether what follows a minus is likelier a second time of day than an offset."""
    text = parts.get("zone", "")
    if not text.startswith("-") or (offset := read_offset(text)) is None:
        return False
    as_programs_write = parts["joint"] == "t" or "seconds" in parts
    if -offset >= HALF_A_DAY:  # Nobody lives that far west.
        return not (as_programs_write and -offset == HALF_A_DAY)
    if as_programs_write or "colon" not in parts:
        return not as_programs_write
    if text[1:].isdigit() and len(text) == len("-0500"):  # A range has both ends in one form.
        return False
    if ("month" in parts or "gap" in parts) and (any_offset or offset in offsets_at(clock, zone)):
        return False
    return (-offset - _time_of_day(parts)) % timedelta(days=1) <= HALF_A_DAY


def _range(text: str) -> CellError:
    return CellError(
        f"{quote(text)} is a range of times; give one, like {EXAMPLE}, "
        "or if that is an offset, write it like UTC-05:00"
    )


def _month_and_day(text: str, parts: dict[str, str], order: str | None) -> tuple[int, int]:
    if "name" in parts:
        month = [name.startswith(parts["name"]) for name in MONTHS].index(True) + 1
        return month, int(parts["day"])
    if "month" in parts:
        return int(parts["month"]), int(parts["day"])
    first, second = int(parts["first"]), int(parts["second"])
    if order is not None:
        return (second, first) if order == "day-first" else (first, second)
    if first == second or max(first, second) > len(MONTHS):
        return min(first, second), max(first, second)
    raise CellError(
        f"{quote(text)} is ambiguous: the day or the month may come first; "
        "say which with --date-order day-first or --date-order month-first"
    )


def _time_of_day(parts: dict[str, str]) -> timedelta:
    hour, minute, second = (int(parts.get(name, 0)) for name in ("hour", "minute", "seconds"))
    if "half" in parts:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    if max(minute, second) >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError
    return timedelta(hours=hour, minutes=minute, seconds=second)
