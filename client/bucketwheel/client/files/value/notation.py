"""The values that cells hold, given their file's way of writing numbers and dates."""

import math
import re
from collections.abc import Collection, Iterable
from datetime import timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from bucketwheel.client.files.conventions import Conventions, DateOrder, DecimalMark
from bucketwheel.client.files.errors import CellError, FileError, Findings, quote
from bucketwheel.client.files.grid.cells import (
    ANY_ERROR,
    Cell,
    Number,
    describe,
    error_cell,
    wrong_kind,
)
from bucketwheel.client.files.schema.columns import Column
from bucketwheel.client.files.schema.units import DATED, WORTHS, Kind, Unit, worth_of
from bucketwheel.client.files.table.records import Record, Slot
from bucketwheel.client.files.value import dates, names, numbers
from bucketwheel.client.files.value.clock import MINUTE, Clock
from bucketwheel.client.files.value.lost_formats import YEAR, TimeColumn, refuse_clock_digits
from bucketwheel.client.zones import find_zone, unknown_zone

YES_NO = dict.fromkeys(("yes", "y", "true", "on", "1"), True)
YES_NO |= dict.fromkeys(("no", "n", "false", "off", "0"), False)
LEFTWARD = {"left": True, "leftward": True, "right": False, "rightward": False}
HOURS_AND_MINUTES = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
TIMES = (Kind.MOMENT, Kind.DURATION)
FIGURES = {*WORTHS, Kind.DATE}
END_OF_DAY = "a date with no time of day was read as the end of that day, here and below"
MAYBE_A_RANGE = "what follows the time was read as an offset from UTC, which is not the yard's"
RANGE_OR_NEXT_DAY = re.compile(r" \d\d?:\d\d(:\d\d)? ?(-\d\d?:\d\d|\+\d)$")
DOTTED_DATE = re.compile(r"\d\d?\. ?\d\d?\. ?\d\d")


class _Typed(NamedTuple):
    """A number or date that was saved as text."""

    record: Record
    slot: Slot
    text: str


class Notation:
    """Reads cells as metres, minutes and tonnes, in decimals so that 0.3 less 0.1 is 0.2."""

    def __init__(
        self,
        records: Iterable[Record],
        conventions: Conventions,
        findings: Findings,
        *,
        typed: bool = True,
        ids: Collection[str] = (),
    ) -> None:
        self.typed = typed  # By a person, as opposed to written by us.
        self._ids = ids  # These are names, whatever they look like.
        self._records, self._findings = list(records), findings
        self._time_columns: dict[int, TimeColumn] = {}
        self._doubted: set[tuple[int, str]] = set()
        zone = find_zone(conventions.timezone)
        if conventions.timezone and not zone:
            raise FileError(f"--timezone: {unknown_zone(conventions.timezone)}")
        texts = [
            _Typed(record, slot, cell)
            for record in self._records
            if record.sheet is not None
            for slot, cell in record.filled()
            if isinstance(cell, str) and slot.column.kind in FIGURES
        ]
        self._mark = conventions.decimal or _decimal_mark(texts, findings)
        self.clock = Clock(zone, conventions.date_order or _date_order(texts, findings))

    def values(self, record: Record) -> dict[str, Any]:
        """The record's filled cells by field. Quantities are Decimal."""
        values = {}
        for slot, cell in record.filled():
            try:
                if slot.index in record.row.merged and not slot.column.shared:
                    raise CellError("the cell is merged with the one above; give each row its own")
                if not self._is_placeholder(cell, slot.column):
                    values[slot.column.field] = self._value(cell, slot, record)
            except CellError as cause:
                raise record.fault(slot.column.field, cause) from None
        return values

    def _is_placeholder(self, cell: Cell, column: Column) -> bool:
        """Our own workbooks have none, and those of older releases do not quote a name like TBN."""
        if not self.typed or not isinstance(cell, str) or cell in self._ids:
            return False
        if cell[:1] in "#E" and ANY_ERROR.fullmatch(cell):
            raise CellError(error_cell(cell).reason)
        return bool(column.refers_to) and names.is_nobody(cell, vessel=column.field == "vessel")

    def _value(self, cell: Cell, slot: Slot, record: Record) -> object:
        match slot.column.kind:
            case Kind.NAME:
                return names.read_name(cell)
            case Kind.NAMES:
                return names.read_names(cell)
            case Kind.YES_NO:
                return _yes_or_no(cell)
            case Kind.DIRECTION:
                return _is_leftward(cell)
            case Kind.COUNT:
                return _whole(self._quantity(cell, slot, record))
            case Kind.DATE:
                return self.clock.start_plan(self.clock.read(cell, slot.unit, any_offset=True))
            case Kind.MOMENT if slot.unit.dates_only or not _is_number(cell):
                return self._minute(cell, slot, record)
            case Kind.DURATION if (clock := _clock_span(cell, slot.unit)) is not None:
                return clock
        return self._quantity(cell, slot, record)

    def _quantity(self, cell: Cell, slot: Slot, record: Record) -> Decimal:
        kind, own_worth = slot.column.kind, None
        if kind in TIMES:
            refuse_clock_digits(cell, kind)
        if isinstance(cell, Number):
            number = Decimal(repr(cell.value))
            own_worth = numbers.worth_shown(cell, kind, slot.unit.worth)
        elif isinstance(cell, str) and numbers.is_number(cell):
            text, unit = numbers.split_unit(cell)
            number = numbers.read_number(text, self._mark)
            own_worth = worth_of(unit, kind) if unit else None
        else:
            raise wrong_kind(cell, "a number")
        quantity = number * (own_worth or slot.unit.worth or 1)
        if not math.isfinite(quantity):
            raise wrong_kind(cell, "a finite number")
        if kind in TIMES and own_worth is None and record.sheet:
            self._doubt(self._time_column(slot).doubt(cell, number), slot, record)
        return quantity

    def _minute(self, cell: Cell, slot: Slot, record: Record) -> Decimal:
        moment = self.clock.read(cell, slot.unit, ends=slot.column.ends, any_offset=not self.typed)
        if moment.is_day and slot.column.needs_hour:
            raise CellError(f"the date needs its time of day, like {dates.EXAMPLE}")
        if moment.is_day and slot.column.ends:
            self._doubt(END_OF_DAY, slot, record)
        if self.typed and moment.zone and RANGE_OR_NEXT_DAY.search(str(cell)):
            own = moment.clock.utcoffset()
            if own not in dates.offsets_at(moment.clock, self.clock.zone):
                self._doubt(MAYBE_A_RANGE, slot, record)
        if abs(minute := self.clock.minute(moment)) > YEAR:
            raise CellError(f"{moment.clock:%Y-%m-%d} is more than a year from the plan's start")
        return minute

    def _doubt(self, doubt: str | None, slot: Slot, record: Record) -> None:
        kind = doubt if doubt in (END_OF_DAY, MAYBE_A_RANGE) else "number"
        if doubt and (id(slot), kind) not in self._doubted:
            self._doubted.add((id(slot), kind))  # Once a column is enough for each kind.
            self._findings.warn(f"{record.place(slot.column.field)}: {doubt}")

    def _time_column(self, slot: Slot) -> TimeColumn:
        if id(slot) not in self._time_columns:
            field = slot.column.field
            cells = [r.cell(field) for r in self._records if r.slots.get(field) is slot]
            start = self.clock.plan_start and self.clock.plan_start / MINUTE
            self._time_columns[id(slot)] = TimeColumn(cells, slot, start, self.typed)
        return self._time_columns[id(slot)]


