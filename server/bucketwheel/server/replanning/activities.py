"""Each stacking and pass of the yard: what was planned, what is stated, and what became of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.core import Operation
from bucketwheel.core.wording import quoted
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.memory import Reading
from bucketwheel.server.replanning.old_plan import Key, Kind, key_of
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.v1 import instance_pb2 as pb
from bucketwheel.v1.replanning_pb2 import Work

Load = pb.Stockpile | pb.Delivery | pb.Parcel


class Place(NamedTuple):
    pad: str
    start: float


@dataclass(eq=False, kw_only=True)
class Activity:
    kind: Kind
    load: Load
    """The message that has its id, its tonnes and its pin."""
    pile: pb.Stockpile
    facts: pb.Actual
    path: str
    """The field of those facts."""
    place: Place | None
    vessel: pb.Vessel | None = None
    minutes: float
    """For the whole of it, on its machine."""
    least_minutes: float = 0.0
    """On the fastest."""
    machine: str = ""
    leftward: bool = False
    stretch: tuple[float, float] = (0.0, 0.0)
    """What the old plan had yet to pass over."""
    planned_start: float = math.inf
    """Or when it was to be resumed."""
    planned_end: float = math.inf
    earliest: float = -math.inf
    stated_start: float | None = None
    """In the past."""
    reading: Reading | None = None
    """Of the share that is left."""
    recorded: Work | None = None
    needs: list["Activity"] = field(default_factory=list)
    """It cannot have begun unless these have ended."""
    follows: "Activity | None" = None
    """This was to come before it, but the two may have been swapped."""

    start: float = math.inf
    end: float = math.inf
    """Above 0, it is only expected."""
    left: float = 1.0
    """The share that is left at minute 0."""
    last_worked: float = -math.inf
    weight: float = 1.0
    """Its tonnes as they were read before it began, over the yard's."""
    least_weight: float = 0.0
    """With less, its pass would be faster than travel."""

    @property
    def key(self) -> Key:
        return self.kind, self.load.id

    @property
    def name(self) -> str:
        if self.kind in ("delivery", "parcel"):
            return f"{self.kind} {quoted(self.load.id)}"
        work = "stacking of" if self.kind == "stacking" else "pass over"
        return f"the {work} stockpile {quoted(self.pile.id)}"

    @property
    def is_begun(self) -> bool:
        return self.start <= 0

    @property
    def is_done(self) -> bool:
        return self.left == 0

    @property
    def is_running(self) -> bool:
        return self.is_begun and not self.is_done and self.last_worked == 0

    @property
    def is_unfinished_in_fact(self) -> bool:
        facts = self.facts
        is_due_later = max(facts.start_time, facts.end_time) > 0
        return facts.not_begun or is_due_later or bool(self.reading and self._has_some_left)

    @property
    def _has_some_left(self) -> bool:
        assert self.reading
        is_weighing = self.reading.value > 0.9 and self.stated_start is None
        return self.reading.is_new and self.reading.value > 0 and not is_weighing

    @property
    def rest(self) -> tuple[float, float]:
        """The stretch that is left. It keeps the end towards which the machine was going."""
        low, high = self.stretch
        if self.place is None:
            return low, high
        first, last = self.whole_stretch
        length = min(1.0, self.left) * (last - first)
        low = low if self.leftward else high - length
        low = max(first, min(low, last - length))
        return low, low + length

    @property
    def whole_stretch(self) -> tuple[float, float]:
        assert self.place
        left, right = self.place.start, self.place.start + self.pile.length
        fixed = self.load.fixed_pass
        if not fixed.HasField("start_position"):
            return left, right
        return (left, fixed.start_position) if fixed.leftward else (fixed.start_position, right)

    @property
    def machine_position(self) -> float:
        """Where the machine is or was left, once it has begun."""
        return self.rest[self.leftward]

    def finish(self, time: float) -> None:
        self.start, self.left = min(self.start, time), 0.0
        self.end = self.last_worked = time


