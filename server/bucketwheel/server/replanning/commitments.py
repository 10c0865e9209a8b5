"""What a new plan should keep, but can do without if the news leaves no other way."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.replanning.old_plan import Key
from bucketwheel.server.replanning.outline import Editable, Outline
from bucketwheel.server.replanning.stock import settle
from bucketwheel.v1.instance_pb2 import Closure, Delivery, FixedPass, Window
from bucketwheel.v1.schedule_pb2 import Placement


def _at(minute: float) -> str:
    return f"minute {figure(round(minute, 2))}"


def _span(minutes: float) -> str:
    return f"{figure(round(minutes, 2))} min"


@dataclass(frozen=True, eq=False)
class Commitment(ABC):
    subject: str
    kind: ClassVar[str]

    @abstractmethod
    def impose(self, yard: Editable, allowance: float) -> None:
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

    def impose(self, yard: Editable, allowance: float) -> None:
        yard.vessels[self.subject].deadline = self.minute + allowance

    def overrun(self, plan: Outline) -> float:
        return plan.loadings[self.subject].end_time - self.minute

    def loss(self, plan: Outline) -> str:
        return self._late("Vessel", self.overrun(plan))

    def _late(self, what: str, minutes: float) -> str:
        return (
            f"{what} {quoted(self.subject)} finishes at {_at(self.minute + minutes)}, "
            f"{_span(minutes)} after its deadline of {_at(self.minute)}"
        )


@dataclass(frozen=True, eq=False)
class TrainDeadline(Deadline):
    def impose(self, yard: Editable, allowance: float) -> None:
        train = yard.loads["delivery", self.subject]
        assert isinstance(train, Delivery)
        train.deadline = self.minute + allowance

    def overrun(self, plan: Outline) -> float:
        return plan.passes["delivery", self.subject].move.end_time - self.minute

    def loss(self, plan: Outline) -> str:
        return self._late("Delivery", self.overrun(plan))


@dataclass(frozen=True, eq=False)
class RunningPause(Commitment):
    resume_by: float
    kind = "pause"

    def impose(self, yard: Editable, allowance: float) -> None:
        yard.vessels[self.subject].resume_by = self.resume_by + allowance

    def overrun(self, plan: Outline) -> float:
        return plan.loadings[self.subject].start_time - self.resume_by

    def loss(self, plan: Outline) -> str:
        late = self.overrun(plan)
        return (
            f"Vessel {quoted(self.subject)} pauses {_span(late)} longer than it may: loading "
            f"resumes at {_at(self.resume_by + late)}, not by {_at(self.resume_by)}"
        )


@dataclass(frozen=True, eq=False)
class LongestPause(Commitment):
    minutes: float
    kind = "pause"

    def impose(self, yard: Editable, allowance: float) -> None:
        yard.vessels[self.subject].max_pause = self.minutes + allowance

    def overrun(self, plan: Outline) -> float:
        return max((pause for pause, _ in self._pauses(plan)), default=0.0) - self.minutes

    def loss(self, plan: Outline) -> str:
        pauses = " and ".join(
            f"{_span(pause)} before {quoted(name)}"
            for pause, name in self._pauses(plan)
            if pause > self.minutes + TOLERANCE
        )
        limit = _span(self.minutes)
        return f"Vessel {quoted(self.subject)} pauses {pauses}, past its limit of {limit}"

    def _pauses(self, plan: Outline) -> list[tuple[float, str]]:
        return [
            (plan.passes[later].move.start_time - plan.passes[earlier].move.end_time, later[1])
            for earlier, later in pairwise(plan.cargo(self.subject))
        ]


@dataclass(frozen=True, eq=False)
class KeptPass(Commitment):
    """A pass that is under way, frozen, or fixed by the yard."""

    key: Key
    reclaimer: str
    fixed: FixedPass
    place: Placement | None = None
    """Where the stockpile is to lie, if that is still open."""
    under_way: bool = False
    kind = "pass"

    def impose(self, yard: Editable, allowance: float) -> None:
        load = yard.loads[self.key]
        load.reclaimer = self.reclaimer
        load.fixed_pass.CopyFrom(self.fixed)
        if place := self.place:
            settle(yard.piles[place.stockpile], place.pad, place.start, yard.instance)

    def overrun(self, plan: Outline) -> float:
        made, fixed = plan.passes[self.key], self.fixed
        same = (made.reclaimer, made.leftward) == (self.reclaimer, fixed.leftward)
        on_time = abs(made.move.start_time - fixed.start_time) <= TOLERANCE
        origin = fixed.start_position if fixed.HasField("start_position") else None
        from_there = origin is None or abs(made.move.start_position - origin) <= TOLERANCE
        return 0.0 if same and on_time and from_there and plan.is_at(self.place) else math.inf

    def loss(self, plan: Outline, reason: str = "") -> str:
        (move, machine), because = plan.passes[self.key], reason and f", as {reason}"
        fate = "stops" if self.under_way else f"at {_at(self.fixed.start_time)} is not kept"
        what = "over" if self.key[0] == "stockpile" else f"for {self.key[0]}"
        return (
            f"The pass of {quoted(self.reclaimer)} {what} {quoted(self.subject)} {fate}{because}; "
            f"{quoted(machine)} runs it from {figure(round(move.start_position, 2))} m "
            f"at {_at(move.start_time)}"
        )


@dataclass(frozen=True, eq=False)
class KeptStacking(Commitment):
    """A start of stacking that is frozen, or fixed by the yard."""

    start_time: float
    place: Placement | None = None
    kind = "stacking"

    def impose(self, yard: Editable, allowance: float) -> None:
        pile = yard.piles[self.subject]
        pile.stack_start = self.start_time
        if self.place:
            settle(pile, self.place.pad, self.place.start, yard.instance)

    def overrun(self, plan: Outline) -> float:
        on_time = abs(plan.places[self.subject].stack_start - self.start_time) <= TOLERANCE
        return 0.0 if on_time and plan.is_at(self.place) else math.inf

    def loss(self, plan: Outline) -> str:
        place = plan.places[self.subject]
        return (
            f"The stacking of {quoted(self.subject)} at {_at(self.start_time)} is not kept; "
            f"it starts at {_at(place.stack_start)}, "
            f"on pad {quoted(place.pad)} at {figure(place.start)} m"
        )


@dataclass(frozen=True, eq=False)
class ComingClosure(Commitment):
    """Ground that must be clear by some minute."""

    closure: Closure
    kind = "closure"

    def impose(self, yard: Editable, allowance: float) -> None:
        if (start := self.closure.start_time + allowance) < self._end_time:
            yard.instance.closures.append(self.closure)
            yard.instance.closures[-1].start_time = start

    def overrun(self, plan: Outline) -> float:
        closure, clear_at = self.closure, 0.0
        for left, right, since, until in plan.holds(closure.pad):
            shared = min(right, closure.start + closure.length) - max(left, closure.start)
            if shared > TOLERANCE and since < self._end_time - TOLERANCE:
                clear_at = max(clear_at, until)
        return clear_at - closure.start_time

    def loss(self, plan: Outline) -> str:
        late, closure = self.overrun(plan), self.closure
        what = f"for its closure at {figure(closure.start)} m"
        if late == math.inf:
            return f"Pad {quoted(self.subject)} is never clear {what}"
        return (
            f"Pad {quoted(self.subject)} is clear {what} at {_at(closure.start_time + late)}, "
            f"{_span(late)} after it was to begin"
        )

    @property
    def _end_time(self) -> float:
        return self.closure.end_time if self.closure.HasField("end_time") else math.inf


@dataclass(frozen=True, eq=False)
class ComingOutage(Commitment):
    """A berth that the vessel who lies there must have left by some minute."""

    outage: Window
    kind = "outage"

    def impose(self, yard: Editable, allowance: float) -> None:
        if (start := self.outage.start_time + allowance) < self.outage.end_time:
            berth = next(each for each in yard.instance.quay if each.id == self.subject)
            berth.outages.add(start_time=start, end_time=self.outage.end_time)

    def overrun(self, plan: Outline) -> float:
        stays = plan.stays(self.subject)
        ends = (end for start, end in stays if start < self.outage.end_time - TOLERANCE)
        return max(ends, default=0.0) - self.outage.start_time

    def loss(self, plan: Outline) -> str:
        late = self.overrun(plan)
        return (
            f"Berth {quoted(self.subject)} is free for its outage at "
            f"{_at(self.outage.start_time + late)}, {_span(late)} after it was to begin"
        )
