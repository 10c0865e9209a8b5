"""The rows of a list, with every time that each gives turned into minutes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import chain
from typing import Any, NamedTuple, get_args

from bucketwheel.client.files.conventions import Conventions, DateOrder
from bucketwheel.client.files.edited_lists.ids import Ids
from bucketwheel.client.files.edited_lists.times import Time, Times
from bucketwheel.client.files.errors import FileError, Findings, at
from bucketwheel.client.files.grid.cells import Cell, Row, Sheet
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.schema.work_lists import (
    FOR_INFORMATION,
    TIMES,
    TIMES_WITH_SAILING,
    WORK_LIST,
)
from bucketwheel.client.files.table.body import read_table
from bucketwheel.client.files.table.headings import find_header, read_headings
from bucketwheel.client.files.table.records import Record, Slot
from bucketwheel.client.files.table.split_times import join_split_times
from bucketwheel.client.files.value import dates
from bucketwheel.client.files.value.notation import Notation
from bucketwheel.client.timetable import zone_of
from bucketwheel.v1.instance_pb2 import Instance


class ListRow(NamedTuple):
    record: Record
    values: dict[str, Any]
    times: Times
    sailing: Times
    ids: Ids
    findings: Findings  # Of its file.

    def id(self, field: str) -> str:
        """The id in the yard that its cell names."""
        return self.ids.find(self.record, field, self.values.get(field))


def read_rows(
    sheet: Sheet, layout: Layout, instance: Instance, conventions: Conventions, findings: Findings
) -> Iterator[ListRow]:
    """Those without a fault; the faults go to `findings`."""
    if not sheet.rows:
        return
    header, *body = sheet.rows[find_header(sheet.rows, layout)[0] :]
    sails = instance.quay or instance.tides or instance.sailing_gap or instance.shiploaders
    headings = read_headings(header, TIMES_WITH_SAILING if sails and layout is WORK_LIST else TIMES)
    join_split_times(sheet, header, headings, body, findings)
    slots = [
        Slot.under(each, index, sheet.place(header, index)) for index, each in headings.items()
    ]
    # A table has each column once, so the times are read beside it.
    indexes = {slot.index for slot in slots}
    rest = [row for row in (_without(row, indexes) for row in sheet.rows) if row.cells]
    records = read_table(replace(sheet, rows=rest), layout, findings, _sheets_of(instance))
    whole = {row.number: row for row in sheet.rows}
    times = [
        [Record(sheet, whole[record.row.number], {slot.column.field: slot}) for slot in slots]
        for record in records
    ]
    if sheet.separator == ",":  # As we write it.
        conventions = replace(conventions, decimal=conventions.decimal or "point")
    ids = Ids(instance)
    notation = Notation(chain(map(_as_read, records), *times), conventions, findings, ids=set(ids))
    notation.clock.count_from(instance)
    notation.clock.zone = zone_of(instance)
    if not conventions.date_order:
        _settle_date_order(notation, times)
    for record, own in zip(records, times, strict=True):
        with findings.gathering():
            values = notation.values(_as_read(record))
            planned = values.get("planned_start"), values.get("planned_end")
            cells = [_time(notation, each) for each in own]
            for cell in (cell for cell in cells if cell.is_day and cell.side != "start"):
                findings.warn(f"{cell.place}: a date alone was read as the start of that day")
            work = Times([cell for cell in cells if cell.side != "sailing"], *planned)
            # A sailing is the start of something that takes no time.
            sailing = [cell._replace(side="start") for cell in cells if cell.side == "sailing"]
            was = values.get("planned_sailing")
            yield ListRow(record, values, work, Times(sailing, was, was), ids, findings)


def _sheets_of(instance: Instance) -> list[str]:
    """A list of a yard with no berths may have a Berth of the planner's own."""
    has = {
        "Trains": any(pile.deliveries for pile in instance.stockpiles),
        "Parcels": any(vessel.parcels for vessel in instance.vessels),
        "Berths": bool(instance.quay),
    }
    return [title for title in has if has[title]]


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (isinstance(cell, str) and bool(dates.date_parts(cell)))


def _without(row: Row, indexes: set[int]) -> Row:
    return replace(row, cells={i: cell for i, cell in row.cells.items() if i not in indexes})


def _as_read(record: Record) -> Record:
    slots = {field: slot for field, slot in record.slots.items() if field not in FOR_INFORMATION}
    return replace(record, slots=slots)


def _settle_date_order(notation: Notation, rows: Sequence[Sequence[Record]]) -> None:
    """A spreadsheet saves dates in its own order. Take the one that agrees with the minutes."""
    cells = (cell for row in rows for each in row for _, cell in each.filled())
    texts = [cell for cell in cells if isinstance(cell, str)]
    if not any("first" in (dates.date_parts(text) or {}) for text in texts):
        return
    scores = {}
    for order in get_args(DateOrder):
        notation.clock.date_order = order
        scores[order] = sum(_agreements(notation, row) for row in rows)
    best = dates.orders_shown(texts) or {x for x in scores if scores[x] == max(scores.values())}
    notation.clock.date_order = best.pop() if len(best) == 1 else None


def _agreements(notation: Notation, row: Sequence[Record]) -> int:
    with suppress(FileError):
        times = [_time(notation, record) for record in row]
        minutes = [(each.is_clock, each.minute) for each in times if each.minute is not None]
        plain = [minute for is_clock, minute in minutes if not is_clock]
        return sum(abs(a - b) < 1 for is_clock, a in minutes if is_clock for b in plain)
    return 0


def _time(notation: Notation, record: Record) -> Time:
    ((field, slot),) = record.slots.items()
    place, cell = record.place(field), record.cell(field)
    if cell is None:
        return Time(field, place, None, is_clock=False)
    if not slot.unit.dates_only and not _is_date(cell):
        return Time(field, place, float(notation.values(record)[field]), is_clock=False)
    with at(place):
        moment = notation.clock.read(cell, slot.unit)
        minute = float(notation.clock.minute(moment))
    return Time(field, place, minute, True, bool(moment.clock.second), moment.is_day)
