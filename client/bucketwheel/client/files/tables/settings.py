"""An instance's settings, from a Settings sheet and from the flags that override it."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from bucketwheel.client.files.errors import FileError, Findings, quote, suggestion
from bucketwheel.client.files.tables.cells import Cell, Number, Row, Sheet, describe
from bucketwheel.client.files.tables.dates import NANOSECONDS
from bucketwheel.client.files.tables.headings import Heading, read_heading, read_headings, squash
from bucketwheel.client.files.tables.layout import SETTINGS
from bucketwheel.client.files.tables.notation import Notation
from bucketwheel.client.files.tables.records import Record, Slot
from bucketwheel.client.files.tables.units import Unit, is_unit
from bucketwheel.v1.instance_pb2 import Instance, Objective

Setting = str | float | bool | datetime

COLUMNS = {column.field: column for column in SETTINGS.columns}
TITLES = [column.title for column in SETTINGS.columns]
OBJECTIVES = {squash(name.removeprefix("OBJECTIVE")): number for name, number in Objective.items()}
NAME_HEADINGS = ("setting", "parameter", "key", "name")
TIMESTAMP_SECONDS = range(-62_135_596_800, 253_402_300_800)  # The years 1 to 9999.


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def given_settings(settings: Mapping[str, Setting]) -> dict[str, Record]:
    records = {}
    for field, value in settings.items():
        if field not in COLUMNS:
            raise FileError(f"unknown setting {quote(field)}{suggestion(field, COLUMNS)}")
        cell = value if isinstance(value, str | bool | datetime) else Number(float(value))
        slot = Slot(0, flag(field), COLUMNS[field], Unit())
        records[field] = Record(None, Row(0, {0: cell}), {field: slot})
    return records


def sheet_settings(sheet: Sheet, findings: Findings) -> dict[str, Record]:
    """A setting a row, as name and value; or names across one row and values across the next."""
    records: dict[str, Record] = {}
    for record in _across(sheet) or _down(sheet, findings):
        (field,) = record.slots
        if records.setdefault(field, record) is not record:
            raise record.fault(field, f"already set in row {records[field].row.number}")
    findings.raise_faults()
    return {field: record for field, record in records.items() if record.cell(field) is not None}


def apply_settings(
    instance: Instance, records: Mapping[str, Record], notation: Notation, findings: Findings
) -> None:
    for field, record in records.items():
        with findings.gathering():
            value = notation.values(record)[field]
            if field == "plan_start":
                if value // NANOSECONDS not in TIMESTAMP_SECONDS:
                    raise record.fault(field, "the year must be from 1 to 9999")
                instance.plan_start.FromNanoseconds(value)
            elif field == "objective":
                instance.objective = _objective(value, record)
            else:
                setattr(instance, field, value)
    findings.raise_faults()


def _objective(text: str, record: Record) -> Objective.ValueType:
    key = squash(text).removeprefix("objective").removeprefix("mean")
    if key not in OBJECTIVES:
        raise record.fault("objective", f"expected makespan or vessel-delay, not {quote(text)}")
    return OBJECTIVES[key]


def _across(sheet: Sheet) -> list[Record]:
    if len(sheet.rows) < 2 or len(headings := read_headings(sheet.rows[-2], SETTINGS)) < 2:
        return []
    header, values = sheet.rows[-2:]
    if read_heading(next(iter(values.cells.values())), SETTINGS):
        return []
    for index in header.cells.keys() - headings.keys():
        raise _unknown(sheet, header, index)
    return [_record(sheet, values, index, heading) for index, heading in headings.items()]


def _down(sheet: Sheet, findings: Findings) -> list[Record]:
    records: list[Record] = []
    header: dict[str, int] = {}
    for row in sheet.rows:
        words = {squash(cell): index for index, cell in row.cells.items() if isinstance(cell, str)}
        name = next(
            (header[x] for x in NAME_HEADINGS if header.get(x) in row.cells), min(row.cells)
        )
        heading = read_heading(row.cells[name], SETTINGS)
        with findings.gathering():
            if "value" in words and not records and not header:
                header = words
            elif heading:
                value = header.get("value", name + 1)
                heading = _with_unit(heading, row.cells.get(header.get("unit", value + 1)))
                records.append(_record(sheet, row, value, heading))
                if not header and value not in row.cells and len(row.cells) > 1:
                    raise records[-1].fault(heading.column.field, "empty, with a cell beyond it")
            elif len(row.cells) > 1:
                raise _unknown(sheet, row, name)
            elif records:
                findings.warn(f"{sheet.place(row)}: ignored {describe(row.cells[name])}")
    return records


def _with_unit(heading: Heading, after: Cell | None) -> Heading:
    named = isinstance(after, str) and is_unit(after) and after != heading.unit
    return replace(heading, unit=f"{heading.unit}{after}") if named else heading


def _record(sheet: Sheet, row: Row, index: int, heading: Heading) -> Record:
    slot = Slot.under(heading, index, sheet.place(row, index))
    return Record(sheet, row, {heading.column.field: slot})


def _unknown(sheet: Sheet, row: Row, index: int) -> FileError:
    cell = row.cells[index]
    hint = suggestion(str(cell).split("(")[0], TITLES) or f"; there are {', '.join(TITLES)}"
    return FileError(f"{sheet.place(row, index)}: unknown setting {describe(cell)}{hint}")
