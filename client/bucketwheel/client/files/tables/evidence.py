"""What a file's cells, taken together, show of its decimal mark and its order of day and month.

If they show nothing, or both ways, then each cell has to be clear on its own.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from bucketwheel.client.files.conventions import DateOrder, DecimalMark
from bucketwheel.client.files.errors import Findings, quote
from bucketwheel.client.files.tables import dates, numbers
from bucketwheel.client.files.tables.records import Record, Slot
from bucketwheel.client.files.tables.units import WORTHS, Kind

DOTTED_DATE = re.compile(r"\d\d?\. ?\d\d?\. ?\d\d")


class Typed(NamedTuple):
    """A number or date that was saved as text."""

    record: Record
    slot: Slot
    text: str


def typed_cells(records: Iterable[Record]) -> list[Typed]:
    return [
        Typed(record, slot, cell)
        for record in records
        if record.sheet is not None
        for slot, cell in record.filled()
        if isinstance(cell, str) and (slot.column.kind in WORTHS or slot.column.kind is Kind.DATE)
    ]


def decimal_mark(cells: list[Typed], findings: Findings) -> DecimalMark | None:
    if marks := numbers.marks_shown(cell.text for cell in cells):
        return marks.pop() if len(marks) == 1 else None
    # Where the decimal mark is a comma, spreadsheets separate with semicolons. So between commas
    # 12.125 is taken at its word; but "1,200" is quoted there whichever it means.
    unsure = [cell for cell in cells if numbers.is_ambiguous(cell.text)]
    if not unsure or not all(map(_has_point_between_commas, unsure)):
        return None
    record, slot, text = unsure[0]
    findings.warn(
        f"{record.place(slot.column.field)}: the point in {quote(text)} was read as a decimal "
        "point; if it parts thousands, say --decimal comma"
    )
    return "point"


def date_order(cells: list[Typed], findings: Findings) -> DateOrder | None:
    texts = [cell.text for cell in cells if cell.slot.column.kind in (Kind.MOMENT, Kind.DATE)]
    if orders := dates.orders_shown(texts):
        return orders.pop() if len(orders) == 1 else None
    unsure = [text for text in texts if "first" in (dates.date_parts(text) or {})]
    if not unsure or not all(map(DOTTED_DATE.search, unsure)):
        return None
    findings.warn(
        f"dates like {quote(unsure[0])} were read day first, as is usual with dots; "
        "if the month comes first, say --date-order month-first"
    )
    return "day-first"


def _has_point_between_commas(cell: Typed) -> bool:
    sheet = cell.record.sheet
    return sheet is not None and sheet.separator == "," and "," not in cell.text
