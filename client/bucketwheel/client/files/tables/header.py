"""A table's header, which may take up to three rows: groups above it, and words or units below."""

from dataclasses import replace

from bucketwheel.client.files.errors import FileError, Findings, listing
from bucketwheel.client.files.tables.cells import Row, Sheet, Unusable, describe
from bucketwheel.client.files.tables.header_groups import (
    Header,
    is_word,
    join_row_above,
    names_unit,
)
from bucketwheel.client.files.tables.headings import (
    Heading,
    find_header,
    read_heading,
    read_headings,
)
from bucketwheel.client.files.tables.layout import Layout


def read_header(sheet: Sheet, layout: Layout, findings: Findings) -> Header:
    rows = sheet.rows
    index, fields = find_header(rows, layout)
    if layout.key not in fields:
        raise _no_header(sheet, rows[index], layout)
    split = _adjoins(rows, index + 1) and _continues(rows[index], rows[index + 1], layout)
    last = index + split
    row = replace(rows[last], cells=dict(rows[last].cells))
    header = Header(row, read_headings(row, layout), first=last, last=last)
    if split:
        join_row_above(sheet, header, layout, findings, surely=True)
    if index:
        join_row_above(sheet, header, layout, findings, surely=False)
    if last + 1 < len(rows) and _is_row_of_units(units := rows[last + 1], header.headings):
        header.headings = {i: _with_unit(each, units, i) for i, each in header.headings.items()}
        header.last += 1
    for column, cell in row.cells.items():
        if isinstance(cell, Unusable):
            raise FileError(f"{sheet.place(row, column)}: {cell.reason}")
    return header


def _no_header(sheet: Sheet, likeliest: Row, layout: Layout) -> FileError:
    title = next(column.title for column in layout.columns if column.field == layout.key)
    found = listing([describe(cell) for cell in likeliest.cells.values()])
    return FileError(
        f"{sheet.place(likeliest)}: expected a header with a column {title!r} or 'ID', "
        f"but found {found}"
    )


def _adjoins(rows: list[Row], index: int) -> bool:
    return 0 < index < len(rows) and rows[index].number == rows[index - 1].number + 1


def _continues(upper: Row, lower: Row, layout: Layout) -> bool:
    """Whether the row under the one that names most columns names more, and is no record."""
    if not all(map(is_word, lower.cells.values())) or lower.cells == upper.cells:
        return False
    keys = {i for i, h in read_headings(upper, layout).items() if h.column.field == layout.key}
    own = {i: str(cell) for i, cell in lower.cells.items() if i not in lower.merged and cell != "-"}
    joined = {i: read_heading(f"{upper.cells.get(i, '')} {own[i]}", layout) for i in own}
    words = [i for i in own if i not in keys and not (i in upper.cells and names_unit(own[i]))]
    return all(joined[i] for i in keys & own.keys()) and any(
        joined[i] or read_heading(own[i], layout) for i in words
    )


def _is_row_of_units(row: Row, headings: dict[int, Heading]) -> bool:
    under = {
        i: row.cells[i] for i in headings if row.cells.get(i, "-") != "-" and i not in row.merged
    }
    return bool(under) and all(
        isinstance(cell, str) and names_unit(cell) and headings[i].column.field != "id"
        for i, cell in under.items()
    )


def _with_unit(heading: Heading, units: Row, index: int) -> Heading:
    unit = "" if index in units.merged else str(units.cells.get(index, "")).strip("()[]-")
    return heading if unit in ("", heading.unit) else replace(heading, unit=heading.unit + unit)
