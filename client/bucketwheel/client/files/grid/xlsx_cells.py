"""The rows of an xlsx sheet, and the two things in a style that bear on what a cell means."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from string import digits
from xml.etree.ElementTree import Element

from bucketwheel.client.files.grid.cells import Cell, Row, error_cell, text_cell
from bucketwheel.client.files.grid.formulas import column_index, sums_own_column
from bucketwheel.client.files.grid.number_formats import built_in_format
from bucketwheel.client.files.grid.spreadsheets import (
    DAY_ZERO,
    UNCALCULATED,
    Style,
    from_calendar,
    iso_duration,
    number_cell,
)

TRUE = ("1", "true")
ESCAPED = re.compile(r"_x(00[01][0-9a-f]|005f)_", re.IGNORECASE)
PLAIN = Style()


def read_text(holder: Element) -> tuple[str, bool]:
    """A string without its phonetic guides, and whether any of it is struck out."""
    runs = holder.findall("r")
    text = "".join(part.findtext("t", "") for part in (holder, *runs))
    return text, any(map(is_struck, runs))


@dataclass
class RowReader:
    strings: list[tuple[str, bool]]
    styles: list[Style]
    day_zero: datetime
    awaits_calculation: bool
    # Of formulas that were dragged over several cells, the first one's text and column.
    _shared: dict[str | None, tuple[str, int]] = field(default_factory=dict)

    def row(self, element: Element, number: int) -> Row:
        row, column = Row(number, {}, hidden=element.get("hidden") in TRUE), -1
        for child in element.findall("c"):
            address = child.get("r")
            column = column_index(address.rstrip(digits)) if address else column + 1
            cell, struck = self._cell(child)
            if (formula := child.find("f")) is not None:
                text, origin = self._formula(formula, column)
                cell = cell if self._is_calculated(child, text) else UNCALCULATED
                if sums_own_column(text, origin):
                    row.sums |= {column}
            if cell is not None:
                row.cells[column] = cell
                if struck:
                    row.struck |= {column}
        return row

    def _cell(self, element: Element) -> tuple[Cell | None, bool]:
        index = int(element.get("s") or 0)
        style = self.styles[index] if 0 <= index < len(self.styles) else PLAIN
        kind, text, struck = element.get("t"), element.findtext("v", ""), False
        if (inline := element.find("is")) is not None:
            text, struck = read_text(inline)
        elif not text.strip():
            return None, False
        elif kind == "s":
            text, struck = self.strings[int(text)]
        elif kind not in ("str", "inlineStr"):
            return self._typed(kind, text.strip(), style), style.struck
        if "_x" in text:
            text = ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)
        return text_cell(text), struck or style.struck

    def _typed(self, kind: str | None, text: str, style: Style) -> Cell:
        match kind:
            case "b":
                return text in TRUE
            case "e":
                return error_cell(text)
            case "d":
                return _iso_date(text, style.format)
        try:
            return number_cell(float(text), style.format, self.day_zero)
        except ValueError:  # Some writers leave the type off a text.
            return text

    def _formula(self, formula: Element, column: int) -> tuple[str, int]:
        if formula.get("t") != "shared":
            return formula.text or "", column
        if formula.text:
            self._shared[formula.get("si")] = (formula.text, column)
        return self._shared.get(formula.get("si"), ("", column))

    def _is_calculated(self, cell: Element, formula: str) -> bool:
        """Programs that cannot calculate save nothing, or 0 and a request to calculate."""
        saved = cell.findtext("v")
        if saved is None:
            return bool(cell.findtext("is/t"))
        if saved:
            return not (self.awaits_calculation and saved in ("0", "0.0"))
        # An empty text is a true result of IF(A1, "", 5), or of a reference to such a cell.
        refers = not self.awaits_calculation and any(map(str.isalpha, formula))
        return cell.get("t") == "str" and ('""' in formula or refers)


def _iso_date(text: str, code: str) -> Cell:
    """Strict workbooks store dates as text. A time alone falls on day zero."""
    text = text.removesuffix("Z")
    if text.lstrip("-").startswith("P"):
        return iso_duration(text)
    return from_calendar(text if "-" in text else f"{DAY_ZERO.date()}T{text.lstrip('T')}", code)


def read_styles(root: Element) -> list[Style]:
    codes = {_id(x, "numFmtId"): x.get("formatCode") for x in root.iterfind("numFmts/numFmt")}
    fonts = [font for group in root.iterfind("fonts") for font in group]
    struck = {index for index, font in enumerate(fonts) if is_struck(font)}
    return [
        Style(
            codes.get(_id(style, "numFmtId")) or built_in_format(_id(style, "numFmtId")),
            _id(style, "fontId") in struck,
        )
        for group in root.iterfind("cellXfs")
        for style in group
    ]


def is_struck(font: Element) -> bool:
    return any(strike.get("val") not in ("0", "false") for strike in font.iter("strike"))


def _id(element: Element, name: str) -> int:
    text = element.get(name, "").strip()
    return int(text) if text.isdecimal() else 0
