"""Where the rows of a list have their stockpiles."""

from collections.abc import Sequence

from bucketwheel.client.files.edited_lists.rows import ListRow
from bucketwheel.client.files.errors import listing, quote
from bucketwheel.client.timetable import figure
from bucketwheel.v1.instance_pb2 import Stockpile
from bucketwheel.v1.schedule_pb2 import Task

_SAME_METRE = 1e-3


def place(pile: Stockpile, rows: Sequence[tuple[ListRow, Task]]) -> None:
    """Give a stockpile's tasks one place: that of the row which reclaims it, or else a train's."""
    row, task = min(rows, key=lambda each: (not _ends(each[0]), bool(each[1].delivery)))
    pad = pile.pad if pile.pad and "pad" not in row.values else row.id("pad")
    start = _left_end(row, pile, leftward=task.leftward)
    for _, each in rows:
        each.pad, each.start = pad, start
    if others := [x.record.row.number for x, _ in rows if not _agrees(x, pile, task)]:
        row.findings.warn(
            f"{row.record.place()}: {quote(pile.id)} lies where this row says, and its trains go "
            f"there, though rows {listing(others)} give another place"
        )


def place_by_stacking(row: ListRow, pile: Stockpile, task: Task) -> None:
    """Both lists give its place. The one that was changed counts, and else the work list."""
    if _agrees(row, pile, task):
        return
    if {"planned_pad", "planned_from"} <= row.values.keys():
        planned = Task(pad=row.id("planned_pad"), start=row.values["planned_from"])
        if _agrees(row, pile, planned):
            return
        if task.pad == planned.pad and abs(task.start - planned.start) < _SAME_METRE:
            task.pad = row.id("pad") if "pad" in row.values else task.pad
            task.start = _left_end(row, pile, leftward=False) if _ends(row) else task.start
            return
    row.findings.warn(
        f"{row.record.place()}: {quote(pile.id)} lies where the work list says, on pad "
        f"{quote(task.pad)} at {figure(task.start)} m, though this row gives another place"
    )


def check_place(row: ListRow, pile: Stockpile) -> None:
    if not _agrees(row, pile, pile):
        row.findings.warn(
            f"{row.record.place()}: ignored the place of {quote(pile.id)}, "
            "which lies where the yard says"
        )


def _ends(row: ListRow) -> dict[str, float]:
    return {side: float(row.values[side]) for side in ("start", "end") if side in row.values}


def _left_end(row: ListRow, pile: Stockpile, *, leftward: bool) -> float:
    if not (ends := _ends(row)):
        raise row.record.fault("start", f"the yard leaves open where {quote(pile.id)} lies")
    if len(ends) == 1:
        ((side, end),) = ends.items()
        return end - pile.length if (side == "start") == leftward else end
    if abs((length := abs(ends["end"] - ends["start"])) - pile.length) > _SAME_METRE:
        raise row.record.fault(
            "start",
            f"From and To are {figure(length)} m apart, but {quote(pile.id)} is "
            f"{figure(pile.length)} m long; change both, or clear one",
        )
    return min(ends.values())


def _agrees(row: ListRow, pile: Stockpile, where: Stockpile | Task) -> bool:
    left, right = where.start, where.start + pile.length
    return ("pad" not in row.values or row.id("pad") == where.pad) and all(
        min(abs(end - left), abs(end - right)) < _SAME_METRE for end in _ends(row).values()
    )
