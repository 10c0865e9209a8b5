"""A table's header, which may take up to three rows: groups above it, and words or units below."""

import re
import unicodedata
from dataclasses import dataclass, replace

from bucketwheel.client.files.errors import CellError, FileError, Findings, listing, quote
from bucketwheel.client.files.grid.cells import (
    Cell,
    Row,
    Sheet,
    Unusable,
    column_letter,
    describe,
    is_figure,
)
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.schema.units import (
    ABBREVIATION,
    DATED,
    WORTHS,
    ZONE,
    Unit,
    is_unit,
    read_unit,
)
from bucketwheel.client.files.table.headings import (
    BRACKETS,
    Heading,
    find_header,
    read_heading,
    read_headings,
)

UNIT_AT_END = re.compile(r".*(?:\bin |[,:] ?)(\S+)", re.DOTALL)


@dataclass
class Header:
    row: Row  # The lowest row of headings, with the words of the others put in.
    headings: dict[int, Heading]
    first: int  # Its extent, as indexes of the sheet's rows.
    last: int


def read_header(sheet: Sheet, layout: Layout, findings: Findings) -> Header:
    rows = sheet.rows
    index, fields = find_header(rows, layout)
    if layout.key and layout.key not in fields:
        raise _no_header(sheet, rows[index], layout)
    split = _adjoins(rows, index + 1) and _continues(rows[index], rows[index + 1], layout)
    last = index + split
    row = replace(rows[last], cells=dict(rows[last].cells))
    header = Header(row, read_headings(row, layout), first=last, last=last)
    if split:
        _join_row_above(sheet, header, layout, findings, surely=True)
    if index:
        _join_row_above(sheet, header, layout, findings, surely=False)
    if last + 1 < len(rows) and _is_row_of_units(units := rows[last + 1], header.headings):
        header.headings = {i: _with_unit(each, units, i) for i, each in header.headings.items()}
        header.last += 1
    for column, cell in row.cells.items():
        if isinstance(cell, Unusable):
            raise FileError(f"{sheet.place(row, column)}: {cell.reason}")
    return header


def _no_header(sheet: Sheet, likeliest: Row, layout: Layout) -> FileError:
    title = layout.column(layout.key).title
    found = listing([describe(cell) for cell in likeliest.cells.values()])
    wanted = repr(title) if layout.known_by and layout.key != "id" else f"{title!r} or 'ID'"
    return FileError(
        f"{sheet.place(likeliest)}: expected a header with a column {wanted}, but found {found}"
    )


def _adjoins(rows: list[Row], index: int) -> bool:
    return 0 < index < len(rows) and rows[index].number == rows[index - 1].number + 1


def _continues(upper: Row, lower: Row, layout: Layout) -> bool:
    """Whether the row under the one that names most columns names more, and is no record."""
    if not all(map(_is_word, lower.cells.values())) or lower.cells == upper.cells:
        return False
    headings = read_headings(upper, layout)
    keys = {i for i, h in headings.items() if h.column.field in (layout.key, "id")}
    own = {i: str(cell) for i, cell in lower.cells.items() if i not in lower.merged and cell != "-"}
    joined = {i: read_heading(f"{upper.cells.get(i, '')} {own[i]}", layout) for i in own}
    words = [i for i in own if i not in keys and not (i in upper.cells and _names_unit(own[i]))]
    return all(joined[i] for i in keys & own.keys()) and any(
        joined[i] or read_heading(own[i], layout) for i in words
    )


def _is_row_of_units(row: Row, headings: dict[int, Heading]) -> bool:
    under = {
        i: row.cells[i] for i in headings if row.cells.get(i, "-") != "-" and i not in row.merged
    }
    return bool(under) and all(
        isinstance(cell, str)
        and (_names_unit(cell) or (headings[i].column.kind in DATED and _names_zone(cell)))
        and headings[i].column.field != "id"
        for i, cell in under.items()
    )


def _with_unit(heading: Heading, units: Row, index: int) -> Heading:
    unit = "" if index in units.merged else str(units.cells.get(index, "")).strip("()[]-")
    return heading if unit == heading.unit else heading.with_unit(unit)


def _names_unit(text: str) -> bool:
    return is_unit(text.strip("()[]"))


def _names_zone(text: str) -> bool:
    return bool(ZONE.fullmatch(text.strip("()[]")))


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and (_names_unit(cell) or not is_figure(cell))


