"""A list of passes that is built, and taken back, one pass at a time in plain Python."""

import math
from typing import NamedTuple

from bucketwheel.core import Instance
from bucketwheel.core.features import has_port_rules
from bucketwheel.toolkit.timing.cursor import seek
from bucketwheel.toolkit.timing.port import Floors, Port
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.state import cursor_of, plan_of
from bucketwheel.toolkit.timing.steps import step
from bucketwheel.toolkit.timing.yard import Yard

UNLISTED = Job().rank
_REMEMBERED = 64
"""A search takes back no more passes than this."""


class Undo(NamedTuple):
    size: int
    retimed_from: int
    floors: Floors


class PassList:
    def __init__(
        self, instance: Instance, yard: Yard, *, slips: bool, patience: int, kind: type[Job] = Job
    ) -> None:
        self.instance, self.yard = instance, yard
        self.plan, self.cursor = plan_of(yard, kind), cursor_of(instance, yard, slips=slips)
        self.jobs: list[Job] = self.plan.jobs
        self.progress = self.cursor.progress[0]
        self.progress.patience = patience
        self.port = (
            Port(instance, yard, self.plan, self.cursor) if has_port_rules(instance) else None
        )
        self.placed_at: dict[int, int] = {}
        """The rank at which ground was found for each stockpile that may still be unlisted."""

    def __len__(self) -> int:
        return int(self.progress.rank)

    def append(self, number: int, *, on_time: bool) -> Undo | None:
        """List a job whose choices are made, or else change nothing."""
        yard, plan, progress, job = self.yard, self.plan, self.progress, self.jobs[number]
        size = lowest = job.rank = progress.rank
        plan.order[size], progress.frontier, progress.jumped = number, size - 1, False
        progress.pushes_left = 12 * progress.patience
        floors: Floors = []
        is_possible, may_go_back = True, yard.vessels or yard.claims or self.port
        while is_possible and progress.rank <= size:
            if may_go_back:
                self._note_floors(plan.order[progress.rank], floors)
            is_possible = self.port.step(floors) if self.port else step(yard, plan, self.cursor)
            if progress.rank < lowest:
                lowest = progress.rank
        undo = Undo(size, lowest, floors)
        if is_possible and not (on_time and self._is_overdue(lowest)):
            return undo
        self.take_back(undo)
        job.rank = UNLISTED
        return None

    def take_back(self, undo: Undo) -> None:
        """The last append that still stands."""
        seek(self.yard, self.plan, self.cursor, undo.retimed_from)
        self.jobs[self.plan.order[undo.size]].rank = UNLISTED
        for job, floor, stack_floor in reversed(undo.floors):
            job.floor, job.stack_floor = floor, stack_floor
        self.progress.pushes_left = 0
        if self.port:
            self.port.rewind()
        while self.progress.rank < undo.size and self._step():
            pass

    def _step(self) -> bool:
        return self.port.step([]) if self.port else step(self.yard, self.plan, self.cursor)

    def _note_floors(self, number: int, floors: Floors) -> None:
        previous = self.yard.piles[number].previous
        for job in (self.jobs[number], self.jobs[number if previous < 0 else previous]):
            floors.append((job, job.floor, job.stack_floor))

    def _is_overdue(self, first: int) -> bool:
        jobs, order = self.jobs, self.plan.order
        if first + 1 == self.progress.rank:
            return bool(jobs[order[first]].overdue)
        return any(jobs[number].overdue for number in order[first : self.progress.rank])

    def forget_places(self) -> None:
        """Of stockpiles that were placed for this rank or later, or have long been listed."""
        size, jobs = len(self), self.jobs
        self.placed_at = {
            number: rank
            for number, rank in self.placed_at.items()
            if rank < size and jobs[number].rank > size - _REMEMBERED
        }

    def free_at(self, machine: int) -> tuple[float, float]:
        """When and where a machine ends its last pass."""
        job = self.jobs[self.cursor.latest[machine]]
        return job.end, job.target

    def overdue(self) -> float:
        return sum(job.overdue for job in self.jobs)

    def objective(self) -> float:
        """Of a complete list, whether or not it is on time."""
        if self.yard.minimises_delay:
            return math.fsum(job.delay for job in self.jobs)
        pace = 0.0 if self.yard.open_end else 1 / self.yard.speed
        lasts = zip(self.yard.machines, (self.jobs[n] for n in self.cursor.latest), strict=True)
        return float(
            max(max(m.idle_finish, job.end + abs(job.target - m.home) * pace) for m, job in lasts)
        )
