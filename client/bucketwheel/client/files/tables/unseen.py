"""Cells that a planner has hidden or struck out, and may believe to be gone."""

from collections.abc import Sequence

from bucketwheel.client.files.errors import Findings, listing
from bucketwheel.client.files.tables.cells import Sheet, column_letter
from bucketwheel.client.files.tables.records import Record


def name_hidden_and_struck(sheet: Sheet, records: Sequence[Record], findings: Findings) -> None:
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
