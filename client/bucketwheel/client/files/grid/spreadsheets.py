"""What xlsx, ods and xls share: dates as counts of days, and merged cells."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from typing import NamedTuple

from bucketwheel.client.files.errors import FileError
from bucketwheel.client.files.grid.cells import Cell, Day, Number, Row, Unusable, error_cell
from bucketwheel.client.files.grid.number_formats import GENERAL, Shows, section_for

# The comment of the archives that we write. A program that saves the workbook again drops it.
OWN_MARK = b"Written by Bucketwheel"
UNCALCULATED = Unusable(
    "the formula has no saved value; open the workbook in a spreadsheet, recalculate and save it"
)
DAY_ZERO = datetime(1899, 12, 30)  # From which spreadsheets count; on old Macs, from the next.
DAY_ZERO_1904 = datetime(1904, 1, 1)
MERGED_CELLS_PER_ROW = 64
MILLISECONDS_A_DAY = 86_400_000
ISO_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class Style(NamedTuple):
    format: str = GENERAL
    struck: bool = False


class Area(NamedTuple):
    """Rows by their numbers and columns from 0, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


def number_cell(value: float, code: str, day_zero: datetime = DAY_ZERO) -> Cell:
    """A spreadsheet stores dates and times as days, and only the format tells them from numbers."""
    if not math.isfinite(value):
        return error_cell(str(value))
    shows = section_for(code, value).shows
    if shows is Shows.NUMBER:
        return Number(value, code)
    try:
        span = timedelta(milliseconds=round(value * MILLISECONDS_A_DAY))
        if shows is Shows.ELAPSED or 0 <= value < 1:
            return span
        clock = day_zero + span
        is_day = shows is Shows.DAY and clock.time() == time()
        return Day.combine(clock, time()) if is_day else clock
    except OverflowError:
        return Unusable(f"{value:.15g} is formatted as a date, but is beyond the calendar")


def from_calendar(text: str, code: str) -> Cell:
    """A date that is stored as ISO text. No spreadsheet heeds a zone in it."""
    days = (datetime.fromisoformat(text).replace(tzinfo=None) - DAY_ZERO) / timedelta(days=1)
    if section_for(code, days).shows not in (Shows.DAY, Shows.CLOCK):
        code = "d h:mm" if ":" in text else "d"
    return number_cell(days, code)


def iso_duration(text: str) -> timedelta:
    if not (match := ISO_DURATION.fullmatch(text)):
        raise ValueError(f"{text} is no duration")
    days, hours, minutes, seconds = map(float, match.groups("0")[1:])
    span = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds, 3))
    return -span if match[1] else span


def spread_merged(rows: list[Row], areas: Iterable[Area]) -> None:
    """Drop what lies unseen under each merged cell, and repeat it in the filled rows below it."""
    numbers = [row.number for row in rows]
    allowance = MERGED_CELLS_PER_ROW * len(rows)
    repeats = []
    for top, left, bottom, right in areas:
        covered = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        allowance -= len(covered)
        if allowance < 0:
            raise FileError("the workbook has too many merged cells; unmerge them")
        columns = range(left, right + 1)
        for row in covered:
            unseen = columns[1:] if row.number == top else columns
            fewer = unseen if len(unseen) < len(row.cells) else row.cells
            for column in [column for column in fewer if column in unseen]:
                if row.cells.pop(column, None) is not None:
                    row.struck, row.sums = row.struck - {column}, row.sums - {column}
        if covered and covered[0].number == top and left in covered[0].cells:
            covered[0].spans += (columns,)
            repeats += [(row, left, covered[0].cells[left]) for row in covered[1:]]
    for row, column, cell in repeats:
        if row.cells:
            row.cells[column] = cell
            row.merged |= {column}
    rows[:] = [row for row in rows if row.cells]
