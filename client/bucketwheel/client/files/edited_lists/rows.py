"""The rows of a list, with every time that each gives turned into minutes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from typing import Any, NamedTuple, get_args

from bucketwheel.client.files.conventions import Conventions, DateOrder
from bucketwheel.client.files.edited_lists.columns import FOR_INFORMATION, TIMES
from bucketwheel.client.files.edited_lists.times import Time, Times
from bucketwheel.client.files.errors import FileError, Findings
from bucketwheel.client.files.tables import dates
from bucketwheel.client.files.tables.cells import Cell, CellError, Row, Sheet, wrong_kind
from bucketwheel.client.files.tables.clocks import find_zone
from bucketwheel.client.files.tables.headings import Heading, find_header, read_headings
from bucketwheel.client.files.tables.layout import Layout
from bucketwheel.client.files.tables.notation import MINUTE, Notation
from bucketwheel.client.files.tables.records import Record, Slot, at
from bucketwheel.client.files.tables.table import read_table
from bucketwheel.client.timetable import zone_of
from bucketwheel.v1.instance_pb2 import Instance


class ListRow(NamedTuple):
    record: Record
    values: dict[str, Any]
    times: Times


def read_rows(
    sheet: Sheet, layout: Layout, instance: Instance, conventions: Conventions, findings: Findings
) -> Iterator[ListRow]:
    """Those without a fault; the faults go to `findings`."""
    if not sheet.rows:
        return
    header = sheet.rows[find_header(sheet.rows, layout)[0]]
    slots = [
        Slot.under(_with_zone_spelt(heading, instance), index, sheet.place(header, index))
        for index, heading in read_headings(header, TIMES).items()
    ]
    # A table has each column once, so the times are read beside it.
    indexes = {slot.index for slot in slots}
    rest = [row for row in (_without(row, indexes) for row in sheet.rows) if row.cells]
    records = [_as_read(each) for each in read_table(replace(sheet, rows=rest), layout, findings)]
    whole = {row.number: row for row in sheet.rows}
    times = [
        [Record(sheet, whole[record.row.number], {slot.column.field: slot}) for slot in slots]
        for record in records
    ]
    reader = _TimeReader(instance, [*records, *chain(*times)], conventions, findings)
    reader.settle_date_order(times)
    for record, own in zip(records, times, strict=True):
        with findings.gathering():
            values = reader.notation.values(record)
            planned = values.get("planned_start"), values.get("planned_end")
            yield ListRow(record, values, Times([reader.time(each) for each in own], *planned))


def _with_zone_spelt(heading: Heading, instance: Instance) -> Heading:
    is_local = heading.unit.casefold() == instance.time_zone.casefold()
    return replace(heading, unit=instance.time_zone) if is_local else heading


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (isinstance(cell, str) and bool(dates.date_parts(cell)))


def _without(row: Row, indexes: set[int]) -> Row:
    return replace(row, cells={i: cell for i, cell in row.cells.items() if i not in indexes})


def _as_read(record: Record) -> Record:
    slots = {field: slot for field, slot in record.slots.items() if field not in FOR_INFORMATION}
    return replace(record, slots=slots)


class _TimeReader:
    def __init__(
        self,
        instance: Instance,
        records: list[Record],
        conventions: Conventions,
        findings: Findings,
    ) -> None:
        self._instance, self._order = instance, conventions.date_order
        if records and records[0].sheet and records[0].sheet.separator == ",":
            conventions = replace(
                conventions, decimal=conventions.decimal or "point"
            )  # as we write
        self.notation = Notation(records, conventions, findings)
        self.notation.count_from(instance)

    def settle_date_order(self, rows: Sequence[Sequence[Record]]) -> None:
        """A spreadsheet saves dates in its own order. Take the one that agrees with the minutes."""
        cells = (cell for row in rows for each in row for _, cell in each.filled())
        texts = [cell for cell in cells if isinstance(cell, str)]
        if self._order or not any("first" in (dates.date_parts(text) or {}) for text in texts):
            return
        scores = {}
        for order in get_args(DateOrder):
            self._order = order
            scores[order] = sum(map(self._agreements, rows))
        shown = dates.orders_shown(texts)
        best = shown or {order for order in scores if scores[order] == max(scores.values())}
        self._order = best.pop() if len(best) == 1 else None

    def time(self, record: Record) -> Time:
        ((field, slot),) = record.slots.items()
        place, cell = record.place(field), record.cell(field)
        if cell is None:
            return Time(field, place, None, is_clock=False)
        if not slot.unit.dates_only and not _is_date(cell):
            return Time(field, place, float(self.notation.values(record)[field]), is_clock=False)
        with at(place):
            moment = self._moment(cell, slot)
            return Time(field, place, self._minute(moment, slot), True, bool(moment.clock.second))

    def _agreements(self, row: Sequence[Record]) -> int:
        with suppress(FileError):
            times = [self.time(record) for record in row]
            minutes = [(each.is_clock, each.minute) for each in times if each.minute is not None]
            plain = [minute for is_clock, minute in minutes if not is_clock]
            return sum(abs(a - b) < 1 for is_clock, a in minutes if is_clock for b in plain)
        return 0

    def _moment(self, cell: Cell, slot: Slot) -> dates.Moment:
        if isinstance(cell, datetime):
            return dates.Moment(cell)
        if isinstance(cell, str):
            return dates.read_date(cell, slot.unit.date_order or self._order)
        raise wrong_kind(cell, f"a date and time like {dates.EXAMPLE}")

    def _minute(self, moment: dates.Moment, slot: Slot) -> float:
        if not self._instance.HasField("plan_start"):
            raise CellError("this is a date, but the yard has no plan start; give --plan-start")
        zone = UTC if slot.unit.utc else find_zone(slot.unit.zone) or zone_of(self._instance)
        return (moment.since_epoch(zone) - self._instance.plan_start.ToNanoseconds()) / MINUTE
