"""What xlsx, ods and xls share: dates as counts of days, and merged cells."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from bucketwheel.client.files.errors import FileError, quote
from bucketwheel.client.files.grid.cells import Cell, Number, Row, Unusable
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


def error_cell(text: str) -> Unusable:
    return Unusable(f"the cell holds the spreadsheet error {quote(text)}")


def number_cell(value: float, code: str, day_zero: datetime = DAY_ZERO) -> Cell:
    """A spreadsheet stores dates and times as days, and only the format tells them from numbers."""
    if not math.isfinite(value):
        return error_cell(str(value))
    shows = section_for(code, value).shows
    if shows is Shows.NUMBER:
        return Number(value, code)
    try:
        span = timedelta(milliseconds=round(value * MILLISECONDS_A_DAY))
        return span if shows is Shows.ELAPSED or 0 <= value < 1 else day_zero + span
    except OverflowError:
        return Unusable(f"{value:.15g} is formatted as a date, but is beyond the calendar")


def from_calendar(clock: datetime) -> Cell:
    """A date that is stored as text. A time alone falls on day zero."""
    return number_cell((clock.replace(tzinfo=None) - DAY_ZERO) / timedelta(days=1), "d h:mm")


def iso_duration(text: str) -> timedelta:
    if not (match := ISO_DURATION.fullmatch(text)):
        raise ValueError(f"{text} is no duration")
    days, hours, minutes, seconds = map(float, match.groups("0")[1:])
    span = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds, 3))
    return -span if match[1] else span


def spread_merged(rows: list[Row], areas: Iterable[Area]) -> None:
    """Repeat each merged cell in the filled rows below it, as a reader of the sheet would."""
    numbers = [row.number for row in rows]
    allowance = MERGED_CELLS_PER_ROW * len(rows)
    for top, left, bottom, right in areas:
        covered = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        allowance -= len(covered)
        if allowance < 0:
            raise FileError("the workbook has too many merged cells; unmerge them")
        if covered and covered[0].number == top and left in covered[0].cells:
            covered[0].spans += (range(left, right + 1),)
            for row in covered[1:]:
                row.cells[left] = covered[0].cells[left]
                row.merged |= {left}
