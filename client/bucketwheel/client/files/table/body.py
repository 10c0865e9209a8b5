"""The records of a sheet: its columns chosen, and its other rows set aside."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import permutations

from bucketwheel.client.files.errors import FileError, Findings, listing, quote, suggestion
from bucketwheel.client.files.grid.cells import Row, Sheet, column_letter, describe
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.table.header import read_header
from bucketwheel.client.files.table.headings import Heading
from bucketwheel.client.files.table.records import Record, Slot
from bucketwheel.client.files.table.split_times import join_split_times
from bucketwheel.client.files.table.totals_by_label import is_total_or_note

RULE = re.compile(r"[-=_+|:~ \u2013\u2014\u2500-\u257f]+")


def read_table(
    sheet: Sheet, layout: Layout, findings: Findings, neighbours: Collection[str] = ()
) -> list[Record]:
    """`neighbours` are the titles of the file's sheets."""
    sheet = replace(sheet, rows=[row for row in sheet.rows if sheet.untouched or not _is_rule(row)])
    if not sheet.rows:
        return []
    found = read_header(sheet, layout, findings)
    header, headings = found.row, found.headings
    lines = [row.cells for row in sheet.rows[found.first : found.last + 1]]
    # Printed pages repeat the header.
    body = [row for row in sheet.rows[found.last + 1 :] if row.cells not in lines]
    join_split_times(sheet, header, headings, body, findings)
    if not sheet.untouched:
        _drop_columns_of_the_planner(sheet, headings, layout, neighbours, findings)
    slots = _choose_slots(sheet, header, headings, body)
    _name_ignored_columns(sheet, header, body, slots, layout, findings)
    for slot in slots.values():
        if not headings[slot.index].sure and slot.column.field != layout.key:
            findings.warn(sheet.say(f"took column {quote(slot.heading)} for {slot.column.title!r}"))
    _name_ends_in_two_units(sheet, slots, findings)
    records, skipped = [], [row for row in sheet.rows[: found.first] if len(row.cells) > 1]
    for row in body:
        record = Record(sheet, row, slots)
        if not sheet.untouched and is_total_or_note(record, layout, findings):
            skipped.append(row)
        else:
            records.append(record)
    if skipped:
        rows = [f"{row.number} ({describe(next(iter(row.cells.values())))})" for row in skipped]
        findings.warn(sheet.say(f"ignored as titles, totals or notes: rows {listing(rows)}"))
    _check_widths(sheet, header, records, findings)
    name_hidden_and_struck(sheet, records, findings)
    return records


def _is_rule(row: Row) -> bool:
    """A line that is drawn across a printed list. A row of lone dashes is one of empty cells."""
    cells = row.cells.values()
    return all(isinstance(x, str) and RULE.fullmatch(x) for x in cells) and set(cells) != {"-"}


def _drop_columns_of_the_planner(
    sheet: Sheet,
    headings: dict[int, Heading],
    layout: Layout,
    neighbours: Collection[str],
    findings: Findings,
) -> None:
    present = {*neighbours, *(heading.column.field for heading in headings.values())}
    titles = {column.field: f"a column {column.title!r}" for column in layout.columns}
    for index, heading in list(headings.items()):
        if (beside := heading.column.beside) and present.isdisjoint(beside):
            del headings[index]
            wanted = " or ".join(titles.get(name, f"a sheet {name!r}") for name in beside)
            findings.warn(sheet.say(f"column {quote(heading.text)} is read only beside {wanted}"))


def _choose_slots(
    sheet: Sheet, header: Row, headings: dict[int, Heading], body: list[Row]
) -> dict[str, Slot]:
    sure = {heading.column.field for heading in headings.values() if heading.sure}
    slots: dict[str, Slot] = {}
    for index, heading in headings.items():
        field = heading.column.field
        if field in sure and not heading.sure:
            continue
        slot = Slot.under(heading, index, sheet.place(header, index))
        twin = slots.setdefault(field, slot)
        if twin is not slot and (
            twin.unit != slot.unit
            or any(r.cells.get(index) != r.cells.get(twin.index) for r in body)
        ):
            raise FileError(
                f"{sheet.place(header, index)} ({quote(heading.text)}): this and column "
                f"{column_letter(twin.index)} ({quote(twin.heading)}) both mean "
                f"{heading.column.title!r}, and differ; rename or remove one"
            )
    return slots


def _name_ignored_columns(
    sheet: Sheet,
    header: Row,
    body: list[Row],
    slots: dict[str, Slot],
    layout: Layout,
    findings: Findings,
) -> None:
    filled = {index for row in (header, *body) for index in row.cells}
    missing = [
        column.title for column in layout.columns if column.field not in slots and not column.beside
    ]
    ignored = []
    for index in sorted(filled - {slot.index for slot in slots.values()}):
        cell = header.cells.get(index)
        hint = suggestion(cell.split("(")[0].strip(), missing) if isinstance(cell, str) else ""
        label = "with no heading" if cell is None else describe(cell)
        ignored.append(f"{column_letter(index)} {label}{hint}")
    if ignored:
        findings.warn(sheet.say(f"ignored columns: {', '.join(ignored)}"))


def _name_ends_in_two_units(sheet: Sheet, slots: dict[str, Slot], findings: Findings) -> None:
    """A unit that was meant for both From and To may stand above only one of them."""
    ends = [slots[field] for field in ("start", "end") if field in slots]
    for bare, other in permutations(ends, 2):
        if bare.unit.worth is None and other.unit.worth not in (None, 1):
            cause = f"read column {quote(bare.heading)} in metres, unlike {quote(other.heading)}"
            findings.warn(sheet.say(f"{cause}; if that is wrong, give it its unit"))


def _check_widths(sheet: Sheet, header: Row, records: list[Record], findings: Findings) -> None:
    """In a text file, one separator too many or too few shifts every cell after it."""
    if header.width is None:
        return
    widths = {record.row.width for record in records}
    short = []
    for row in (record.row for record in records):
        width = row.width or 0
        if max(row.cells) >= header.width or (width > header.width and len(widths) > 1):
            findings.fault(
                f"{sheet.place(row)}: {width} cells under a header of {header.width}; "
                f"put a value that contains {sheet.separator!r} in double quotes"
            )
        elif width <= max(header.cells):
            short.append(row.number)
    findings.raise_faults()
    if short:
        findings.warn(f"rows {listing(short)} are short: their last columns were read as empty")


def name_hidden_and_struck(sheet: Sheet, records: Sequence[Record], findings: Findings) -> None:
    """A planner may believe them to be gone."""
    used = sorted({slot.index for record in records[:1] for slot in record.slots.values()})
    hidden = ["the whole sheet"] if sheet.hidden else []
    hidden += [
        f"column {column_letter(index)}"
        for index in used
        if any(index in columns for columns in sheet.hidden_columns)
    ]
    hidden += [f"row {record.row.number}" for record in records if record.row.hidden]
    struck = [
        f"row {record.row.number}"
        for record in records
        if record.row.struck and any(x.index in record.row.struck for x in record.slots.values())
    ]
    for how, places in (("hidden", hidden), ("struck out", struck)):
        if places:
            findings.warn(sheet.say(f"{how}, but read all the same: {listing(places)}"))