def _join_row_above(
    sheet: Sheet, header: Header, layout: Layout, findings: Findings, *, surely: bool
) -> None:
    """Take in what the row above says of the columns. If it says nothing, it is a title."""
    upper, lower = sheet.rows[header.first - 1], header.row
    figures = {column for column, cell in upper.cells.items() if not _is_word(cell)}
    lone = len(upper.cells) == 1 and min(upper.cells) <= min(lower.cells)
    apart = upper.number + 1 < sheet.rows[header.first].number
    title = not surely and (lone or apart or bool(figures))
    before = dict(header.headings)
    for columns in _groups(upper, lower):
        group = _Group(sheet, upper, columns, title)
        if columns[0] in lower.merged or (columns[0] in upper.merged and not surely):
            continue
        if figures & {columns[0], columns[0] + 1}:  # A figure or its label: "Pad length (km)", 2.
            continue
        renamed = set() if title else group.rename(header, layout, surely)
        group.measure(header, renamed, layout, findings)
    lower.cells = dict(sorted(lower.cells.items()))
    header.headings = dict(sorted(header.headings.items()))
    if surely or header.headings != before:
        lower.width = lower.width and max(lower.width, upper.width or 0)
        header.first -= 1


def _groups(upper: Row, lower: Row) -> list[list[int]]:
    """The columns under each cell: those it is merged over, or else all up to the next cell."""
    merged = {span.start: span.stop for span in upper.spans}
    starts, groups = sorted(upper.cells), []
    for start, following in zip(starts, [*starts[1:], max(lower.cells) + 1], strict=True):
        alone = _names_unit(str(upper.cells[start])) or (start not in lower.cells and starts[1:])
        stop = merged.get(start, start + 1 if alone else following)
        groups.append([start, *(i for i in lower.cells if start < i < stop)])
    return groups


@dataclass
class _Group:
    sheet: Sheet
    row: Row
    columns: list[int]
    title: bool

    @property
    def text(self) -> str:
        return unicodedata.normalize("NFKC", str(self.row.cells[self.columns[0]]))

    def rename(self, header: Header, layout: Layout, surely: bool) -> set[int]:
        """Read "Stacking" over "Start" as one heading, and "Length" over "ft" too."""
        renamed = set()
        for column in self.columns:
            below = str(header.row.cells.get(column, ""))
            repeats = f"({below.strip('()[]')})" in self.text
            words = self.text if repeats else f"{self.text} {below}".strip()
            heading, alone = read_heading(words, layout), header.headings.get(column)
            if alone and alone.sure and _names_unit(BRACKETS.sub("", below)):
                continue  # "Tonnes" is a heading here, and no unit of the words above it.
            if heading and not (alone and alone.column is heading.column):
                header.headings[column] = heading
                renamed.add(column)
            if column in renamed or (surely and not alone):
                header.row.cells[column] = words
        return renamed

    def measure(
        self, header: Header, renamed: set[int], layout: Layout, findings: Findings
    ) -> None:
        """Give the group's unit to the columns that it suits."""
        named = read_heading(self.text, layout)
        if not (unit := named.unit if named else self._unit()):
            return
        under = {i: header.headings[i] for i in self.columns if i in header.headings}
        figures = {i: heading for i, heading in under.items() if heading.column.kind in WORTHS}
        suited = [i for i, heading in figures.items() if _read(unit, heading)]
        meant = named or _names_unit(self.text) or (self._is_merged and not _names_zone(self.text))
        if not suited and not self.title and meant:
            suited = [i for i in figures if not figures[i].unit][:1]  # It is refused there.
        for column in (i for i in suited if i not in renamed):
            header.headings[column] = self._measured(figures[column], column, unit, findings)

    def _measured(self, heading: Heading, column: int, unit: str, findings: Findings) -> Heading:
        place = f"{self.sheet.place(self.row, self.columns[0])} ({quote(self.text)})"
        which = f"column {column_letter(column)} ({quote(heading.text)})"
        sure = not self.title and (column == self.columns[0] or self._is_merged)
        if not heading.unit:
            if not sure:
                findings.warn(f"{place}: took {quote(unit)} for the unit of {which}")
            return replace(heading, unit=unit)
        if sure and _read(unit, heading) != _read(heading.unit, heading):
            raise FileError(f"{place}: {which} names another unit; give it one")
        return heading

    @property
    def _is_merged(self) -> bool:
        return any(span.start == self.columns[0] for span in self.row.spans)

    def _unit(self) -> str:
        if _names_unit(self.text) or _names_zone(self.text):
            return self.text.strip("()[]")
        found = BRACKETS.search(self.text) or UNIT_AT_END.fullmatch(self.text)
        unit = found[1].strip() if found else ""
        if self.title and re.search(r"\d:\d\d", self.text) and re.fullmatch(ABBREVIATION, unit):
            return ""  # It is the zone of the time at which the list was printed.
        # In a title, D is a pad sooner than it is days.
        return "" if self.title and len(unit) == 1 and unit.isupper() else unit


def _read(unit: str, heading: Heading) -> Unit | None:
    try:
        return read_unit(unit, heading.column.kind)
    except CellError:
        return None
