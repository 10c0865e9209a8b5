"""The records of a Settings sheet, and of the flags that override it."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from bucketwheel.client.files.errors import FileError, Findings, quote, suggestion
from bucketwheel.client.files.grid.cells import Number, Row, Sheet, describe
from bucketwheel.client.files.schema.units import Unit, is_unit
from bucketwheel.client.files.schema.yard import SETTINGS
from bucketwheel.client.files.table.body import name_hidden_and_struck
from bucketwheel.client.files.table.headings import Heading, read_heading, read_headings, squash
from bucketwheel.client.files.table.records import Record, Slot

Setting = str | float | bool | datetime | Sequence[str | float | datetime]

COLUMNS = {column.field: column for column in SETTINGS.columns}
TITLES = [column.title for column in SETTINGS.columns]
NAME_HEADINGS = ("setting", "parameter", "key", "name")


def flag(field: str) -> str:
    return "--timezone" if field == "time_zone" else "--" + field.replace("_", "-")


def given_settings(settings: Mapping[str, Setting]) -> dict[str, Record]:
    """Records by their path in the instance, like pad_length or berths_free_at[1]."""
    records: dict[str, Record] = {}
    for field, value in settings.items():
        if field not in COLUMNS:
            raise FileError(f"unknown setting {quote(field)}{suggestion(field, COLUMNS)}")
        values = value if isinstance(value, Sequence) and not isinstance(value, str) else [value]
        if len(values) != 1 and not COLUMNS[field].repeated:
            raise FileError(f"the setting {field} takes one value")
        slot = Slot(0, flag(field), COLUMNS[field], Unit())
        for each in values:
            cell = each if isinstance(each, str | bool | datetime) else Number(float(each))
            records[_path(field, records)] = Record(None, Row(0, {0: cell}), {field: slot})
    return records


def overridden(
    own: Mapping[str, Record], given: Mapping[str, Record], findings: Findings
) -> dict[str, Record]:
    """The sheet's settings, but for those that are given."""
    if "time_zone" in own and "time_zone" in given:
        old, new = (str(records["time_zone"].cell("time_zone")) for records in (own, given))
        if old != new:
            findings.warn(
                f"{own['time_zone'].place('time_zone')}: the clock times were read in "
                f"{quote(new)} (--timezone), not in {quote(old)}"
            )
    fields = {field for record in given.values() for field in record.slots}
    return {path: r for path, r in own.items() if fields.isdisjoint(r.slots)} | dict(given)


def sheet_settings(sheet: Sheet, findings: Findings) -> dict[str, Record]:
    """A setting a row, as name and value; or names across one row and values across the next."""
    records: dict[str, Record] = {}
    for record in _across(sheet) or _down(sheet, findings):
        (field,) = record.slots
        if COLUMNS[field].repeated and record.cell(field) is None:
            continue
        if records.setdefault(_path(field, records), record) is not record:
            raise record.fault(field, f"already set in row {records[field].row.number}")
    findings.raise_faults()
    name_hidden_and_struck(sheet, [r for r in records.values() if any(r.filled())], findings)
    return {path: record for path, record in records.items() if any(record.filled())}


def _path(field: str, earlier: Mapping[str, Record]) -> str:
    if not COLUMNS[field].repeated:
        return field
    return f"{field}[{sum(field in record.slots for record in earlier.values())}]"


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
                unit = row.cells.get(header.get("unit", value + 1))
                if isinstance(unit, str) and is_unit(unit) and unit != heading.unit:
                    heading = heading.with_unit(unit)
                records.append(_record(sheet, row, value, heading))
                if not header and value not in row.cells and len(row.cells) > 1:
                    raise records[-1].fault(heading.column.field, "empty, with a cell beyond it")
            elif len(row.cells) > 1:
                raise _unknown(sheet, row, name)
            elif records:
                findings.warn(f"{sheet.place(row)}: ignored {describe(row.cells[name])}")
    return records


def _record(sheet: Sheet, row: Row, index: int, heading: Heading) -> Record:
    slot = Slot.under(heading, index, sheet.place(row, index))
    return Record(sheet, row, {heading.column.field: slot})


def _unknown(sheet: Sheet, row: Row, index: int) -> FileError:
    cell = row.cells[index]
    hint = suggestion(str(cell).split("(")[0], TITLES) or f"; there are {', '.join(TITLES)}"
    return FileError(f"{sheet.place(row, index)}: unknown setting {describe(cell)}{hint}")
