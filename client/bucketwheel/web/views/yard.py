"""A yard's sheets, with each fault and warning at its cell."""

import re
from contextlib import suppress
from datetime import datetime

from bucketwheel.client import FileError, InvalidInputError, LimitExceededError
from bucketwheel.client.charts.wording import printable, shortened
from bucketwheel.client.files.bytes import decode, is_json, is_workbook, read_bytes
from bucketwheel.client.files.errors import Findings, naming_file, quote
from bucketwheel.client.files.grid.cells import Cell, Sheet, Unusable, column_letter, describe
from bucketwheel.client.files.grid.workbooks import open_workbook
from bucketwheel.client.files.schema.sheets import GUIDE
from bucketwheel.client.files.schema.yard import STOCKPILES
from bucketwheel.client.files.summary import summary
from bucketwheel.client.files.table.sheet_choice import text_sheet
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.client.zones import find_zone
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.store.contents import CONVENTIONS, Yard, yard_named
from bucketwheel.web.views.listing import Json
from bucketwheel.web.views.subjects import subjects_of

_MOST_SHEETS, _MOST_ROWS, _MOST_COLUMNS = 40, 300, 60
_FLAG = re.compile(r"(?<![\w'-])--[a-z]")
_ROW = re.compile(r"rows? (\d+)")
_COLUMN = re.compile(r"(?:rows? \d+, |ignored )?columns?:? ([A-Z]{1,3})\b")


def yard_view(desk: Desk, name: str) -> Json:
    yard = yard_named(desk.folder, name)
    faults = yard.faults or _refusals(desk, yard)
    warnings = [line.removeprefix(f"{name}: ") for line in yard.file.warnings]
    sheets = _sheets(desk, name)
    findings = [
        {"isFault": is_fault, "text": printable(text), **_place_of(text, sheets)}
        for is_fault, texts in ((True, faults), (False, warnings))
        for text in texts
    ]
    return {
        "name": name,
        "summary": "" if faults else printable(summary(yard.instance)),
        "findings": findings,
        "needsFlags": any(_FLAG.search(fault) for fault in faults),
        "sheets": [
            _sheet(sheet, name, [each for each in findings if each["sheet"] == number])
            for number, sheet in enumerate(sheets)
        ],
        "subjects": None if faults else subjects_of(yard.instance),
    }


def _refusals(desk: Desk, yard: Yard) -> list[str]:
    """What the service has against a yard that could be read."""
    instance = yard.instance
    try:
        desk.client.check(instance)
    except LimitExceededError as refusal:
        return [str(refusal)]
    except InvalidInputError as refusal:
        faults = [f"{yard.file.locate(field) or field}: {why}" for field, why in refusal.violations]
        if not instance.time_zone or find_zone(instance.time_zone):
            faults = [in_clock_time(instance, fault) for fault in faults]
        return faults or [str(refusal)]
    return []


def _sheets(desk: Desk, name: str) -> list[Sheet]:
    """None for JSON, or for a file too broken to have any: its faults say so."""
    with suppress(FileError), naming_file(name):
        data = read_bytes(desk.folder.path(name), CONVENTIONS)
        if is_workbook(data):
            book = open_workbook(data, CONVENTIONS)
            return [book.sheet(title) for title in book.names[:_MOST_SHEETS] if title != GUIDE]
        if not is_json(text := decode(data, None, Findings()), name):
            return [text_sheet(text, STOCKPILES, CONVENTIONS)]
    return []


def _place_of(text: str, sheets: list[Sheet]) -> Json:
    """Undoes `Sheet.place`, with which a finding begins."""
    for number, sheet in enumerate(sheets):
        if text.startswith(title := "" if sheet.name is None else f"sheet {quote(sheet.name)}"):
            rest = text.removeprefix(title).lstrip(",: ")
            row, column = _ROW.match(rest), _COLUMN.match(rest)
            if title or row or column:
                return {"sheet": number, "row": row and int(row[1]), "column": column and column[1]}
    return {"sheet": None, "row": None, "column": None}


def _sheet(sheet: Sheet, file: str, findings: list[Json]) -> Json:
    """Its first rows and columns, and any others that a finding is about."""
    numbers, letters = ({each[key] for each in findings} for key in ("row", "column"))
    rows = [row for n, row in enumerate(sheet.rows) if n < _MOST_ROWS or row.number in numbers]
    cells = (row.cells for row in rows[1:] or rows)  # a heading alone does not fill a column
    named = (c for row in rows[:1] for c in row.cells if column_letter(c) in letters)
    filled = sorted({*named, *(column for row in cells for column in row)})
    columns = [c for n, c in enumerate(filled) if n < _MOST_COLUMNS or column_letter(c) in letters]
    return {
        "name": printable(sheet.name or file),
        "columns": [column_letter(column) for column in columns],
        "rows": [
            {
                "number": row.number,
                "cells": [_text(row.cells.get(column, "")) for column in columns],
            }
            for row in rows
        ],
        "moreRows": len(sheet.rows) - len(rows),
    }


def _text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    if isinstance(cell, Unusable):
        return "#ERROR"
    return (
        shortened(cell, 80) if isinstance(cell, str) else describe(cell).removeprefix("the time ")
    )
