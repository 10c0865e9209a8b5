"""Times a pass under the rules of the port, around `steps.step`, which keeps all the others."""

import math

from bucketwheel.core import Instance, Operation
from bucketwheel.toolkit.timing.cursor import seek
from bucketwheel.toolkit.timing.passes import may_take, start_pass
from bucketwheel.toolkit.timing.quay import Quay
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.state import Cursor, Plan
from bucketwheel.toolkit.timing.steps import step
from bucketwheel.toolkit.timing.stock import Stock
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard

Floors = list[tuple[Job, float, float]]
"""Jobs, each with its floor and its stack floor before they were raised."""


class Port:
    def __init__(self, instance: Instance, yard: Yard, plan: Plan, cursor: Cursor) -> None:
        self.operations, self.yard, self.plan, self.cursor = instance.operations, yard, plan, cursor
        self.progress = cursor.progress[0]
        self.quay = Quay(instance, yard, plan.jobs, cursor)
        self.stock = Stock(instance, yard, plan.jobs, cursor)
        self._entered: list[Operation] = []
        """The passes that the stock and the quay know of, by rank."""

    def step(self, floors: Floors) -> bool:
        """As `steps.step`. A floor that it raises is noted."""
        rank = self.progress.rank
        one = self.operations[self.plan.order[rank]]
        job, pile = self.plan.jobs[one.number], self.yard.piles[one.number]
        if rank > self.progress.frontier:
            job.floor = 0.0
        wished, job.not_before = job.not_before, self._ready(one, job)
        is_possible = job.not_before < math.inf and step(self.yard, self.plan, self.cursor)
        job.not_before = wished
        if self.progress.rank > rank:
            self._entered.append(one)
            self.stock.enter(one)
            setback = self.stock.setback(one)
            if pile.vessel != NONE:
                is_last = pile.next == NONE
                self.quay.enter(pile.vessel, job, is_last=is_last)
                setback = setback or (self.quay.setback(pile.vessel) if is_last else None)
            if setback:
                self._put_off(job, *setback, floors)
        self.rewind()
        return is_possible

    def rewind(self) -> None:
        """Follow the cursor back."""
        while len(self._entered) > self.progress.rank:
            one = self._entered.pop()
            self.stock.leave(one)
            if (pile := self.yard.piles[one.number]).vessel != NONE:
                self.quay.leave(pile.vessel, is_last=pile.next == NONE)

    def _ready(self, one: Operation, job: Job) -> float:
        yard, pile = self.yard, self.yard.piles[one.number]
        self.stock.take_place(one)
        ready = max(job.not_before, self.stock.ready(one))
        if ready == math.inf or not may_take(yard, one.number, job.machine, job.pad, job.low):
            return math.inf
        if pile.vessel != NONE and pile.previous == NONE:
            wanted = max(ready, pile.release, job.floor, pile.fixed_start)
            return self.quay.admit(pile.vessel, wanted)
        while one.delivery and ready < math.inf:
            start_pass(yard, self.plan.jobs, self.cursor, one.number, ready)
            if (ready := self.stock.fed(one, job.start)) == job.start:
                break
        return ready

    def _put_off(self, job: Job, earlier: Job, floor: float, floors: Floors) -> None:
        pile = self.yard.piles[self.plan.order[earlier.rank]]
        if pile.is_fixed or pile.berth != NONE or self.progress.pushes_left <= 0:
            job.overdue += max(floor - earlier.start, 1e-3)
            return
        floors.append((earlier, earlier.floor, earlier.stack_floor))
        seek(self.yard, self.plan, self.cursor, earlier.rank)
        earlier.floor, self.progress.jumped = floor, True
        self.progress.pushes_left -= 1
