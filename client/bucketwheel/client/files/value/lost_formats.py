"""Numbers in a column of times that are really dates or times of day."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property

from bucketwheel.client.files.errors import CellError
from bucketwheel.client.files.grid.cells import Cell, Number, describe
from bucketwheel.client.files.grid.number_formats import GENERAL, section_for
from bucketwheel.client.files.grid.spreadsheets import DAY_ZERO, DAY_ZERO_1904
from bucketwheel.client.files.schema.units import Kind
from bucketwheel.client.files.table.records import Slot
from bucketwheel.client.files.value import numbers
from bucketwheel.client.files.value.dates import EXAMPLE

YEAR = 366 * 24 * 60
UNIX = datetime(1970, 1, 1)
LEAST_DATE = 40_000  # No smaller number is a date of our time, in any form.
DATE_SERIALS = (43_831, 54_789)  # How a spreadsheet counts the days of 2020 to 2050.
PACKED_DATES = {
    6: ["%y%m%d", "%d%m%y", "%m%d%y"],
    8: ["%Y%m%d", "%d%m%Y", "%m%d%Y"],
    12: ["%Y%m%d%H%M"],
    14: ["%Y%m%d%H%M%S"],
}
HHMM = r"([01]\d|2[0-4])[0-5]\d"
CLOCK_OR_DATE = re.compile(r"\d[-/:]\w|\d\.\d+\.\d|[a-z]{3},? \d", re.IGNORECASE)
CLOCK_DIGITS = re.compile(rf"0\d{{2,}}|0\d[.,]\d\d|(0\d\d\d|{HHMM}) ?(h|hrs?|hours)\.?", re.I)


def refuse_clock_digits(cell: Cell, kind: Kind) -> None:
    """Nobody pads a count of minutes with zeros: 0600 is six o'clock, and so is 1800 hrs."""
    shown = cell if isinstance(cell, str) else _padded(cell) if isinstance(cell, Number) else ""
    if CLOCK_DIGITS.fullmatch(shown) and (kind is Kind.MOMENT or shown.startswith("0")):
        how = f"give its date too, like {EXAMPLE}" if kind is Kind.MOMENT else "write it as h:mm"
        raise CellError(f"{shown!r} looks like a time on the clock; {how}, or give plain minutes")


def _padded(cell: Number) -> str:
    if cell.format == GENERAL or cell.value % 1 or not 0 < cell.value <= 2400:
        return ""
    section = section_for(cell.format, cell.value)
    return f"{cell.value:04.0f}{section.after}".strip() if section.digits == "0000" else ""


@dataclass
class TimeColumn:
    """Judges a number that has no unit of its own by its heading, its column and the plan."""

    cells: Sequence[Cell | None]
    slot: Slot
    plan_start: float | None  # In minutes since 1970.
    typed: bool

    def doubt(self, cell: Cell, number: Decimal) -> str | None:
        """Raises if it is likelier a date or a clock time. Gives a warning if it only may be."""
        if self.slot.column.kind is Kind.MOMENT and number >= LEAST_DATE:
            return self._as_date(cell, float(number))
        if not self.typed:
            return None
        if self.slot.unit.clock and number % 1:
            raise CellError(
                f"{describe(cell)} is not h:mm, as its heading says; write it like 7:30"
            )
        if 0 < number < 1 and self.slot.unit.worth in (None, 1):
            return self._as_part_of_a_day(cell, float(number))
        if number and self.slot.unit.worth is None and self._has_clocks:
            return f"{describe(cell)} was read as minutes, though others here are dates or h:mm"
        return None

    def _as_date(self, cell: Cell, number: float) -> str | None:
        cause = f"{describe(cell)} is ambiguous: minutes, or a date that lost its format"
        cure = f"format it as a date, or write it as '{number:.15g} min'"
        minute = number * float(self.slot.unit.worth or 1)
        serial = _is_serial(number)
        if self.slot.unit.worth is None and (serial or minute > YEAR):
            raise CellError(f"{cause}; {cure}")
        near = self._is_near_the_plan(number)
        if not (near or (self.typed and (serial or minute > YEAR))):
            return None
        if minute <= YEAR and self._among_minutes(number):
            return None
        likely = self.slot.unit.or_dates or self._has_clocks or number % 1 or minute > YEAR
        if self.typed and near and likely:
            raise CellError(f"{cause}; {cure}")
        return f"{cause}; it was not read as a date"

    def _as_part_of_a_day(self, cell: Cell, number: float) -> str | None:
        clock = "{}:{:02}".format(*divmod(round(number * 24 * 60), 60))
        cause = f"{describe(cell)} is under a minute, or is {clock} and lost its format"
        unstated = self.slot.unit.worth is None or self.slot.unit.or_dates
        if self._has_clocks or (self.plan_start and unstated):
            raise CellError(f"{cause}; format it as a time, or write it as '{number:.15g} min'")
        return f"{cause}; it was read as minutes" if unstated else None

    def _is_near_the_plan(self, number: float) -> bool:
        if self.plan_start is None or number < LEAST_DATE:
            return False
        minutes = ((date - UNIX) / timedelta(minutes=1) for date in _dates(number))
        return any(abs(minute - self.plan_start) <= YEAR for minute in minutes)

    def _among_minutes(self, number: float) -> bool:
        """In a long plan, other times of the same size are surely no dates."""
        index = bisect_left(self._sure_minutes, number / 2)
        return any(other <= 2 * number for other in self._sure_minutes[index : index + 1])

    @cached_property
    def _sure_minutes(self) -> list[float]:
        plain = [cell.value for cell in self.cells if isinstance(cell, Number)]
        texts = [cell for cell in self.cells if isinstance(cell, str)]
        plain += [float(x) for text in texts for x in numbers.readings(text).values()]
        return sorted(x for x in plain if not (_is_serial(x) or self._is_near_the_plan(x)))

    @cached_property
    def _has_clocks(self) -> bool:
        return any(
            isinstance(cell, datetime | timedelta)
            or (isinstance(cell, str) and bool(CLOCK_OR_DATE.search(cell)))
            for cell in self.cells
        )


def _is_serial(number: float) -> bool:
    return DATE_SERIALS[0] <= number <= DATE_SERIALS[1]


def _dates(number: float) -> list[datetime]:
    """What it is as a spreadsheet's count of days, as Unix time, and as digits like 20270301."""
    dates = []
    for origin, days in ((DAY_ZERO, number), (DAY_ZERO_1904, number), (UNIX, number / 86_400)):
        with suppress(OverflowError):
            dates.append(origin + timedelta(days=days))
    digits = "" if number % 1 else f"{number:.0f}"
    for form in PACKED_DATES.get(len(digits), ()):
        with suppress(ValueError):
            dates.append(datetime.strptime(digits, form))
    return dates
