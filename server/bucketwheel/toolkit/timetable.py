"""Times a list of passes under every rule, in plain Python."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Pass, Placement, Sailing, Stacking, Task
from bucketwheel.toolkit.timing.duties import can_keep_duties
from bucketwheel.toolkit.timing.lanes import Lanes, lanes_of
from bucketwheel.toolkit.timing.openings import openings
from bucketwheel.toolkit.timing.orders import closed_up, in_their_order
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.state import Cursor, Plan
from bucketwheel.toolkit.timing.tables import NONE, array_of
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.tasks import Draft, draft_of, tasks_of
from bucketwheel.toolkit.timing.yard import Yard, yard_of


class Timetable:
    """Each pass starts as early as the rules and those listed before it allow."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._yard = instance, yard_of(instance)
        self._is_sound = can_keep_duties(instance, self._yard)
        self._list = TaskList(instance, self._yard, ())

    def time(self, tasks: Sequence[Task]) -> float:
        """The objective of this list, or infinity unless it is complete and keeps every rule.

        A task's times are the earliest that it may have. An open direction is from the nearer end,
        an open place is on the ground that is free first, and an open berth is the first that fits.
        """
        return self._time(tasks, Lanes())

    def retime(
        self,
        passes: Sequence[Pass],
        stackings: Iterable[Stacking] = (),
        sailings: Sequence[Sailing] = (),
    ) -> float:
        """Like `time`, for a plan whose times only show the order.

        They may come from a rounded or relaxed model. If some schedule makes the same choices, and
        takes machines, berths, ground and feeds in the same order, none such is better than this.
        Under the port's rules, that holds for schedules that are no earlier than the plan,
        once its sailings have been brought forward as far as their order allows.
        """
        instance, yard = self._instance, self._yard
        sailings = closed_up(instance, passes, sailings)
        tasks = tasks_of(instance, passes, stackings, sailings)
        lanes = lanes_of(instance, passes, sailings)
        if not self._list.port:
            is_fed = any(pile.draw and pile.stacks for pile in yard.piles)
            return self._time(
                in_their_order(instance, yard, tasks, lanes) if is_fed else tasks, lanes
            )
        # Trains and sailings that start afresh may change places, for better or for worse.
        afresh, listed = self._time(tasks, lanes), self._list
        timed = _with_times(instance, tasks, passes, sailings)
        if (kept := self._time(in_their_order(instance, yard, timed, lanes), lanes)) < afresh:
            return kept
        self._list = listed
        return afresh

    @property
    def is_complete(self) -> bool:
        """Every pass has its times, even if some are too late."""
        return len(self._list) == len(self._yard.piles)

    def draft(self) -> Draft:
        """Of a complete list."""
        return draft_of(self._list)

    def tasks(self) -> list[Task]:
        """The list as far as it is timed, with the directions, places and stackings filled in."""
        instance, tasks = self._instance, []
        for number in self._list.plan.order[: len(self._list)]:
            job, pile = self._list.jobs[number], self._yard.piles[number]
            stack_start = job.stack_start if pile.stacks and not pile.is_delivered else None
            berth = instance.quay[job.berth].id if instance.quay and pile.vessel != NONE else None
            tasks.append(
                replace(
                    self._list.tasks[number],
                    start_time=None,
                    rightward=job.rightward,
                    pad=instance.pads[job.pad],
                    start=job.low,
                    stack_start=stack_start,
                    berth=berth,
                    sail_time=None,
                )
            )
        return tasks

    def free_ground(self, stockpile: str, since: float = 0.0) -> list[tuple[Placement, float]]:
        """After the tasks timed so far: on each pad, the first places that are free, and when."""
        instance = self._instance
        number = instance.operations.whole(instance.stockpile_by_id[stockpile]).number
        found = openings(self._list, number, since, math.inf)
        return sorted({(Placement(stockpile, instance.pads[o.pad], o.low), o.free) for o in found})

    def _time(self, tasks: Sequence[Task], lanes: Lanes) -> float:
        self._list = passes = TaskList(self._instance, self._yard, tasks, lanes)
        if not passes.add_all():
            return math.inf
        is_feasible = self._is_sound and self.is_complete and not passes.overdue()
        return passes.objective() if is_feasible else math.inf


def _with_times(
    instance: Instance, tasks: Iterable[Task], passes: Iterable[Pass], sailings: Iterable[Sailing]
) -> list[Task]:
    operations, times = instance.operations, {vessel: time for vessel, _, time in sailings}
    made = {operations.of(one): one for one in passes}
    lasts = ((vessel.id, operations.cargo(vessel)[-1]) for vessel in instance.vessels)
    sails = {last: times.get(vessel) or made[last].end_time for vessel, last in lasts}
    return [
        replace(task, start_time=made[one].start_time, sail_time=sails.get(one))
        for task in tasks
        for one in [operations.of(task)]
    ]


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
