"""Times that stand in two columns: a date, and a time of day."""

import re
from datetime import datetime, timedelta

from bucketwheel.client.files.errors import Findings, listing, quote
from bucketwheel.client.files.grid.cells import (
    Cell,
    Number,
    Overnight,
    Row,
    Sheet,
    Unusable,
    describe,
)
from bucketwheel.client.files.schema.units import ZONE, Kind, find_worth
from bucketwheel.client.files.table.headings import BRACKETS, Heading, squash

DATE_TEXT = re.compile(
    r"\d([-/.]) ?\d\d?\1 ?\d|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.IGNORECASE
)
MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$", re.IGNORECASE)
SURELY_CLOCK = re.compile(r"\d\d?:\d\d|0\d[0-5]\d\b|\d\d? ?[ap]\.?m", re.IGNORECASE)
HOUR_AND_MINUTE = re.compile(r"(\d\d?)[:.h]?(\d\d)?(?::\d\d)? ?([ap])?", re.IGNORECASE)
PART_OF_A_DAY = re.compile(r"0[.,]\d+")


def join_split_times(
    sheet: Sheet, header: Row, headings: dict[int, Heading], body: list[Row], findings: Findings
) -> None:
    """Move each time of day into its date's cell, and take its column out of the table."""
    _join_pairs(sheet, header, headings, body, findings)
    _share_date(sheet, header, headings, body, findings)


def _share_date(
    sheet: Sheet, header: Row, headings: dict[int, Heading], body: list[Row], findings: Findings
) -> None:
    """One Date may serve each column that has only times of day, as in a table of tides."""
    days = [i for i, cell in header.cells.items() if squash(BRACKETS.sub("", str(cell))) == "date"]
    if len(days) != 1 or days[0] in headings:
        return
    timed = [i for i in headings if _takes_dates(headings[i])]
    timed = [i for i in timed if any(_is_clock(row.cells.get(i)) for row in body)]
    if not timed:
        return
    title = header.cells.pop(days[0])
    for index in timed:
        headings[index] = headings[index].with_unit(" ".join(BRACKETS.findall(str(title))))
    which = listing([quote(headings[index].text) for index in timed])
    place = f"{sheet.place(header, days[0])} ({describe(title)})"
    findings.warn(f"{place}: read as the date of {which}")
    timed.sort(key=lambda index: headings[index].column.ends)
    day, above, backwards = None, 0, []
    for row in body:
        if days[0] in row.cells:  # A day's later rows may leave it out.
            day, above = row.cells[days[0]], 0
        clocks = [i for i in timed if i in row.cells and not _is_date(row.cells[i])]
        if clocks:
            if (minute := _minute_of_day(row.cells[clocks[0]])) is not None:
                backwards += [row.number] if minute < above else []
                above = minute
            row.cells.pop(days[0], None)
            _date_clocks(row, day, {index: headings[index].column.ends for index in clocks})
    if backwards:
        findings.warn(
            f"{place}: empty in rows {listing(backwards)}, where the time goes back; the date "
            "above counts, so give one if the next day is meant"
        )


def _date_clocks(row: Row, day: Cell | None, is_end: dict[int, bool]) -> None:
    """An end whose hour is before that of its start is on the next day."""
    start = None
    for index, ends in is_end.items():
        minute = _minute_of_day(row.cells[index])
        row.cells[index] = joined = _joined(day, row.cells[index])
        if not ends:
            start = minute
        elif isinstance(joined, str) and minute is not None and minute < (start or 0):
            row.cells[index] = Overnight(joined)


def _is_clock(cell: Cell | None) -> bool:
    """1800 may be minutes, but 0600 and 18:00 are not."""
    if cell is None or (isinstance(cell, Number) and not cell.value) or _is_date(cell):
        return False
    return bool(SURELY_CLOCK.match(_text(cell)))


def _minute_of_day(cell: Cell) -> int | None:
    if not (found := HOUR_AND_MINUTE.match(_text(cell))):
        return None
    hour, half = int(found[1]), (found[3] or "").lower()
    return (hour % 12 + 12 * (half == "p") if half else hour) * 60 + int(found[2] or 0)


def _join_pairs(
    sheet: Sheet, header: Row, headings: dict[int, Heading], body: list[Row], findings: Findings
) -> None:
    for index, cell in list(header.cells.items()):
        partner = _date_column(index, str(cell), headings, body)
        if partner is None:
            continue
        day, place = headings[partner], f"{sheet.place(header, index)} ({describe(cell)})"
        if own := headings.pop(index, None):
            unit = own.unit
        else:
            unit = " ".join(ZONE.findall(str(cell)))
            findings.warn(f"{place}: read as the time of day of {quote(day.text)}")
        headings[partner] = day.with_unit(unit)
        del header.cells[index]
        untimed = [row.number for row in body if partner in row.cells and index not in row.cells]
        if untimed:
            findings.warn(f"{place}: empty, so the date alone counts in rows {listing(untimed)}")
        for row in body:
            if index in row.cells:
                row.cells[partner] = _joined(row.cells.get(partner), row.cells.pop(index))


def _date_column(
    index: int, text: str, headings: dict[int, Heading], body: list[Row]
) -> int | None:
    """The column with the dates, if this one has their times: "ETA time", or "Time" after it."""
    own, words = headings.get(index), squash(ZONE.sub("", text))
    if "date" in words or not re.search("time|hh|^hour$", words) or (own and not _takes_dates(own)):
        return None
    if own:
        others = [i for i in headings if i != index and headings[i].column is own.column]
    else:
        others = [index - 1] if words in ("time", "timehhmm", "hour", "hhmm") else []
    others = [i for i in others if i in headings and _takes_dates(headings[i])]
    if not others or any(_is_date(row.cells.get(index)) for row in body):
        return None
    for other in sorted(others, key=lambda i: (i > index, abs(i - index))):
        if (own and "date" in headings[other].text.casefold()) or any(
            _is_day(row.cells.get(other)) for row in body
        ):
            return other
    return None


def _takes_dates(heading: Heading) -> bool:
    return heading.column.kind is Kind.MOMENT and not find_worth(heading.unit, Kind.MOMENT)


def _is_date(cell: Cell | None) -> bool:
    if isinstance(cell, str):
        return bool(DATE_TEXT.search(cell))
    return isinstance(cell, datetime)


def _is_day(cell: Cell | None) -> bool:
    return _is_date(cell) and ":" not in MIDNIGHT.sub("", str(cell))


def _joined(day: Cell | None, clock: Cell) -> Cell:
    """As text, so that it is read, or refused, like a date and time in one cell."""
    if isinstance(day, Unusable) or isinstance(clock, Unusable):
        return day if isinstance(day, Unusable) else clock
    hour = _text(clock)
    if PART_OF_A_DAY.fullmatch(hour) or (isinstance(clock, Number) and not hour.isdigit()):
        return Unusable(f"its time of day, {hour}, has lost its format; write it like 18:00")
    if day is None:
        return Unusable(f"empty, though it has the time of day {quote(hour)}")
    if isinstance(day, Number):
        return Unusable(f"its date, {describe(day)}, has lost its format; format it as a date")
    date = _text(day)
    return day if date.endswith(f" {hour}") else f"{MIDNIGHT.sub('', date)} {hour}"


def _text(cell: Cell) -> str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, Number) and (not cell.value or cell.format == "0000"):
        return describe(cell).zfill(4)
    return str(cell) if isinstance(cell, str | datetime) else describe(cell)
