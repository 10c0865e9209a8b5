"""Dates and times typed as text. General date parsers guess, so only known forms are taken."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from bucketwheel.client.files.conventions import DateOrder
from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.zones import clocks_change_at, with_offset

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
ZONE = r"z|utc|gmt|(?:utc|gmt)?[-+]\d\d?(?::?[0-5]\d)?"
TIME = (
    r"(?:(?:t|,? (?:at )?)(?P<hour>\d\d?)"
    r"(?:[:.h]?(?P<minute>\d\d)(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?|(?= ?[ap]))"
    rf"(?: ?(?P<half>[ap])\.?m\.?)?(?: ?(?P<zone>{ZONE}))?)?"
)
PATTERNS = [re.compile(WEEKDAY + form + TIME, re.ASCII) for form in DATE_FORMS]
NO_YEAR = re.compile(r"\d\d?/\d\d?( .*)?")
EXAMPLE = "2027-03-14 06:00"
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
NANOSECONDS = 10**9


@dataclass(frozen=True)
class Moment:
    """A reading of a clock, which may name its zone. A datetime alone would lose nanoseconds."""

    clock: datetime
    nanoseconds: int = 0

    def since_epoch(self, zone: tzinfo) -> int:
        """In nanoseconds, in `zone` unless it has one of its own."""
        clock = self.clock if self.clock.tzinfo else self.clock.replace(tzinfo=zone)
        if clocks_change_at(clock):
            first, second = (with_offset(clock.replace(fold=fold)) for fold in (0, 1))
            raise CellError(
                f"{self.clock:%Y-%m-%d %H:%M} comes twice or never in {clock.tzinfo}, where the "
                f"clocks change then; add its offset: {first} before the change, "
                f"or {second} after it"
            )
        return (clock - EPOCH) // timedelta(microseconds=1) * 1000 + self.nanoseconds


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


def read_date(text: str, order: str | None) -> Moment:
    parts = date_parts(text)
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
        clock = datetime.combine(day, time(), _zone(parts.get("zone"))) + _time_of_day(parts)
    except (ValueError, OverflowError):
        as_read = f" when read {order}" if order and "first" in parts else ""
        raise CellError(f"{quote(text)} is not a real date and time{as_read}") from None
    return Moment(clock, int(parts.get("fraction", "").ljust(9, "0")))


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


def _zone(text: str | None) -> tzinfo | None:
    if text is None:
        return None
    offset = re.search(r"([-+])(\d\d??):?(\d\d)?$", text)
    if offset is None:
        return UTC
    size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
    return timezone(-size if offset[1] == "-" else size)