def _decimal_mark(cells: list[_Typed], findings: Findings) -> DecimalMark | None:
    """2,5 proves the comma, and 1,200 nothing. With no proof, or both, each cell must be clear."""
    cells = [cell for cell in cells if not cell.text.isdigit() and ":" not in cell.text]
    found = [numbers.readings(numbers.split_unit(cell.text)[0]) for cell in cells]
    if marks := {mark for options in found if len(options) == 1 for mark in options}:
        return marks.pop() if len(marks) == 1 else None
    # Where the decimal mark is a comma, spreadsheets separate with semicolons. So between commas
    # 12.125 is taken at its word; but "1,200" is quoted there whichever it means.
    unsure = [x for x, options in zip(cells, found, strict=True) if len(set(options.values())) > 1]
    if not unsure or any(
        "," in text or (record.sheet and record.sheet.separator != ",")
        for record, _, text in unsure
    ):
        return None
    record, slot, text = unsure[0]
    findings.warn(
        f"{record.place(slot.column.field)}: the point in {quote(text)} was read as a decimal "
        "point; if it parts thousands, say --decimal comma"
    )
    return "point"


def _date_order(cells: list[_Typed], findings: Findings) -> DateOrder | None:
    texts = [cell.text for cell in cells if cell.slot.column.kind in DATED]
    unsure = [text for text in texts if "first" in (dates.date_parts(text) or {})]
    if orders := dates.orders_shown(unsure):
        return orders.pop() if len(orders) == 1 else None
    if not unsure or not all(map(DOTTED_DATE.search, unsure)):
        return None
    findings.warn(
        f"dates like {quote(unsure[0])} were read day first, as is usual with dots; "
        "if the month comes first, say --date-order month-first"
    )
    return "day-first"


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, Number) or (isinstance(cell, str) and numbers.is_number(cell))


def _yes_or_no(cell: Cell) -> bool:
    answer = YES_NO.get((cell if isinstance(cell, str) else describe(cell)).casefold())
    if answer is None:
        raise wrong_kind(cell, "yes or no")
    return answer


def _is_leftward(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell.casefold() not in LEFTWARD:
        raise wrong_kind(cell, "left or right")
    return LEFTWARD[cell.casefold()]


def _whole(number: Decimal) -> int:
    if abs(number) >= 2**31 or number % 1:
        raise CellError(f"expected a whole number below 2,147,483,648, not {number}")
    return int(number)


def _clock_span(cell: Cell, unit: Unit) -> Decimal | None:
    """The minutes in a duration written as h:mm."""
    if isinstance(cell, str) and (match := HOURS_AND_MINUTES.fullmatch(cell)):
        hours, minutes, seconds = map(int, match.groups("0"))
        if match[3] is None and unit.worth is not None and unit.worth <= 1:
            raise CellError(f"{quote(cell)} is ambiguous: h:mm or m:ss; write it as a number")
        cell = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return Decimal(repr(cell.total_seconds())) / 60 if isinstance(cell, timedelta) else None
