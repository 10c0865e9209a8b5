"""Finds the two lists in a workbook or in text files."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from bucketwheel.client.cargo import PassKey
from bucketwheel.client.files.bytes import decode, is_json, is_workbook, read_bytes
from bucketwheel.client.files.conventions import Conventions, StrPath
from bucketwheel.client.files.edited_lists.rows import ListRow, read_rows
from bucketwheel.client.files.edited_lists.tasks import Tasks
from bucketwheel.client.files.errors import CellError, FileError, Findings, findings_of, naming_file
from bucketwheel.client.files.grid.cells import Sheet
from bucketwheel.client.files.grid.workbooks import open_workbook
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.schema.sheets import SHEETS
from bucketwheel.client.files.schema.units import Kind, read_unit
from bucketwheel.client.files.schema.work_lists import (
    STACKING_LIST,
    TIMES,
    WORK_LIST,
    stacking_path,
)
from bucketwheel.client.files.schema.yard import STOCKPILES
from bucketwheel.client.files.table.headings import find_header, read_headings, squash
from bucketwheel.client.files.table.sheet_choice import text_sheet
from bucketwheel.client.requests import InstanceLike, as_message
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Task


class EditedList(NamedTuple):
    tasks: list[Task]
    planned_ends: dict[PassKey, float]
    """Before the list was edited: when each pass was to end, and each ("sailing", vessel)."""
    lead: float = 0.0
    """The minutes by which it was written to start later than this yard does."""


def read_work_list(
    path: StrPath, instance: InstanceLike, *, conventions: Conventions | None = None
) -> list[Task]:
    """Read a work list (CSV or xlsx) of this yard, for `Client.check` or as a `baseline`."""
    yard = as_message(instance, Instance, "instance")
    edited = read_edited_list(path, yard, conventions or Conventions())
    if edited is None:
        raise FileError(f"{path}: this is JSON, where a work list was expected")
    return edited.tasks


def read_edited_list(
    path: StrPath, instance: Instance, conventions: Conventions
) -> EditedList | None:
    """None if the file is JSON."""

    def rows(layout: Layout, sheets: dict[Layout, Sheet], findings: Findings) -> Iterator[ListRow]:
        return read_rows(sheets.get(layout, Sheet("", [])), layout, instance, conventions, findings)

    with findings_of(path) as findings:
        if not (sheets := _sheets(path, WORK_LIST, conventions, findings)):
            return None
        if not _is_work_list(sheets[WORK_LIST]):
            raise FileError(
                "this is no work list, which has the columns Machine and Stockpile and no Length; "
                "`solve --out work.xlsx` writes one"
            )
        tasks = Tasks(instance)
        tasks.add_passes(rows(WORK_LIST, sheets, findings), findings)
        tasks.add_stackings(rows(STACKING_LIST, sheets, findings), findings)
    is_text = sheets[WORK_LIST].name is None
    is_stacked = any(pile.HasField("stack_time") for pile in instance.stockpiles)
    if is_text and is_stacked and (beside := stacking_path(path)).is_file():
        with findings_of(beside) as findings:
            sheets = _sheets(beside, STACKING_LIST, conventions, findings)
            tasks.add_stackings(rows(STACKING_LIST, sheets, findings), findings)
    if not tasks.tasks and any(x.deliveries or not x.dedicated for x in instance.stockpiles):
        raise FileError(f"{path}: the work list has no rows")
    return EditedList(tasks.tasks, tasks.planned_ends, tasks.lead)


def is_work_list(path: StrPath, conventions: Conventions) -> bool:
    """Tells a work list from a yard or a JSON file."""
    with naming_file(path):
        sheets = _sheets(path, WORK_LIST, conventions, Findings())
    return bool(sheets) and _is_work_list(sheets[WORK_LIST])


def _sheets(
    path: StrPath, layout: Layout, conventions: Conventions, findings: Findings
) -> dict[Layout, Sheet]:
    """Empty for JSON. A workbook may have both lists."""
    data = read_bytes(path, conventions)
    if not is_workbook(data):
        text = decode(data, conventions.encoding, findings)
        return {} if is_json(text, path) else {layout: text_sheet(text, layout, conventions)}
    book = open_workbook(data, conventions)
    names = {squash(name): name for name in book.names}
    if not names:
        raise FileError("the workbook has no sheet of cells")
    sheets = {
        each: book.sheet(names[squash(each.title)])
        for each in (WORK_LIST, STACKING_LIST)
        if squash(each.title) in names
    }
    if layout not in sheets:
        is_yard = any(squash(each.title) in names for each in SHEETS if not each.known_by)
        sheets[layout] = Sheet("", []) if is_yard else book.sheet(book.names[0])
    return sheets


def _is_work_list(sheet: Sheet) -> bool:
    """A yard's table may name machines too, but it gives each stockpile's size and no pass."""
    index, fields = find_header(sheet.rows, WORK_LIST)
    if not {"id", "reclaimer"} <= fields:
        return False
    header = sheet.rows[index]
    as_yard = {heading.column.field for heading in read_headings(header, STOCKPILES).values()}
    if "leftward" in fields or as_yard.isdisjoint({"length", "end"}):
        return True
    for heading in read_headings(header, TIMES).values():
        with suppress(CellError):
            if heading.unit and read_unit(heading.unit, Kind.MOMENT):
                return True
    return False
