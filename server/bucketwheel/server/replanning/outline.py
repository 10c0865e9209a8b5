"""A remainder and a plan for it, indexed for the commitments."""

import math
from collections.abc import Iterator

from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.server.replanning.activities import Load
from bucketwheel.server.replanning.old_plan import Key, OldPlan, key_of, sailing_of
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Placement, Schedule


class Editable:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.piles = {pile.id: pile for pile in instance.stockpiles}
        self.vessels = {vessel.id: vessel for vessel in instance.vessels}
        self.dedicated = {pile.id for pile in instance.stockpiles if pile.dedicated}
        self.loads: dict[Key, Load] = {}
        """What each pass is pinned and fixed by."""
        self.pile_of: dict[Key, str] = {}
        for pile in instance.stockpiles:
            for train in pile.deliveries:
                self._add(("delivery", train.id), train, pile.id)
            if not pile.dedicated:
                self._add(("stockpile", pile.id), pile, pile.id)
        for parcel in (parcel for vessel in instance.vessels for parcel in vessel.parcels):
            if parcel.stockpile in self.dedicated:
                self._add(("parcel", parcel.id), parcel, parcel.stockpile)

    def _add(self, key: Key, load: Load, pile: str) -> None:
        self.loads[key], self.pile_of[key] = load, pile


class Outline:
    def __init__(self, yard: Editable, schedule: Schedule) -> None:
        """The schedule is checked, so it has every field."""
        plan, self._yard = OldPlan(schedule, 0.0, yard.dedicated), yard
        self.passes, self.places, self.loadings = plan.passes, plan.places, plan.loadings

    def cargo(self, name: str) -> list[Key]:
        vessel, dedicated = self._yard.vessels[name], self._yard.dedicated
        keys = [key_of(each.stockpile, "", each.id, dedicated) for each in vessel.parcels]
        return keys or [("stockpile", pile) for pile in vessel.stockpiles]

    def is_at(self, place: Placement | None) -> bool:
        if place is None:
            return True
        own = self.places[place.stockpile]
        return own.pad == place.pad and abs(own.start - place.start) <= TOLERANCE

    def holds(self, pad: str) -> Iterator[tuple[float, float, float, float]]:
        """Each stockpile's left and right end, and from when until when it lies there."""
        for pile in self._yard.piles.values():
            if (place := self.places[pile.id]).pad != pad:
                continue
            held = pile.footprint if pile.HasField("footprint") else None
            left, length = (held.start, held.length) if held else (place.start, pile.length)
            since = place.stack_start
            if pile.deliveries and not (pile.stock or pile.dedicated):
                since = self.passes["delivery", pile.deliveries[0].id].move.start_time
            until = math.inf if pile.dedicated else self.passes["stockpile", pile.id].move.end_time
            yield left, left + length, since, until

    def stays(self, berth: str) -> Iterator[tuple[float, float]]:
        for name, loading in self.loadings.items():
            if loading.berth == berth:
                is_berthed = self._yard.vessels[name].berthed
                yield 0.0 if is_berthed else loading.start_time, sailing_of(loading)
