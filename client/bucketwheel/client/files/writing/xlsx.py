"""Rows as an xlsx workbook, with text kept as text and numbers to their last digit."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from bucketwheel.client.files.errors import spreadsheet_extra
from bucketwheel.client.files.grid.cells import Number, column_letter
from bucketwheel.client.files.grid.spreadsheets import OWN_MARK

with spreadsheet_extra():
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell, WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

Value = str | float | Number | datetime | None

DATE_FORMAT = "yyyy-mm-dd hh:mm"
TEXT_FORMAT = "@"
WIDTHS = (12, 90)
ROWS_MEASURED = 200


@dataclass
class Page:
    """A sheet to write. Its text columns stay text when a planner types 007 into a new row."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
    text_columns: Sequence[int] = field(default_factory=tuple)
    drop_downs: Mapping[str, str] = field(default_factory=dict)  # A list's formula, by its cells.


def workbook_bytes(pages: Sequence[Page]) -> bytes:
    book = Workbook(write_only=True)
    book.calculation.fullCalcOnLoad = None
    for page in pages:
        sheet = book.create_sheet(page.title)
        _lay_out(sheet, page)
        sheet.append([_heading(sheet, title) for title in page.header])
        for row in page.rows:
            sheet.append([None if value is None else _cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.comment = OWN_MARK
    return buffer.getvalue()


def _lay_out(sheet: Any, page: Page) -> None:
    sheet.freeze_panes = "A2"
    for index, column in enumerate(zip(page.header, *page.rows[:ROWS_MEASURED], strict=True)):
        longest = max(len(str(value)) for value in column)
        dimensions = sheet.column_dimensions[column_letter(index)]
        dimensions.width = min(max(longest + 2, WIDTHS[0]), WIDTHS[1])
        if index in page.text_columns:
            dimensions.number_format = TEXT_FORMAT
    for cells, formula in page.drop_downs.items():
        # A list only offers: a planner may type a vessel here before listing it.
        offer = DataValidation("list", formula, allow_blank=True, sqref=cells)
        sheet.data_validations.append(offer)


def _heading(sheet: Any, title: str) -> Cell:
    cell = _cell(sheet, title)
    cell.font = Font(bold=True)
    cell.fill = PatternFill("solid", fgColor="DDE5EE")
    return cell


def _cell(sheet: Any, value: str | float | Number | datetime) -> Cell:
    cell = WriteOnlyCell(sheet)
    if isinstance(value, Number):
        cell.number_format, value = value.format, value.value
    if isinstance(value, datetime):
        cell.value, cell.number_format = value, DATE_FORMAT
    elif isinstance(value, str):
        # XML cannot hold these. Left to itself, openpyxl would also make a formula of =1+1.
        text = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value).translate({0xFFFE: None, 0xFFFF: None})
        cell.value, cell.data_type, cell.number_format = text, "s", TEXT_FORMAT
    else:
        # Handed a float, openpyxl would write 16 digits of the 17 that it can need.
        cell.value, cell.data_type = repr(value).removesuffix(".0") if value else repr(value), "n"
    return cell
