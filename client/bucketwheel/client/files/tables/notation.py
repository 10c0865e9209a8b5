"""The values that cells hold, given their file's way of writing numbers and dates."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal
from typing import Any

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError, Findings, quote
from bucketwheel.client.files.tables import dates, evidence, names, numbers
from bucketwheel.client.files.tables.cells import Cell, CellError, Number, describe, wrong_kind
from bucketwheel.client.files.tables.clocks import find_zone, unknown_zone
from bucketwheel.client.files.tables.lost_formats import YEAR, TimeColumn, refuse_clock_digits
from bucketwheel.client.files.tables.quantities import worth_shown
from bucketwheel.client.files.tables.records import Record, Slot
from bucketwheel.client.files.tables.units import Kind, Unit, worth_of
from bucketwheel.v1.instance_pb2 import Instance

YES_NO = dict.fromkeys(("yes", "y", "true", "on", "1"), True)
YES_NO |= dict.fromkeys(("no", "n", "false", "off", "0"), False)
LEFTWARD = {"left": True, "leftward": True, "right": False, "rightward": False}
HOURS_AND_MINUTES = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
MINUTE = 60 * dates.NANOSECONDS
TIMES = (Kind.MOMENT, Kind.DURATION)


class Notation:
    """Reads cells as metres, minutes and tonnes, in decimals so that 0.3 less 0.1 is 0.2."""

    def __init__(
        self,
        records: Iterable[Record],
        conventions: Conventions,
        findings: Findings,
        *,
        typed: bool = True,
    ) -> None:
        self.typed = typed  # By a person, as opposed to written by us.
        self._records, self._findings = list(records), findings
        self._time_columns: dict[int, TimeColumn] = {}
        self._doubted: set[int] = set()
        self._zone = _named_zone(conventions.timezone)
        self._plan_start: int | None = None
        self._start_is_local = False
        texts = evidence.typed_cells(self._records)
        self._mark = conventions.decimal or evidence.decimal_mark(texts, findings)
        self._order = conventions.date_order or evidence.date_order(texts, findings)

    def count_from(self, instance: Instance) -> None:
        """Read dates on the instance's clock, as minutes from its plan's start."""
        self._zone = find_zone(instance.time_zone) or self._zone
        if instance.HasField("plan_start"):
            self._plan_start = instance.plan_start.ToNanoseconds()

    def values(self, record: Record) -> dict[str, Any]:
        """The record's filled cells by field. Quantities are Decimal."""
        values = {}
        for slot, cell in record.filled():
            try:
                if slot.index in record.row.merged and not slot.column.shared:
                    raise CellError("the cell is merged with the one above; give each row its own")
                if not _stands_for_nobody(slot, cell):
                    values[slot.column.field] = self._value(cell, slot, record)
            except CellError as cause:
                raise record.fault(slot.column.field, cause) from None
        return values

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
                return self._start_plan(self._date(cell, slot.unit))
            case Kind.MOMENT if slot.unit.dates_only or not _is_number(cell):
                return self._minute(cell, slot)
            case Kind.DURATION if (clock := _clock_span(cell, slot.unit)) is not None:
                return clock
        return self._quantity(cell, slot, record)

    def _quantity(self, cell: Cell, slot: Slot, record: Record) -> Decimal:
        kind, own_worth = slot.column.kind, None
        if kind in TIMES:
            refuse_clock_digits(cell, kind)
        if isinstance(cell, Number):
            number, own_worth = Decimal(repr(cell.value)), worth_shown(cell, kind, slot.unit.worth)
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
            doubt = self._time_column(slot).doubt(cell, number)
            if doubt and id(slot) not in self._doubted:  # Once a column is enough.
                self._doubted.add(id(slot))
                self._findings.warn(f"{record.place(slot.column.field)}: {doubt}")
        return quantity

    def _time_column(self, slot: Slot) -> TimeColumn:
        if id(slot) not in self._time_columns:
            field = slot.column.field
            cells = [r.cell(field) for r in self._records if r.slots.get(field) is slot]
            start = None if self._plan_start is None else self._plan_start / MINUTE
            self._time_columns[id(slot)] = TimeColumn(cells, slot, start, self.typed)
        return self._time_columns[id(slot)]

    def _minute(self, cell: Cell, slot: Slot) -> Decimal:
        moment = self._date(cell, slot.unit)
        if self._plan_start is None:
            raise CellError(
                f"{describe(cell)} is a date, so the plan's start is needed: "
                f"give one like --plan-start '{moment.clock:%Y-%m-%d} 00:00'"
            )
        if moment.clock.tzinfo and self._start_is_local:
            raise CellError(
                f"{describe(cell)} has a time zone and the plan's start has none; "
                "give the start one, or name the yard's with --timezone"
            )
        minute = Decimal(moment.since_epoch(self._zone or UTC) - self._plan_start) / MINUTE
        if abs(minute) > YEAR:
            raise CellError(f"{moment.clock:%Y-%m-%d} is more than a year from the plan's start")
        return minute

    def _date(self, cell: Cell, unit: Unit) -> dates.Moment:
        if isinstance(cell, datetime):
            moment = dates.Moment(cell)
        elif isinstance(cell, str):
            moment = dates.read_date(cell, unit.date_order or self._order)
        else:
            raise wrong_kind(cell, f"a date and time like {dates.EXAMPLE}")
        if moment.clock.tzinfo is None and (zone := UTC if unit.utc else find_zone(unit.zone)):
            return dates.Moment(moment.clock.replace(tzinfo=zone), moment.nanoseconds)
        return moment

    def _start_plan(self, moment: dates.Moment) -> int:
        """Later dates count from this one, and are on its clock unless they name their own."""
        self._zone = self._zone or moment.clock.tzinfo
        self._start_is_local = self._zone is None
        self._plan_start = moment.since_epoch(self._zone or UTC)
        return self._plan_start


def _named_zone(name: str | None) -> tzinfo | None:
    if name and not find_zone(name):
        raise FileError(f"--timezone: {unknown_zone(name)}")
    return find_zone(name)


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, Number) or (isinstance(cell, str) and numbers.is_number(cell))


def _stands_for_nobody(slot: Slot, cell: Cell) -> bool:
    optional = slot.column.field in ("pad", "reclaimer", "vessel")
    return optional and isinstance(cell, str) and bool(names.PLACEHOLDER.fullmatch(cell))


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
