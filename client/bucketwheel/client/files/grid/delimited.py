"""CSV and TSV text as a sheet."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from bucketwheel.client.files.bytes import MOST_COLUMNS, SAVE_AGAIN
from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError
from bucketwheel.client.files.grid.cells import Cell, Row, Sheet, text_cell

SEPARATORS = ",;\t|\u2502\u2551"
DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # How exports stop Excel from turning 007 into 7.
MARKUP = re.compile(
    r"\s*<(\?xml|!doctype|!--|(html|head|meta|style|body|div|table|workbook)[\s>])"
    # A web archive is HTML in the wrapping of an e-mail.
    r"|\s*([\w-]+:.*\n([ \t].*\n)*){0,20}(mime-version:|content-type: *(multipart/|text/html))",
    re.IGNORECASE,
)
END = "\0"  # No text has this, so it comes back as a row unless an open quote swallows it.


def read_delimited(
    text: str, conventions: Conventions, columns_in: Callable[[Iterable[Row]], int]
) -> Sheet:
    """The separator is the one that shows most columns: decimal commas would mislead a count."""
    if MARKUP.match(text):
        raise FileError(f"this is HTML or XML; open it in a spreadsheet and {SAVE_AGAIN}")
    if declared := DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: columns_in(_sound_rows(text, candidate)))
    conventions.check_rows(max(text.count("\n"), text.count("\r")))
    return Sheet(None, list(_rows(text, separator)), separator)


def _sound_rows(text: str, separator: str) -> Iterator[Row]:
    with suppress(FileError):
        yield from _rows(text, separator)


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(f"{text}\n{END}", newline="")
    number = 0
    try:
        records = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        for number, fields in enumerate(records, start=1):
            if fields == [END]:
                return
            _check_fields(fields, separator, number)
            cells = {index: _cell(field) for index, field in enumerate(fields) if field}
            if filled := {index: cell for index, cell in cells.items() if cell is not None}:
                yield Row(number, filled, len(fields))
    except csv.Error:
        raise FileError(f'row {number + 1}: a cell is too long; is a quote (") open?') from None


def _check_fields(fields: list[str], separator: str, number: int) -> None:
    if len(fields) > MOST_COLUMNS:
        raise FileError(f"row {number}: more than {MOST_COLUMNS:,} columns")
    if "".join(fields).isprintable():
        return
    for field in fields:
        # A note may run over lines, but one that holds a whole row has swallowed it.
        later_lines = field.splitlines()[1:]
        if END in field or any(0 < len(fields) - 1 <= x.count(separator) for x in later_lines):
            raise FileError(f'row {number}: a quote (") is opened and not closed on this row')


def _cell(field: str) -> Cell | None:
    kept = KEPT_AS_TEXT.fullmatch(field)
    return text_cell(kept[1] if kept else field.lstrip("\f"))  # A printed page begins so.
