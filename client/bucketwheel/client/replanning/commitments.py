"""What a new plan should keep, but can do without if the news leaves no other way."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

from bucketwheel.client.delays import stack_starts
from bucketwheel.client.files.errors import quote
from bucketwheel.client.replanning.concessions import Kind
from bucketwheel.client.replanning.cut import Work
from bucketwheel.client.replanning.stock import TOLERANCE, settle
from bucketwheel.client.timetable import duration, figure, work_list, zoned_clock
from bucketwheel.v1.instance_pb2 import Closure, FixedPass, Instance
from bucketwheel.v1.schedule_pb2 import Placement, Schedule


class Outline:
    """A schedule, indexed for measuring commitments against it."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance = instance
        self.passes = {job.stockpile: job for job in work_list(instance, schedule)}
        self.stack_starts = stack_starts(instance, schedule)
        self.places = {place.stockpile: place for place in schedule.placements}

    def clock(self, minute: float) -> str:
        return zoned_clock(self.instance, minute)

    def is_at(self, place: Placement | None) -> bool:
        if place is None:
            return True
        own = self.places[place.stockpile]
        return own.pad == place.pad and abs(own.start - place.start) <= TOLERANCE


@dataclass(frozen=True, eq=False)
class Commitment(ABC):
    subject: str
    index: int
    """The subject's place among the instance's vessels or stockpiles."""
    kind: ClassVar[Kind]

    @abstractmethod
    def impose(self, instance: Instance, allowance: float) -> None:
        """Put it into an instance that lacks it, eased by so many minutes."""

    @abstractmethod
    def overrun(self, plan: Outline) -> float:
        """The allowance that the plan needs: infinite if it breaks what cannot be eased."""

    @abstractmethod
    def loss(self, plan: Outline) -> str:
        """How a plan that overruns it does so, as a sentence without its full stop."""


@dataclass(frozen=True, eq=False)
class Deadline(Commitment):
    minute: float
    kind = "deadline"

    def impose(self, instance: Instance, allowance: float) -> None:
        instance.vessels[self.index].deadline = self.minute + allowance

    def overrun(self, plan: Outline) -> float:
        last = plan.instance.vessels[self.index].stockpiles[-1]
        return plan.passes[last].end_time - self.minute

    def loss(self, plan: Outline) -> str:
        late = self.overrun(plan)
        return (
            f"Vessel {quote(self.subject)} finishes at {plan.clock(self.minute + late)}, "
            f"{duration(late)} after its deadline of {plan.clock(self.minute)}"
        )


@dataclass(frozen=True, eq=False)
class RunningPause(Commitment):
    resume_by: float
    kind = "pause"

    def impose(self, instance: Instance, allowance: float) -> None:
        instance.vessels[self.index].resume_by = self.resume_by + allowance

    def overrun(self, plan: Outline) -> float:
        first = plan.instance.vessels[self.index].stockpiles[0]
        return plan.passes[first].start_time - self.resume_by

    def loss(self, plan: Outline) -> str:
        late = self.overrun(plan)
        return (
            f"Vessel {quote(self.subject)} pauses {duration(late)} longer than it may: loading "
            f"resumes at {plan.clock(self.resume_by + late)}, not by {plan.clock(self.resume_by)}"
        )


@dataclass(frozen=True, eq=False)
class LongestPause(Commitment):
    minutes: float
    kind = "pause"

    def impose(self, instance: Instance, allowance: float) -> None:
        instance.vessels[self.index].max_pause = self.minutes + allowance

    def overrun(self, plan: Outline) -> float:
        return max((pause for pause, _ in self._pauses(plan)), default=0.0) - self.minutes

    def loss(self, plan: Outline) -> str:
        pauses = " and ".join(
            f"{duration(pause)} before {quote(stockpile)}"
            for pause, stockpile in self._pauses(plan)
            if pause > self.minutes + TOLERANCE
        )
        return (
            f"Vessel {quote(self.subject)} pauses {pauses}, "
            f"past its limit of {duration(self.minutes)}"
        )

    def _pauses(self, plan: Outline) -> list[tuple[float, str]]:
        passes = (plan.passes[id_] for id_ in plan.instance.vessels[self.index].stockpiles)
        return [(b.start_time - a.end_time, b.stockpile) for a, b in pairwise(passes)]