class Activities:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._dedicated = {pile.id for pile in situation.yard.stockpiles if pile.dedicated}
        history = () if situation.clocks.yard_is_remainder else situation.history.work
        self._recorded = {self.key_of(work): work for work in history}
        self._recorded_places = {w.stockpile: Place(w.pad, w.start) for w in history if w.pad}
        self.places = {pile.id: self._place(pile) for pile in situation.yard.stockpiles}
        self.by_key = {each.key: each for each in self._all()}
        self.cargoes = {vessel.id: self._cargo(vessel) for vessel in situation.yard.vessels}
        self._link()
        self.unlisted = [work for work in history if self.key_of(work) not in self.by_key]
        """Work that was done, and has since lost its row in the yard."""
        self.unlisted += self._unlisted_loads()
        self._stock_unlisted_deliveries()

    def __iter__(self) -> Iterator[Activity]:
        return iter(self.by_key.values())

    def key_of(self, work: Work) -> Key:
        if work.stacking:
            return "stacking", work.stockpile
        return (
            ("parcel", work.parcel)
            if work.parcel
            else key_of(work.stockpile, work.delivery, "", ())
        )

    def building(self, pile: pb.Stockpile) -> list[Activity]:
        """Its stacking, or its deliveries in their order."""
        if stacking := self.by_key.get(("stacking", pile.id)):
            return [stacking]
        return [self.by_key["delivery", each.id] for each in pile.deliveries]

    def was_planned(self, pile: pb.Stockpile) -> bool:
        key: Key = "stockpile", pile.id
        return key in self._recorded or key in self._situation.plan.passes

    def _place(self, pile: pb.Stockpile) -> Place | None:
        if pile.HasField("start"):
            return Place(pile.pad, pile.start)
        planned, model = self._situation.plan.places.get(pile.id), self._situation.model
        place = self._recorded_places.get(pile.id)
        if place is None and planned and planned.pad:
            place = Place(planned.pad, planned.start)
        if place is None or (pad := pile.pad or place.pad) not in model.pads:
            return None
        return Place(pad, max(0.0, min(place.start, model.pad_length - pile.length)))

    def _all(self) -> Iterator[Activity]:
        yard, operations = self._situation.yard, self._situation.model.operations
        piles = {pile.id: pile for pile in yard.stockpiles}
        for number, (pile, known) in enumerate(
            zip(yard.stockpiles, self._situation.model.stockpiles, strict=True)
        ):
            path = f"stockpiles[{number}]"
            if pile.HasField("stack_time"):
                yield self._stacking(pile, f"{path}.stacked")
            for turn, one in enumerate(operations.deliveries(known)):
                train, at = pile.deliveries[turn], f"{path}.deliveries[{turn}].stacked"
                yield self._pass("delivery", one, train, pile, train.stacked, at)
            if not pile.dedicated:
                one = operations.whole(known)
                yield self._pass("stockpile", one, pile, pile, pile.reclaimed, f"{path}.reclaimed")
        for number, vessel in enumerate(self._situation.model.vessels):
            for turn, one in enumerate(operations.cargo(vessel) if vessel.parcels else ()):
                parcel = yard.vessels[number].parcels[turn]
                at = f"vessels[{number}].parcels[{turn}].reclaimed"
                if not one.is_whole:
                    yield self._pass(
                        "parcel", one, parcel, piles[one.pile.id], parcel.reclaimed, at
                    )

    def _stacking(self, pile: pb.Stockpile, path: str) -> Activity:
        situation = self._situation
        made = self._new("stacking", pile, pile, pile.stacked, path, pile.stack_time)
        made.least_minutes = pile.stack_time
        if (place := situation.plan.places.get(pile.id)) and place.HasField("stack_start"):
            made.planned_start = place.stack_start
        if made.recorded:
            made.planned_start = situation.clocks.plan_start
        if pile.HasField("stack_start"):
            self._fix(made, pile.stack_start)
        else:
            made.earliest = max(made.earliest, situation.floor(pile.earliest_stack))
        made.planned_end = made.planned_start + pile.stack_time
        return made

    def _pass(
        self,
        kind: Kind,
        one: Operation,
        load: Load,
        pile: pb.Stockpile,
        facts: pb.Actual,
        path: str,
    ) -> Activity:
        situation = self._situation
        made = self._new(kind, load, pile, facts, path, one.duration)
        planned, recorded = situation.plan.passes.get(made.key), made.recorded
        machines = [facts.reclaimer, load.reclaimer if load.HasField("fixed_pass") else ""]
        if planned:
            made.planned_start, made.planned_end = planned.move.start_time, planned.move.end_time
        if source := planned or recorded:
            made.leftward = source.leftward
            machines.append(source.reclaimer)
        if load.HasField("fixed_pass"):
            made.leftward = made.leftward if recorded else load.fixed_pass.leftward
            self._fix(made, load.fixed_pass.start_time)
        if facts.HasField("leftward") and not (recorded and planned):
            made.leftward = facts.leftward
        if recorded and planned and facts.reclaimer == recorded.reclaimer:
            machines[0] = planned.reclaimer  # another may have taken over the rest
        known = situation.model.reclaimer_by_id
        made.machine = next((name for name in machines if name in known), "") or self._able(
            made, one
        )
        made.least_minutes, made.minutes = one.duration, one.duration_on(known[made.machine])
        if kind == "stockpile":
            made.least_weight = pile.length / situation.model.travel_speed / one.duration
        ready = load.ready_time if isinstance(load, pb.Delivery) else pile.ready_time
        if not (kind == "parcel" and recorded):
            made.earliest = max(made.earliest, situation.floor(ready))
        if made.place:
            made.stretch = first, last = made.whole_stretch
            if recorded and recorded.share_left:
                low = made.place.start + recorded.rest_offset
                made.stretch = low, min(last, low + recorded.share_left * (last - first))
        return made

    def _able(self, made: Activity, one: Operation) -> str:
        """Facts need not name the machine of a pass that no plan had."""
        rails = self._situation.model.rails
        beside = [rail for rail in rails if made.place and made.place.pad in rail.pads]
        machines = [machine for rail in (*beside, *rails) for machine in rail.reclaimers]
        return next(filter(one.suits, machines), machines[0]).id

    def _new(
        self,
        kind: Kind,
        load: Load,
        pile: pb.Stockpile,
        facts: pb.Actual,
        path: str,
        minutes: float,
    ) -> Activity:
        place, path = self.places[pile.id], f"instance.{path}"
        made = Activity(
            kind=kind, load=load, pile=pile, facts=facts, path=path, place=place, minutes=minutes
        )
        made.recorded = self._recorded.get(made.key)
        if facts.HasField("start_time") and facts.start_time <= SAME:
            made.stated_start = min(0.0, facts.start_time)
        elif facts.HasField("start_time"):
            made.earliest = facts.start_time
        if facts.HasField("tonnes_left"):
            as_of = facts.as_of if facts.HasField("as_of") else None
            if reading := self._situation.memory.reading(kind, load.id, facts.tonnes_left, as_of):
                made.reading = reading._replace(value=reading.value / load.tonnes)
        return made

    def _fix(self, made: Activity, time: float) -> None:
        """A fixed start that was put into the past since the last plan is a fact."""
        is_edited = self._situation.memory.is_edited(f"fixed {made.kind}", made.load.id, time)
        known = made.recorded.start_time if made.recorded else made.planned_start
        is_news = is_edited and abs(time - known) > SAME
        is_before_plan = time < self._situation.clocks.plan_start and time == known
        is_stated = made.facts.HasField("start_time") or made.facts.not_begun
        if time < 0 and (is_news or is_before_plan) and not is_stated:
            made.stated_start = time
        elif is_news or not made.recorded:
            made.earliest = max(made.earliest, time)

    def _unlisted_loads(self) -> Iterator[Work]:
        """The old plan's finished deliveries and parcels, which changed their stockpiles."""
        yard = self._situation.yard
        for key, (move, name) in self._situation.plan.passes.items():
            is_load = key[0] != "stockpile" and move.stockpile in self.places
            is_unlisted = is_load and key not in self.by_key
            if (
                is_unlisted
                and move.end_time <= 0
                and (machine := self._situation.machines.get(name))
            ):
                reclaim_rate = machine.reclaim_rate_tph or yard.reclaim_rate_tph
                rate = machine.stack_rate_tph if move.delivery else reclaim_rate
                yield Work(
                    stockpile=move.stockpile,
                    delivery=move.delivery,
                    parcel=move.parcel,
                    reclaimer=name,
                    start_time=move.start_time,
                    end_time=move.end_time,
                    tonnes=rate * (move.end_time - move.start_time) / 60,
                )

    def _stock_unlisted_deliveries(self) -> None:
        """Their coal holds its ground. That of a dedicated stockpile is counted with its level."""
        piles = {pile.id: pile for pile in self._situation.yard.stockpiles if not pile.dedicated}
        for work in self.unlisted:
            if work.delivery and work.stockpile in piles and self.places[work.stockpile]:
                piles[work.stockpile].stock += work.tonnes * (1 - work.share_left)

    def _cargo(self, vessel: pb.Vessel) -> list[Activity]:
        keys = [key_of(each.stockpile, "", each.id, self._dedicated) for each in vessel.parcels]
        keys += [("stockpile", name) for name in vessel.stockpiles]
        return [self.by_key[key] for key in keys]

    def _link(self) -> None:
        for pile in self._situation.yard.stockpiles:
            _chain(building := self.building(pile))
            if whole := self.by_key.get(("stockpile", pile.id)):
                whole.needs = building
        for vessel in self._situation.yard.vessels:
            _chain(cargo := self.cargoes[vessel.id])
            stated = (each.stated_start for each in cargo if each.stated_start is not None)
            vessel.eta = min([vessel.eta, *stated])
            for each in cargo:
                each.vessel = vessel
                each.earliest = max(each.earliest, self._situation.floor(vessel.eta))


def _chain(row: list[Activity]) -> None:
    """Work that no plan had holds up nothing."""
    known = [each for each in row if each.recorded or each.planned_start < math.inf]
    for earlier, later in pairwise(known):
        later.follows = earlier
