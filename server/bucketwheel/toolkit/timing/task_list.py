"""A list of passes that is built from tasks, whose open choices it makes."""

import math
from collections.abc import Iterable

from bucketwheel.core import Instance, Task
from bucketwheel.toolkit.timing.lanes import Lanes
from bucketwheel.toolkit.timing.openings import place
from bucketwheel.toolkit.timing.pass_list import PassList, Undo
from bucketwheel.toolkit.timing.port import Port
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.stacking import first_awaited, next_awaited
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard

_PATIENCE = 40
_LEAD = 0.5
"""Stacking on an open place begins this share of its duration sooner than it must."""


class TaskList(PassList):
    def __init__(
        self,
        instance: Instance,
        yard: Yard,
        tasks: Iterable[Task],
        lanes: Lanes = Lanes(),  # noqa: B008
        kind: type[Job] = Job,
    ) -> None:
        """A vessel with no berth or shiploader in its tasks or `lanes` takes what suits it."""
        super().__init__(instance, yard, slips=False, patience=_PATIENCE, kind=kind)
        machines = {machine.id: number for number, machine in enumerate(instance.reclaimers)}
        self._pads: dict[str | None, int] = {pad: n for n, pad in enumerate(instance.pads)}
        self.tasks = {instance.operations.of(task).number: task for task in tasks}
        self.open_places: set[int] = set()
        for number, task in self.tasks.items():
            job, pile = self.jobs[number], yard.piles[number]
            job.machine, job.rightward = machines[task.reclaimer], bool(task.rightward)
            job.not_before, job.stack_floor = task.start_time or 0.0, task.stack_start or 0.0
            if lanes.berths and pile.vessel != NONE:
                job.wished_berth = lanes.berths[pile.vessel]
            if not pile.is_given and pile.holds_ground:
                self._put(number, task)
        if not self.port and any(task.sail_time is not None for task in self.tasks.values()):
            self.port = Port(instance, yard, self.plan, self.cursor)
        if self.port:
            self._brief(self.port, lanes)

    def _put(self, number: int, task: Task) -> None:
        job, pile = self.jobs[number], self.yard.piles[number]
        job.pad = self._pads.get(task.pad, NONE) if pile.pad == NONE else pile.pad
        job.low = task.start or 0.0
        is_open = job.pad == NONE or task.start is None
        (self.open_places.add if is_open else self.open_places.discard)(number)

    def _brief(self, port: Port, lanes: Lanes) -> None:
        """On what the tasks say of vessels, and of places that only a delivery gives."""
        quay, operations = port.quay, self.instance.operations
        berths = {berth.id: number for number, berth in enumerate(self.instance.quay)}
        quay.wished_berths.update(enumerate(lanes.berths))
        quay.wished_shiploaders.update(enumerate(lanes.shiploaders))
        for number, task in self.tasks.items():
            vessel = self.yard.piles[number].vessel
            if vessel != NONE and task.berth in berths:
                quay.wished_berths[vessel] = berths[task.berth]
            if vessel != NONE and task.sail_time is not None:
                quay.not_before[vessel] = task.sail_time
            if task.delivery and task.start is not None and operations[number].pile.start is None:
                whole = operations.whole(operations[number].pile).number
                if whole in self.open_places:
                    self._put(whole, task)

    def add(self, number: int, rightward: bool | None) -> Undo | None:
        """List a task, late or not. With no direction, it runs from the nearer end."""
        job, pile = self.jobs[number], self.yard.piles[number]
        in_turn = not self.yard.fixed_order or number == len(self)
        is_next = pile.previous == NONE or self.jobs[pile.previous].rank < len(self)
        if not (in_turn and is_next and self._find_ground(number)):
            return None
        if self.port:
            self.port.stock.take_place(self.instance.operations[number])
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
        if yard.piles[number].is_delivery:
            return self._find_ground_for_delivery(number)
        while awaited != NONE:
            pile, job = yard.piles[awaited], self.jobs[awaited]
            if awaited in self.open_places and not pile.is_delivered:
                wanted = max(idle, pile.release, self.jobs[number].not_before)
                if self.tasks[awaited].stack_start is None:
                    job.stack_floor = wanted - (1 + _LEAD) * pile.stack_time
                if not place(self, awaited, wanted, math.inf, job.machine):
                    return False
            elif (
                awaited != number
                and pile.holds_ground
                and not (pile.is_standing or pile.is_delivered)
            ):
                self.placed_at[awaited] = len(self)
            awaited = next_awaited(yard, awaited)
        return True

    def _find_ground_for_delivery(self, number: int) -> bool:
        one = self.instance.operations[number]
        if one.pile.dedicated or one.pile.stock or one.delivery is not one.pile.deliveries[0]:
            return True
        whole = self.instance.operations.whole(one.pile).number
        self.placed_at[whole] = len(self)
        wanted, machine = self.yard.piles[whole].release, self.jobs[whole].machine
        if whole not in self.open_places:
            return True
        trains = [each.number for each in self.instance.operations.deliveries(one.pile)]
        return place(self, whole, wanted, math.inf, machine, [n for n in trains if n in self.tasks])
