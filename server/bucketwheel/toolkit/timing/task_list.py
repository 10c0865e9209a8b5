"""A list of passes that is built from tasks, whose open choices it makes."""

import math
from collections.abc import Iterable, Sequence

from bucketwheel.core import Instance, Task
from bucketwheel.toolkit.timing.openings import place
from bucketwheel.toolkit.timing.pass_list import PassList, Undo
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.stacking import first_awaited, next_awaited
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard, pad_names

_PATIENCE = 40
_LEAD = 0.5
"""Stacking on an open place begins this share of its duration sooner than it must."""


class TaskList(PassList):
    def __init__(
        self,
        instance: Instance,
        yard: Yard,
        tasks: Iterable[Task],
        berths: Sequence[int] = (),
        kind: type[Job] = Job,
    ) -> None:
        """`berths` has one for each vessel, or else each takes the one that suits it."""
        super().__init__(instance, yard, slips=False, patience=_PATIENCE, kind=kind)
        numbers = {pile.id: number for number, pile in enumerate(instance.stockpiles)}
        machines = {machine.id: number for number, machine in enumerate(instance.reclaimers)}
        pads: dict[str | None, int] = {pad: n for n, pad in enumerate(pad_names(instance))}
        self.tasks = {numbers[task.stockpile]: task for task in tasks}
        self.open_places = set()
        for number, task in self.tasks.items():
            job, pile = self.jobs[number], yard.piles[number]
            job.machine, job.rightward = machines[task.reclaimer], bool(task.rightward)
            job.not_before, job.stack_floor = task.start_time or 0.0, task.stack_start or 0.0
            job.wished_berth = berths[pile.vessel] if berths and pile.vessel != NONE else NONE
            if not pile.is_given:
                job.pad = pads.get(task.pad, NONE) if pile.pad == NONE else pile.pad
                job.low = task.start or 0.0
                if job.pad == NONE or task.start is None:
                    self.open_places.add(number)

    def add(self, number: int, rightward: bool | None) -> Undo | None:
        """List a task, late or not. With no direction, it runs from the nearer end."""
        job, pile = self.jobs[number], self.yard.piles[number]
        in_turn = not self.yard.fixed_order or number == len(self)
        is_next = pile.previous == NONE or self.jobs[pile.previous].rank < len(self)
        if not (in_turn and is_next and self._find_ground(number)):
            return None
        nearer = self.free_at(job.machine)[1] <= job.low + pile.length / 2
        job.rightward = nearer if rightward is None else rightward
        return self.append(number, on_time=False)

    def add_all(self) -> bool:
        """List the tasks in their order, up to the first that cannot be."""
        return all(self.add(number, task.rightward) for number, task in self.tasks.items())

    def _find_ground(self, number: int) -> bool:
        yard, idle = self.yard, self.free_at(self.jobs[number].machine)[0]
        awaited = first_awaited(yard, number) if self.open_places else NONE
        self.forget_places()
        while awaited != NONE:
            pile, job = yard.piles[awaited], self.jobs[awaited]
            if awaited in self.open_places:
                wanted = max(idle, pile.release, self.jobs[number].not_before)
                if self.tasks[awaited].stack_start is None:
                    job.stack_floor = wanted - (1 + _LEAD) * pile.stack_time
                if not place(self, awaited, wanted, math.inf, job.machine):
                    return False
            elif awaited != number and not pile.is_standing:
                self.placed_at[awaited] = len(self)
            awaited = next_awaited(yard, awaited)
        return True