@dataclass(frozen=True, eq=False)
class KeptPass(Commitment):
    """A pass that is under way, frozen, or fixed by the yard."""

    reclaimer: str
    fixed: FixedPass
    place: Placement | None = None
    """Where the stockpile is to lie, if that is still open."""
    under_way: bool = False
    kind = "pass"

    @classmethod
    def of(cls, index: int, work: Work, place: Placement | None) -> "KeptPass":
        fixed = FixedPass(start_time=work.move.start_time, leftward=work.leftward)
        return cls(work.move.stockpile, index, work.reclaimer, fixed, place, work.under_way)

    def impose(self, instance: Instance, allowance: float) -> None:
        pile = instance.stockpiles[self.index]
        pile.reclaimer = self.reclaimer
        pile.fixed_pass.CopyFrom(self.fixed)
        if self.place:
            settle(pile, self.place, instance)

    def overrun(self, plan: Outline) -> float:
        job = plan.passes[self.subject]
        same = (job.reclaimer, job.direction == "left") == (self.reclaimer, self.fixed.leftward)
        on_time = abs(job.start_time - self.fixed.start_time) <= TOLERANCE
        return 0.0 if same and on_time and plan.is_at(self.place) else math.inf

    def loss(self, plan: Outline, reason: str = "") -> str:
        job, because = plan.passes[self.subject], reason and f", as {reason}"
        fate = "stops" if self.under_way else f"at {plan.clock(self.fixed.start_time)} is not kept"
        return (
            f"The pass of {quote(self.reclaimer)} over {quote(self.subject)} {fate}{because}; "
            f"{quote(job.reclaimer)} runs it from {figure(job.start_position)} m "
            f"at {plan.clock(job.start_time)}"
        )


@dataclass(frozen=True, eq=False)
class KeptStacking(Commitment):
    """A start of stacking that is frozen, or fixed by the yard."""

    start_time: float
    place: Placement | None = None
    kind = "stacking"

    def impose(self, instance: Instance, allowance: float) -> None:
        pile = instance.stockpiles[self.index]
        pile.stack_start = self.start_time
        if self.place:
            settle(pile, self.place, instance)

    def overrun(self, plan: Outline) -> float:
        on_time = abs(plan.stack_starts[self.subject] - self.start_time) <= TOLERANCE
        return 0.0 if on_time and plan.is_at(self.place) else math.inf

    def loss(self, plan: Outline) -> str:
        place = plan.places[self.subject]
        return (
            f"The stacking of {quote(self.subject)} at {plan.clock(self.start_time)} is not kept; "
            f"it starts at {plan.clock(plan.stack_starts[self.subject])}, "
            f"on pad {quote(place.pad)} at {figure(place.start)} m"
        )


@dataclass(frozen=True, eq=False)
class ComingClosure(Commitment):
    """Ground that must be clear by some minute."""

    closure: Closure
    kind = "closure"

    def impose(self, instance: Instance, allowance: float) -> None:
        if (start := self.closure.start_time + allowance) < self._end_time:
            instance.closures.append(self.closure)
            instance.closures[-1].start_time = start

    def overrun(self, plan: Outline) -> float:
        closure, clear_at = self.closure, 0.0
        for pile in plan.instance.stockpiles:
            place = plan.places[pile.id]
            held = pile.footprint if pile.HasField("footprint") else None
            left, length = (held.start, held.length) if held else (place.start, pile.length)
            shared = min(left + length, closure.start + closure.length) - max(left, closure.start)
            in_time = plan.stack_starts.get(pile.id, 0.0) < self._end_time - TOLERANCE
            if place.pad == closure.pad and shared > TOLERANCE and in_time:
                clear_at = max(clear_at, plan.passes[pile.id].end_time)
        return clear_at - closure.start_time

    def loss(self, plan: Outline) -> str:
        late, closure = self.overrun(plan), self.closure
        return (
            f"Pad {quote(self.subject)} is clear for its closure at {figure(closure.start)} m at "
            f"{plan.clock(closure.start_time + late)}, {duration(late)} after it was to begin"
        )

    @property
    def _end_time(self) -> float:
        return self.closure.end_time if self.closure.HasField("end_time") else math.inf
