"""An xlsx workbook as sheets.

openpyxl's public readers fill in every cell of a declared range, hide whether a formula was ever
calculated and, when streaming, drop merged ranges. So this drives its sheet parser directly.
"""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cached_property
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError, quote
from bucketwheel.client.files.source import SAVE_AGAIN, check_rows, check_size
from bucketwheel.client.files.tables.cells import Cell, Number, Row, Sheet, Unusable, text_cell
from bucketwheel.client.files.tables.workbooks import OWN_MARK

WORKBOOK_PART = "xl/workbook.xml"
AWAITS_CALCULATION = re.compile(rb'fullCalcOnLoad="(1|true)"')
ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")
UNCALCULATED = Unusable(
    "the formula has no saved value; open the workbook in a spreadsheet, recalculate and save it"
)
TRUE = ("1", "true")
MERGED_CELLS_PER_ROW = 64


class Workbook:
    """Reads a sheet only when asked, so that unused ones cost nothing and break nothing."""

    def __init__(self, data: bytes, conventions: Conventions) -> None:
        self._conventions = conventions
        with _reading(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a part declares, so the declared sizes bind.
            unpacked = sum(part.file_size for part in archive.infolist())
            check_size(unpacked, conventions, "the workbook, unpacked,")
            if WORKBOOK_PART not in archive.namelist():
                raise FileError(f"this is not an .xlsx workbook; {SAVE_AGAIN}")
            self.untouched = archive.comment == OWN_MARK
            self._uncalculated = bool(AWAITS_CALCULATION.search(archive.read(WORKBOOK_PART)))
            self._book: Any = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)

    @cached_property
    def names(self) -> list[str]:
        return [worksheet.title for worksheet in self._book.worksheets]

    def sheet(self, name: str) -> Sheet:
        worksheet = self._book[name]
        with _reading(), worksheet._get_source() as source:
            parser = _Parser(source, worksheet, self._uncalculated)
            rows = []
            for row in parser.filled_rows():
                rows.append(row)
                check_rows(len(rows), self._conventions)
            rows.sort(key=lambda row: row.number)
            _spread_merged(rows, parser.merged_cells.mergeCell if parser.merged_cells else [])
            hidden = [
                range(int(columns["min"]) - 1, int(columns["max"]))
                for columns in parser.column_dimensions.values()
                if columns.get("hidden") in TRUE
            ]
        return Sheet(name, rows, hidden=worksheet.sheet_state != "visible", hidden_columns=hidden)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styling, which is unused.
            yield
    except FileError:
        raise
    except Exception as error:  # Damage surfaces as any error of zip, zlib, XML or openpyxl.
        raise FileError(f"the workbook is damaged: {quote(str(error))}") from error


class _Parser(WorkSheetParser):
    def __init__(self, source: Any, worksheet: Any, uncalculated: bool) -> None:
        book = worksheet.parent
        super().__init__(
            source,
            worksheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        self._worksheet = worksheet
        self._uncalculated = uncalculated

    def filled_rows(self) -> Iterator[Row]:
        for number, raw_cells in self.parse():
            cells = {raw["column"] - 1: self._cell(raw) for raw in raw_cells}
            hidden = self.row_dimensions.pop(str(number), {}).get("hidden") in TRUE
            if filled := {index: cell for index, cell in cells.items() if cell is not None}:
                yield Row(number, filled, hidden=hidden)

    def parse_cell(self, element: Any) -> dict[str, Any]:
        raw = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            # Programs that cannot calculate save nothing, or 0 and a request to calculate.
            missing = raw["value"] is None and element.get("t") != "str"
            if missing or (self._uncalculated and raw["value"] == 0):
                raw["value"] = UNCALCULATED
        return raw

    def _cell(self, raw: dict[str, Any]) -> Cell | None:
        value = raw["value"]
        match value:
            case str() if raw["data_type"] == "e":
                return Unusable(f"the cell holds the spreadsheet error {quote(value)}")
            case str():
                return text_cell(ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), value))
            case int() | float() if not isinstance(value, bool):
                return Number(
                    float(value), ReadOnlyCell(self._worksheet, **raw).number_format or ""
                )
            case time():
                return datetime.combine(date.min, value) - datetime.min
            case date() if not isinstance(value, datetime):
                return datetime.combine(value, time())
        cell: Cell | None = value
        return cell


def _spread_merged(rows: list[Row], ranges: Any) -> None:
    """Repeat each merged cell in the filled rows below it, as a reader of the sheet would."""
    numbers = [row.number for row in rows]
    allowance = MERGED_CELLS_PER_ROW * len(rows)
    for merged in ranges:
        first, column = bisect_left(numbers, merged.min_row), merged.min_col - 1
        covered = rows[first : bisect_right(numbers, merged.max_row)]
        allowance -= len(covered)
        if allowance < 0:
            raise FileError("the workbook has too many merged cells; unmerge them")
        if covered and covered[0].number == merged.min_row and column in covered[0].cells:
            for row in covered[1:]:
                row.cells[column] = covered[0].cells[column]
                row.merged |= {column}
