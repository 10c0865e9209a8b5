"""Turns the rows of the two lists into tasks."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from bucketwheel.client.defaults import pass_time, rails_of, reclaimers_of
from bucketwheel.client.files.edited_lists.rows import ListRow
from bucketwheel.client.files.errors import CellError, Findings, at, listing, quote, suggestion
from bucketwheel.client.files.value.names import gist
from bucketwheel.client.timetable import figure
from bucketwheel.v1.instance_pb2 import Instance, Stockpile
from bucketwheel.v1.schedule_pb2 import Task

_SAME_METRE = 1e-3


class Tasks:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._piles = {pile.id: pile for pile in instance.stockpiles}
        self._machines = {machine.id: machine for machine in reclaimers_of(instance)}
        self._ids = {
            "id": _Ids("stockpile", self._piles),
            "reclaimer": _Ids("reclaimer", self._machines),
            "pad": _Ids("pad", (pad for rail in rails_of(instance) for pad in rail.pads)),
        }
        self._rows: dict[str, int] = {}
        self._on_time: set[str] = set()
        self.tasks: dict[str, Task] = {}
        self.planned_ends: dict[str, float] = {}

    def add_pass(self, row: ListRow) -> None:
        pile = self._piles[self._id(row, "id")]
        self._refuse_repeat(row, pile)
        task = Task(stockpile=pile.id, reclaimer=self._id(row, "reclaimer"))
        minutes = pass_time(self._instance, pile, self._machines[task.reclaimer])
        if (start := row.times.start(minutes)) is not None:
            task.start_time = start
        if row.times.planned:
            self.planned_ends[pile.id] = row.times.planned[1]
            if start == row.times.planned[0]:
                self._on_time.add(pile.id)
        if "leftward" in row.values:
            task.leftward = row.values["leftward"]
        elif "leftward" not in row.record.slots and {"start", "end"} <= row.values.keys():
            task.leftward = row.values["end"] < row.values["start"]
        if not pile.HasField("start"):
            self._place(row, pile, task)
        elif not self._agrees(row, pile.pad, pile.start, pile.length):
            self._ignore_place(row, pile, "the yard")
        if "stack_start" in row.values:
            task.stack_start = row.values["stack_start"]
        self.tasks[pile.id] = task

    def add_stacking(self, row: ListRow) -> None:
        """The work list has its start too. Here it counts only if it was changed or cleared."""
        pile = self._piles[self._id(row, "id")]
        if not pile.HasField("stack_time"):
            raise row.record.fault("id", f"the yard gives {quote(pile.id)} no stack time")
        if (task := self.tasks.get(pile.id)) is None:
            return
        start, planned = row.times.start(pile.stack_time), row.times.planned
        if start is None:
            task.ClearField("stack_start")
        elif not (planned and start == planned[0] and task.HasField("stack_start")):
            task.stack_start = start
        place = pile if pile.HasField("start") else task
        if not self._agrees(row, place.pad, place.start, pile.length):
            self._ignore_place(row, pile, "the work list")

    def warn_of_order(self, findings: Findings) -> None:
        """Rows may have been sorted for reading, so their order cannot overrule their times."""
        rows = [
            self._rows[later.stockpile]
            for earlier, later in pairwise(self.tasks.values())
            if earlier.reclaimer == later.reclaimer
            and {earlier.stockpile, later.stockpile} <= self._on_time
            and later.start_time < earlier.start_time
        ]
        if rows:
            findings.warn(
                f"rows {listing(rows)} start before the row above them, and the times count; "
                "to have a machine's rows timed in the order listed, clear their starts"
            )

    def _id(self, row: ListRow, field: str) -> str:
        if field not in row.values:
            missing = {"id": "stockpile", "reclaimer": "machine"}.get(field, field)
            raise row.record.fault(field, f"the row needs a {missing}")
        with at(row.record.place(field)):
            return self._ids[field].find(row.values[field])

    def _refuse_repeat(self, row: ListRow, pile: Stockpile) -> None:
        first = self._rows.setdefault(pile.id, row.record.row.number)
        if first != row.record.row.number:
            hint = "; a plan in pieces is read only as JSON" if self._instance.preemptive else ""
            raise row.record.fault("id", f"{quote(pile.id)} is in row {first} as well{hint}")

    def _place(self, row: ListRow, pile: Stockpile, task: Task) -> None:
        task.pad = pile.pad if pile.pad and "pad" not in row.values else self._id(row, "pad")
        ends = {side: float(row.values[side]) for side in ("start", "end") if side in row.values}
        if len(ends) == 2:
            if abs((length := abs(ends["end"] - ends["start"])) - pile.length) > _SAME_METRE:
                raise row.record.fault(
                    "start",
                    f"From and To are {figure(length)} m apart, but {quote(pile.id)} is "
                    f"{figure(pile.length)} m long; change both, or clear one",
                )
            task.start = min(ends.values())
        elif ends:
            ((side, end),) = ends.items()
            is_right_end = (side == "start") == task.leftward
            task.start = end - pile.length if is_right_end else end
        else:
            raise row.record.fault("start", f"the yard leaves open where {quote(pile.id)} lies")

    def _agrees(self, row: ListRow, pad: str, start: float, length: float) -> bool:
        ends = (float(row.values[side]) for side in ("start", "end") if side in row.values)
        on_pad = "pad" not in row.values or self._id(row, "pad") == pad
        return on_pad and all(
            min(abs(end - start), abs(end - start - length)) < _SAME_METRE for end in ends
        )

    def _ignore_place(self, row: ListRow, pile: Stockpile, source: str) -> None:
        row.findings.warn(
            f"{row.record.place()}: ignored the place of {quote(pile.id)}, "
            f"which lies where {source} says"
        )


class _Ids:
    """Finds the id that a cell means, after a spreadsheet has had its way with it."""

    def __init__(self, what: str, ids: Iterable[str]) -> None:
        self._what, self._ids = what, set(ids)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for id_ in self._ids:
            self._alike[_core(id_)].append(id_)

    def find(self, name: str) -> str:
        for exact in (name, name.removeprefix("'")):  # A CSV has an apostrophe before a formula.
            if exact in self._ids:
                return exact
        if len(alike := self._alike[_core(name)]) == 1:
            return alike[0]
        raise CellError(f"the yard has no {self._what} {quote(name)}{suggestion(name, self._ids)}")


def _core(name: str) -> str:
    """Without case, spaces, leading zeros, and what a cell cannot hold."""
    shown = "".join(each for each in name if each.isprintable() and each != "\ufffd")
    return gist(shown).lstrip("'0")
