"""A sheet as its file holds it, before any meaning is given to it."""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from string import ascii_uppercase

from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.zones import clocks_change_at, with_offset

PADDING = " \t\r\n\u00a0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
ERROR_VALUE = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|#{3,})")
# With those of newer spreadsheets and other languages, which as plain text may also be names.
ANY_ERROR = re.compile(
    r"#[¡¿]?[^\W\da-z]([^\Wa-z]|[/ ]){1,20}[!?]|Err:\d{3}"
    r"|#(N/[ABD]|N\.A\.|NV|I/T|\u041d/\u0414|SAKNAS|YOK|HIÁNYZIK"
    r"|NENÍ_K_DISPOZICI|GETTING_DATA)"
)
FIGURE = re.compile(r"[-+\u2212]?[.,]?\d[\d\s.,'\u2019]*([eE][-+]?\d+)?(\s?[A-Za-z][A-Za-z/ ]*)?")


@dataclass(frozen=True, slots=True)
class Number:
    """A workbook's numeric cell. Its format may give it a unit, or make a name like 007 of it."""

    value: float
    format: str = "General"


@dataclass(frozen=True, slots=True)
class Unusable:
    """A cell with no value to trust. It is a fault only if it is needed."""

    reason: str


class Day(datetime):
    """A date at midnight whose format shows no time of day."""


class Overnight(str):
    """A date and a time of day that falls on the day after it, as the end of a night does."""


Cell = str | Number | bool | datetime | timedelta | Unusable


@dataclass(slots=True)
class Row:
    """The filled cells of a row, by column from 0."""

    number: int
    cells: dict[int, Cell]
    width: int | None = None  # In a text file, the count of fields, empty ones too.
    hidden: bool = False
    merged: frozenset[int] = frozenset()  # Columns that repeat a merged cell from above.
    spans: tuple[range, ...] = ()  # The columns of each merged cell that begins here.
    struck: frozenset[int] = frozenset()
    sums: frozenset[int] = frozenset()  # Columns with a formula that sums up their other rows.
    declared_total: range | None = None  # The columns of a table whose totals row this is.


@dataclass
class Sheet:
    """The rows that are not empty. A text file is one sheet with no name."""

    name: str | None
    rows: list[Row]
    separator: str | None = None
    hidden: bool = False
    hidden_columns: list[range] = field(default_factory=list)
    untouched: bool = False  # We wrote it and nobody has saved it since, so it has no slips in it.

    def place(self, row: Row | None = None, column: int | None = None) -> str:
        parts = [] if self.name is None else [f"sheet {quote(self.name)}"]
        if row is not None:
            parts.append(f"row {row.number}")
        if column is not None:
            parts.append(f"column {column_letter(column)}")
        return ", ".join(parts)

    def say(self, message: str) -> str:
        return f"{self.place()}: {message}" if self.name is not None else message


def text_cell(text: str) -> Cell | None:
    text = text.strip(PADDING)
    return error_cell(text) if text[:1] == "#" and ERROR_VALUE.fullmatch(text) else text or None


def error_cell(text: str) -> Unusable:
    return Unusable(f"the cell holds the spreadsheet error {quote(text)}")


def is_figure(cell: Cell | None) -> bool:
    """Whether it has the shape of a number, with or without a unit."""
    return isinstance(cell, Number) or (isinstance(cell, str) and bool(FIGURE.fullmatch(cell[:80])))


def column_letter(column: int) -> str:
    before, last = divmod(column, len(ascii_uppercase))
    return (column_letter(before - 1) if before else "") + ascii_uppercase[last]


def wrong_kind(cell: Cell, expected: str) -> CellError:
    if isinstance(cell, Unusable):
        return CellError(cell.reason)
    return CellError(f"expected {expected}, not {describe(cell)}")


def describe(cell: Cell) -> str:
    match cell:
        case str():
            return quote(cell)
        case Number():
            return f"{cell.value:.15g}"
        case datetime():
            return f"the date {cell:%Y-%m-%d %H:%M}"
        case timedelta():
            return f"the time {cell}"
        case Unusable():
            return "an error"
    return str(cell).upper()


def clock_cell(local: datetime) -> datetime | str:
    """A date cell; or, in the hour that comes twice, text with the offset that tells which."""
    return with_offset(local) if clocks_change_at(local) else local.replace(tzinfo=None)
