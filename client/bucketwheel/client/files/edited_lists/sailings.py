"""A vessel's berth and sailing, from the rows that load it."""

from collections.abc import Sequence
from typing import TypeVar

from bucketwheel.client.files.edited_lists.rows import ListRow

Value = TypeVar("Value")


def berth_of(rows: Sequence[ListRow]) -> str:
    """A berth that was changed or cleared in one row counts for them all."""
    changed = [row for row in rows if row.values.get("berth") != row.values.get("planned_berth")]
    named = [(row, row.id("berth")) for row in changed or rows if "berth" in row.values]
    return _agreed(named, "berth") or ""


def sailing_of(rows: Sequence[ListRow], *, moved: bool) -> float | None:
    """One that stands as it was written follows the vessel's passes, if those have `moved`."""
    times = [(row, time) for row in rows if (time := row.sailing.start(0)) is not None]
    changed = [(row, time) for row, time in times if not _is_as_planned(row, time)]
    return _agreed(changed or ([] if moved else times), "sailing")


def refuse_quay(row: ListRow) -> None:
    """For a row that loads no vessel."""
    if "berth" in row.values or row.sailing.start(0) is not None:
        raise row.record.fault("berth", "this row loads no vessel, so it has no berth or sailing")


def _is_as_planned(row: ListRow, time: float) -> bool:
    return "planned_sailing" in row.values and float(row.values["planned_sailing"]) == time


def _agreed(said: Sequence[tuple[ListRow, Value]], field: str) -> Value | None:
    for row, value in said:
        if value != said[0][1]:
            cause = f"this and row {said[0][0].record.row.number} give one vessel two {field}s"
            raise row.record.fault(field, f"{cause}; clear one")
    return said[0][1] if said else None
