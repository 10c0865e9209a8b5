"""The records of a sheet: its header found, its columns matched, its other rows set aside."""

import re
from dataclasses import replace

from bucketwheel.client.files.errors import FileError, Findings, listing, quote, suggestion
from bucketwheel.client.files.tables.cells import Row, Sheet, column_letter, describe
from bucketwheel.client.files.tables.headings import Heading, find_header, read_headings
from bucketwheel.client.files.tables.layout import STOCKPILES, Layout
from bucketwheel.client.files.tables.names import TOTAL
from bucketwheel.client.files.tables.records import Record, Slot
from bucketwheel.client.files.tables.units import is_unit

NOTE = re.compile(r"# |\S+\s+\S+\s+\S")  # A comment, or three words.


def read_table(sheet: Sheet, layout: Layout, findings: Findings) -> list[Record]:
    if not sheet.rows:
        return []
    index, fields = find_header(sheet.rows, layout)
    header, body = sheet.rows[index], sheet.rows[index + 1 :]
    if layout.key not in fields:
        raise _no_header(sheet, header, layout)
    headings = read_headings(header, layout)
    if body and _is_row_of_units(body[0], headings):
        units = body.pop(0)
        headings = {i: _with_unit(heading, units, i) for i, heading in headings.items()}
    body = [row for row in body if row.cells != header.cells]  # Printed pages repeat the header.
    slots = _choose_slots(sheet, header, headings, body)
    _name_ignored_columns(sheet, header, body, slots, layout, findings)
    for slot in slots.values():
        if not headings[slot.index].sure and slot.column.field != layout.key:
            findings.warn(sheet.say(f"took column {quote(slot.heading)} for {slot.column.title!r}"))
    records, skipped = [], [row for row in sheet.rows[:index] if len(row.cells) > 1]
    for row in body:
        record = Record(sheet, row, slots)
        if _is_total_or_note(record, layout):
            skipped.append(row)
        else:
            records.append(record)
    if skipped:
        rows = [f"{row.number} ({describe(next(iter(row.cells.values())))})" for row in skipped]
        findings.warn(sheet.say(f"ignored as titles, totals or notes: rows {listing(rows)}"))
    _check_widths(sheet, header, records, findings)
    _name_hidden(sheet, records, slots, findings)
    return records


def _no_header(sheet: Sheet, likeliest: Row, layout: Layout) -> FileError:
    title = next(column.title for column in layout.columns if column.field == layout.key)
    found = listing([describe(cell) for cell in likeliest.cells.values()])
    return FileError(
        f"{sheet.place(likeliest)}: expected a header with a column {title!r} or 'ID', "
        f"but found {found}"
    )


def _is_row_of_units(row: Row, headings: dict[int, Heading]) -> bool:
    under = {
        i: row.cells[i] for i in headings if row.cells.get(i, "-") != "-" and i not in row.merged
    }
    return bool(under) and all(
        isinstance(cell, str) and is_unit(cell.strip("()[]")) and headings[i].column.field != "id"
        for i, cell in under.items()
    )


def _with_unit(heading: Heading, units: Row, index: int) -> Heading:
    unit = "" if index in units.merged else str(units.cells.get(index, "")).strip("()[]-")
    return heading if unit in ("", heading.unit) else replace(heading, unit=heading.unit + unit)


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
        if twin.unit != slot.unit or any(
            r.cells.get(index) != r.cells.get(twin.index) for r in body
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
    missing = [column.title for column in layout.columns if column.field not in slots]
    ignored = []
    for index in sorted(filled - {slot.index for slot in slots.values()}):
        cell = header.cells.get(index)
        hint = suggestion(cell.split("(")[0].strip(), missing) if isinstance(cell, str) else ""
        label = "with no heading" if cell is None else describe(cell)
        ignored.append(f"{column_letter(index)} {label}{hint}")
    if ignored:
        findings.warn(sheet.say(f"ignored columns: {', '.join(ignored)}"))


def _is_total_or_note(record: Record, layout: Layout) -> bool:
    cells = record.row.cells
    key, first = record.cell(layout.key), next(iter(cells.values()))
    # On other sheets a name alone, like "Pride of Newcastle", is a whole record.
    alone = len(cells) == 1 and (layout is STOCKPILES or key is None)
    if alone and isinstance(first, str) and NOTE.match(first):
        return True
    # A stockpile with a place or a vessel is real whatever its name, and so is "Total Energy".
    if record.cell("pad") and (record.cell("start") or record.cell("vessel")):
        return False
    labels = [cell for cell in (cells.values() if key is None else [key]) if isinstance(cell, str)]
    return any(TOTAL.fullmatch(x) and (layout is STOCKPILES or " " not in x) for x in labels)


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


def _name_hidden(
    sheet: Sheet, records: list[Record], slots: dict[str, Slot], findings: Findings
) -> None:
    hidden = ["the whole sheet"] if sheet.hidden else []
    hidden += [
        f"column {column_letter(slot.index)}"
        for slot in slots.values()
        if any(slot.index in columns for columns in sheet.hidden_columns)
    ]
    hidden += [f"row {record.row.number}" for record in records if record.row.hidden]
    if hidden:
        findings.warn(sheet.say(f"hidden, but read all the same: {listing(hidden)}"))
