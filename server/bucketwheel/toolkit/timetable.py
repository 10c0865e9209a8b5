"""Times a list of passes under every rule, in plain Python."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Pass, Placement, Stacking, Task
from bucketwheel.toolkit.timing.draws import book_stacking, earliest_stacking
from bucketwheel.toolkit.timing.duties import can_keep_duties
from bucketwheel.toolkit.timing.openings import openings
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.state import Cursor, Plan, cursor_of
from bucketwheel.toolkit.timing.tables import array_of
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.tasks import Draft, berths_of, draft_of, tasks_of
from bucketwheel.toolkit.timing.yard import Yard, pad_names, yard_of


class Timetable:
    """Each pass starts as early as the rules and those listed before it allow."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._yard = instance, yard_of(instance)
        self._numbers = {pile.id: number for number, pile in enumerate(instance.stockpiles)}
        self._is_sound = can_keep_duties(instance, self._yard)
        self._list = TaskList(instance, self._yard, ())

    def time(self, tasks: Sequence[Task]) -> float:
        """The objective of this list, or infinity unless it is complete and keeps every rule.

        A task's `start_time` and `stack_start` are the earliest that it may have. An open direction
        is from the nearer end, and an open place is on the ground that is free first.
        """
        return self._time(self._yard, tasks, [])

    def retime(self, passes: Sequence[Pass], stackings: Iterable[Stacking] = ()) -> float:
        """Like `time`, for a pass over each stockpile whose times only show the order.

        They may come from a rounded or relaxed model. If some schedule makes the same choices, and
        takes machines, berths, ground and feeds in the same order, none such is better than this.
        """
        tasks, berths = (
            tasks_of(self._instance, passes, stackings),
            berths_of(self._instance, passes),
        )
        if any(pile.draw and pile.stacks for pile in self._yard.piles):
            tasks = self._fed_in_order(tasks, berths)
        return self._time(self._yard, tasks, berths)

    @property
    def is_complete(self) -> bool:
        """Every stockpile has its times, even if some are too late."""
        return len(self._list) == len(self._yard.piles)

    def draft(self) -> Draft:
        """Of a complete list."""
        return draft_of(self._list)

    def tasks(self) -> list[Task]:
        """The list as far as it is timed, with the directions, places and stackings filled in."""
        pads, machines, tasks = pad_names(self._instance), self._instance.reclaimers, []
        for number in self._list.plan.order[: len(self._list)]:
            job, pile = self._list.jobs[number], self._instance.stockpiles[number]
            stack_start = job.stack_start if self._yard.piles[number].stacks else None
            choices = job.rightward, pads[job.pad], job.low, stack_start
            tasks.append(Task(pile.id, machines[job.machine].id, None, *choices))
        return tasks

    def free_ground(self, stockpile: str, since: float = 0.0) -> list[tuple[Placement, float]]:
        """After the tasks timed so far: on each pad, the first places that are free, and when."""
        found = openings(self._list, self._numbers[stockpile], since, math.inf)
        pads = pad_names(self._instance)
        return sorted({(Placement(stockpile, pads[o.pad], o.low), o.free) for o in found})

    def _time(self, yard: Yard, tasks: Sequence[Task], berths: Sequence[int]) -> float:
        self._list = passes = TaskList(self._instance, yard, tasks, berths)
        if not passes.add_all():
            return math.inf
        is_feasible = self._is_sound and self.is_complete and not passes.overdue()
        return passes.objective() if is_feasible else math.inf

    def _fed_in_order(self, tasks: list[Task], berths: Sequence[int]) -> list[Task]:
        """Stackings take the feeds in their own order, which need not be that of the passes."""
        yard = self._yard
        unfed = yard._replace(piles=[replace(pile, draw=0.0) for pile in yard.piles])
        in_order = sorted(tasks, key=lambda task: task.stack_start or 0.0)
        numbers = [self._numbers[task.stockpile] for task in in_order]
        for _ in tasks:
            self._time(unfed, tasks, berths)
            if not self.is_complete:
                break
            draws, jobs, starts = cursor_of(self._instance, yard).draws, self._list.jobs, {}
            for number in (number for number in numbers if not yard.piles[number].stacks):
                # A fixed stacking cannot give way, and the stream that it takes is known by now.
                book_stacking(yard, draws, number, jobs[number].pad, jobs[number].stack_start)
            for number in (number for number in numbers if yard.piles[number].stacks):
                job = jobs[number]
                starts[number] = earliest_stacking(yard, draws, number, job.pad, job.stack_start)
                if starts[number] < math.inf:
                    book_stacking(yard, draws, number, job.pad, starts[number])
            tasks = [replace(t, stack_start=starts.get(self._numbers[t.stockpile])) for t in tasks]
            if all(start == jobs[number].stack_start for number, start in starts.items()):
                break
        return tasks


def compiled_tables(
    instance: Instance, yard: Yard, tasks: Sequence[Task], kind: type[Job] = Job
) -> tuple[Plan, Cursor]:
    """An untimed list with every choice made, and a cursor at its head, as arrays.

    `yard` is `yard_of(instance)`, before `as_arrays`. A search with fields of its own derives
    their `kind` from `Job`.
    """
    listing = TaskList(instance, yard, tasks, kind=kind)
    for rank, number in enumerate(listing.tasks):
        listing.jobs[number].rank = rank
    plan = Plan(array_of(kind, listing.jobs), array_of(int, list(listing.tasks)))
    return plan, listing.cursor.as_arrays()
