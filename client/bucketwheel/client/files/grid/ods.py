"""An OpenDocument spreadsheet."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from xml.etree.ElementTree import Element

from bucketwheel.client.files.bytes import HAS_PASSWORD, MOST_COLUMNS
from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError
from bucketwheel.client.files.grid.archive import Archive, attributes
from bucketwheel.client.files.grid.cells import (
    ANY_ERROR,
    Cell,
    Number,
    Row,
    Sheet,
    error_cell,
    text_cell,
)
from bucketwheel.client.files.grid.formulas import sums_own_column
from bucketwheel.client.files.grid.ods_styles import OdsStyles
from bucketwheel.client.files.grid.spreadsheets import (
    UNCALCULATED,
    Area,
    from_calendar,
    iso_duration,
    number_cell,
    spread_merged,
)

CONTENT, STYLES, MANIFEST = "content.xml", "styles.xml", "META-INF/manifest.xml"
HIDDEN = ("collapse", "filter")
BREAKS = {"s": " ", "tab": "\t", "line-break": "\n"}
MOST_SPACES = 1000
BYTES_A_CELL = 16  # What a repeated cell counts for, towards the size limit.


def is_ods(archive: Archive) -> bool:
    if MANIFEST in archive and b"encryption-data" in archive.head(MANIFEST, 2**16):
        raise FileError(HAS_PASSWORD)
    return CONTENT in archive


class OdsBook:
    """All its sheets are in one part, so they are read at once."""

    def __init__(self, archive: Archive, conventions: Conventions) -> None:
        styles = OdsStyles()
        if STYLES in archive:
            styles.add(style for group in archive.root(STYLES) for style in group)
        self._sheets: dict[str, Sheet] = {}
        reader = _SheetReader(styles, conventions)
        for element in archive.elements(CONTENT):
            if element.tag == "automatic-styles":
                styles.add(element)
            elif element.tag == "table-column":
                reader.add_columns(attributes(element))
            elif element.tag == "table-row":
                reader.add_rows(element)
                element.clear()
            elif element.tag == "table":
                own = attributes(element)
                self._sheets[own.get("name", "")] = reader.finish(own)
        self.names = list(self._sheets)

    def sheet(self, name: str) -> Sheet:
        return self._sheets[name]


class _SheetReader:
    def __init__(self, styles: OdsStyles, conventions: Conventions) -> None:
        self._styles, self._conventions = styles, conventions
        self._cells_read = 0
        self._begin()

    def _begin(self) -> None:
        self._sheet, self._next_row = Sheet(None, []), 1
        self._column_styles: list[str] = []
        self._merged: list[Area] = []

    def finish(self, table: dict[str, str]) -> Sheet:
        sheet = self._sheet
        sheet.name = table.get("name", "")
        sheet.hidden = self._styles.hides_sheet(table.get("style-name", ""))
        spread_merged(sheet.rows, self._merged)
        self._begin()
        return sheet

    def add_columns(self, own: dict[str, str]) -> None:
        columns = _repeated(len(self._column_styles), own)
        self._column_styles += [own.get("default-cell-style-name", "Default")] * len(columns)
        if own.get("visibility") in HIDDEN:
            self._sheet.hidden_columns.append(columns)

    def add_rows(self, element: Element) -> None:
        own = attributes(element)
        count = int(own.get("number-rows-repeated", 1))
        row = Row(self._next_row, {}, hidden=own.get("visibility") in HIDDEN)
        self._next_row += count
        first = 0
        for child in element:
            properties = attributes(child)
            columns = _repeated(first, properties)
            first = columns.stop
            if child.tag == "covered-table-cell":
                continue
            if len(child) or "value-type" in properties or "formula" in properties:
                for column in columns:
                    self._add_cell(row, column, child, properties, own)
        if row.cells:
            self._cells_read += count * len(row.cells)
            self._conventions.check_size(self._cells_read * BYTES_A_CELL, "the workbook, unpacked,")
            self._conventions.check_rows(len(self._sheet.rows) + count)
            self._sheet.rows += [
                replace(row, number=row.number + i, cells=dict(row.cells)) for i in range(count)
            ]

    def _add_cell(
        self, row: Row, column: int, element: Element, own: dict[str, str], of_row: dict[str, str]
    ) -> None:
        of_column = self._column_styles[column] if column < len(self._column_styles) else ""
        name = own.get("style-name") or of_row.get("default-cell-style-name") or of_column
        style = self._styles.of_cell(name)
        if (cell := _cell(element, own, style.format)) is None:
            return
        row.cells[column] = cell
        spans = (attributes(x).get("style-name", "") for x in element.iterfind("p/span"))
        if style.struck or any(self._styles.strikes("text", span) for span in spans):
            row.struck |= {column}
        if "formula" in own and sums_own_column(own["formula"], column):
            row.sums |= {column}
        high, wide = (int(own.get(f"number-{x}-spanned", 1)) for x in ("rows", "columns"))
        if high > 1 or wide > 1:
            self._merged.append(Area(row.number, column, row.number + high - 1, column + wide - 1))


def _repeated(first: int, own: dict[str, str]) -> range:
    return range(first, min(first + int(own.get("number-columns-repeated", 1)), MOST_COLUMNS))


def _cell(element: Element, own: dict[str, str], code: str) -> Cell | None:
    lines = ["".join(_words(paragraph)) for paragraph in element.findall("p")]
    kinds = {value for name, value in element.items() if name.endswith("}value-type")}
    # Excel saves an error as the number 0, and only its text tells.
    computed = "formula" in own or kinds - {"string"}
    if "error" in kinds or (computed and ANY_ERROR.fullmatch("".join(lines).strip())):
        return error_cell("".join(lines))
    if "boolean-value" in own:
        return own["boolean-value"] == "true"
    if "date-value" in own:
        return from_calendar(own["date-value"], code)
    if "time-value" in own:
        days = iso_duration(own["time-value"]) / timedelta(days=1)
        cell = number_cell(days, code)
        return number_cell(days, "[h]:mm") if isinstance(cell, Number) else cell
    if own.get("value") and own.get("value-type") != "string":
        return number_cell(float(own["value"]), code)
    if "formula" in own and not lines and "string-value" not in own:
        return UNCALCULATED
    return text_cell(own.get("string-value") or "\n".join(lines))


def _words(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in BREAKS:
            yield BREAKS[child.tag] * min(int(attributes(child).get("c", 1)), MOST_SPACES)
        else:
            yield from _words(child)
        yield child.tail or ""
