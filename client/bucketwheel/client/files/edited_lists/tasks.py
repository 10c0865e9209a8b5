"""Turns the rows of the two lists into tasks."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.client.cargo import PassKey, carriers
from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.files.edited_lists.passes import Pass, Passes
from bucketwheel.client.files.edited_lists.places import check_place, place, place_by_stacking
from bucketwheel.client.files.edited_lists.rows import ListRow
from bucketwheel.client.files.edited_lists.sailings import berth_of, refuse_quay, sailing_of
from bucketwheel.client.files.errors import Findings, listing, quote
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Task

_SAME_MINUTE = 1e-3


class _Listed(NamedTuple):
    row: ListRow
    task: Task
    on_time: bool  # It starts as it was written,
    unmoved: bool  # and ends so too.


class Tasks:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._passes = instance, Passes(instance)
        self._machines = {machine.id: machine for machine in reclaimers_of(instance)}
        self._listed: dict[PassKey, _Listed] = {}

    @property
    def tasks(self) -> list[Task]:
        return [each.task for each in self._listed.values()]

    @property
    def planned_ends(self) -> dict[PassKey, float]:
        vessels, ends = carriers(self._instance), dict[PassKey, float]()
        for key, (row, *_) in self._listed.items():
            if row.times.planned:
                ends[key] = row.times.planned[1]
            if key in vessels and "planned_sailing" in row.values:
                ends["sailing", vessels[key]] = float(row.values["planned_sailing"])
        return ends

    @property
    def lead(self) -> float:
        """By how much the list's minute 0 is later than the yard's, if all its rows agree."""
        leads = [each.row.times.lead for each in self._listed.values()]
        known = [lead for lead in leads if lead is not None]
        is_agreed = len(known) == len(leads) > 0 and max(known) - min(known) <= 1 < abs(known[0])
        is_one_edit = len(leads) == 1 and len(self._instance.stockpiles) == 1
        return known[0] if is_agreed and not is_one_edit else 0.0

    def add_passes(self, rows: Iterable[ListRow], findings: Findings) -> None:
        for row in rows:
            with findings.gathering():
                self._add_pass(row)
        self._place_stockpiles(findings)
        self._add_sailings(findings)
        findings.raise_faults()
        self._warn_of_order(findings)

    def add_stackings(self, rows: Iterable[ListRow], findings: Findings) -> None:
        for row in rows:
            with findings.gathering():
                self._add_stacking(row)

    def _add_pass(self, row: ListRow) -> None:
        one = self._passes.of(row, self._listed)
        self._refuse_repeat(row, one)
        task = Task(stockpile=one.pile.id, reclaimer=row.id("reclaimer"))
        if one.load is not None:
            setattr(task, one.field, one.load.id)
        minutes = one.minutes(self._instance, self._machines[task.reclaimer])
        if (start := row.times.start(minutes)) is not None:
            task.start_time = start
        for remark in row.times.remarks(start, minutes):
            row.findings.warn(remark)
        if "leftward" in row.values:
            task.leftward = row.values["leftward"]
        elif "leftward" not in row.record.slots and {"start", "end"} <= row.values.keys():
            task.leftward = row.values["end"] < row.values["start"]
        is_rest = one.load is not None and one.load.fixed_pass.HasField("start_position")
        if one.pile.HasField("start") and not is_rest:
            check_place(row, one.pile)
        if "stack_start" in row.values:
            task.stack_start = row.values["stack_start"]
        began, ended = row.times.planned or (None, 0.0)
        on_time = start is not None and start == began
        unmoved = on_time and abs(task.start_time + minutes - ended) < _SAME_MINUTE
        self._listed[one.key] = _Listed(row, task, on_time, unmoved)

    def _refuse_repeat(self, row: ListRow, one: Pass) -> None:
        if first := self._listed.get(one.key):
            name, number = quote((one.load or one.pile).id), first.row.record.row.number
            hint = "; a plan in pieces is read only as JSON" if self._instance.preemptive else ""
            if one.load is None and one.pile.deliveries:
                hint = "; a row that stacks it needs its Train"
            raise row.record.fault(one.field, f"{name} is in row {number} as well{hint}")

    def _place_stockpiles(self, findings: Findings) -> None:
        by_pile = defaultdict(list)
        for each in self._listed.values():
            by_pile[each.task.stockpile].append((each.row, each.task))
        for name, rows in by_pile.items():
            if not (pile := self._passes.piles[name]).HasField("start"):
                with findings.gathering():
                    place(pile, rows)

    def _add_sailings(self, findings: Findings) -> None:
        vessels, cargoes = carriers(self._instance), defaultdict(list)
        for key, each in self._listed.items():
            if key in vessels:
                cargoes[vessels[key]].append(each)
                continue
            with findings.gathering():
                refuse_quay(each.row)
        for cargo in cargoes.values():
            with findings.gathering():
                rows, task = [each.row for each in cargo], cargo[0].task
                task.berth = berth_of(rows)
                moved = not all(each.unmoved for each in cargo)
                if (sailing := sailing_of(rows, moved=moved)) is not None:
                    task.sail_time = sailing

    def _warn_of_order(self, findings: Findings) -> None:
        """Rows may have been sorted for reading, so their order cannot overrule their times."""
        rows = [
            later.row.record.row.number
            for earlier, later in pairwise(self._listed.values())
            if earlier.task.reclaimer == later.task.reclaimer
            and earlier.on_time
            and later.on_time
            and later.task.start_time < earlier.task.start_time
        ]
        if rows:
            findings.warn(
                f"rows {listing(rows)} start before the row above them, and the times count; "
                "to have a machine's rows timed in the order listed, clear their starts"
            )

    def _add_stacking(self, row: ListRow) -> None:
        """The work list has its start too. Here it counts only if it was changed or cleared."""
        pile = self._passes.piles[row.id("id")]
        if not pile.HasField("stack_time"):
            raise row.record.fault("id", f"the yard gives {quote(pile.id)} no stack time")
        if pile.id not in self._listed:
            return
        task = self._listed[pile.id].task
        start, planned = row.times.start(pile.stack_time), row.times.planned
        for remark in row.times.remarks(start, pile.stack_time):
            row.findings.warn(remark)
        if start is None:
            task.ClearField("stack_start")
        elif not (planned and start == planned[0] and task.HasField("stack_start")):
            task.stack_start = start
        if pile.HasField("start"):
            check_place(row, pile)
        else:
            place_by_stacking(row, pile, task)
