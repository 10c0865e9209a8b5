"""An xls workbook, as Excel saved them until 2003."""

import io
from typing import Any

from bucketwheel.client.files.bytes import HAS_PASSWORD
from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError, spreadsheet_extra
from bucketwheel.client.files.grid.archive import advising_on_damage
from bucketwheel.client.files.grid.cells import Cell, Row, Sheet, error_cell, text_cell
from bucketwheel.client.files.grid.number_formats import built_in_format
from bucketwheel.client.files.grid.spreadsheets import (
    DAY_ZERO,
    DAY_ZERO_1904,
    UNCALCULATED,
    Area,
    Style,
    number_cell,
    spread_merged,
)
from bucketwheel.client.files.grid.xls_formulas import formulas_of

with spreadsheet_extra():
    import xlrd  # type: ignore[import-untyped]

# An xlsx workbook with a password is kept in the same kind of file as an xls, under this name.
ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class XlsBook:
    def __init__(self, data: bytes, conventions: Conventions) -> None:
        self._conventions = conventions
        try:
            self._book = xlrd.open_workbook(
                file_contents=data,
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
                logfile=io.StringIO(),  # It would print its remarks into our standard output.
            )
        except xlrd.XLRDError as error:
            if ENCRYPTED in data or "encrypted" in str(error):
                raise FileError(HAS_PASSWORD) from None
            raise
        self._styles = [self._style(each) for each in self._book.xf_list]
        self.names: list[str] = self._book.sheet_names()

    def sheet(self, name: str) -> Sheet:
        with advising_on_damage():
            source = self._book.sheet_by_name(name)
            self._conventions.check_rows(source.nrows)
            rows = [self._row(source, index) for index in range(source.nrows)]
            for formula in formulas_of(self._book, source.number):
                row = rows[formula.row]
                if not formula.calculated:
                    row.cells[formula.column] = UNCALCULATED
                if formula.sums:
                    row.sums |= {formula.column}
            rows = [row for row in rows if row.cells]
            merged = source.merged_cells
            spread_merged(rows, (Area(a + 1, c, b, d - 1) for a, b, c, d in merged))
        hidden = [range(i, i + 1) for i, column in source.colinfo_map.items() if column.hidden]
        return Sheet(name, rows, hidden=bool(source.visibility), hidden_columns=hidden)

    def _style(self, style: Any) -> Style:
        stated = self._book.format_map.get(style.format_key)
        code = (stated and stated.format_str) or built_in_format(style.format_key)
        return Style(code, self._strikes(style.font_index))

    def _strikes(self, font: int) -> bool:
        return any(each.struck_out for each in self._book.font_list[font : font + 1])

    def _row(self, source: Any, index: int) -> Row:
        info = source.rowinfo_map.get(index)
        row = Row(index + 1, {}, hidden=bool(info and info.hidden))
        for column, raw in enumerate(source.row(index)):
            style = self._styles[raw.xf_index] if raw.xf_index < len(self._styles) else Style()
            if (cell := self._cell(raw, style)) is not None:
                row.cells[column] = cell
                runs = source.rich_text_runlist_map.get((index, column), ())
                if style.struck or any(self._strikes(font) for _, font in runs):
                    row.struck |= {column}
        return row

    def _cell(self, raw: Any, style: Style) -> Cell | None:
        match raw.ctype:
            case xlrd.XL_CELL_TEXT:
                return text_cell(raw.value)
            case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
                day_zero = DAY_ZERO_1904 if self._book.datemode else DAY_ZERO
                return number_cell(raw.value, style.format, day_zero)
            case xlrd.XL_CELL_BOOLEAN:
                return bool(raw.value)
            case xlrd.XL_CELL_ERROR:
                return error_cell(xlrd.error_text_from_code.get(raw.value, "#N/A"))
        return None
