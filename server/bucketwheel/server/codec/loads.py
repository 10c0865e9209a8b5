"""Decodes the loads that come and go in passes of their own: deliveries and parcels."""

import math
from collections.abc import Iterable
from dataclasses import replace

from bucketwheel.core import Delivery, FixedPass, Instance, Parcel, Stockpile
from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import LENGTH, MASS, MOMENT, STOCK, TIME, Faults
from bucketwheel.v1 import instance_pb2 as pb

_NOT_DEDICATED = ("stack_time", "reclaim_time", "fixed_pass")


class LoadDecoder:
    def __init__(self, faults: Faults, yard: Instance, rate: float | None) -> None:
        """`yard` lacks only stockpiles and vessels, and `rate` is that of its fastest machine."""
        self.faults, self.yard, self.rate = faults, yard, rate
        self.pads_of = {each.id: rail.pads for rail in yard.rails for each in rail.reclaimers}
        self.piles: dict[str, Stockpile] = {}
        self._deliveries, self._parcels = set[str](), set[str]()

    def know(self, piles: Iterable[Stockpile]) -> None:
        self.piles = {pile.id: pile for pile in piles}

    def stocked(self, path: str, message: pb.Stockpile, pile: Stockpile) -> Stockpile:
        """With its deliveries, its stock and its capacity."""
        faults, owner = self.faults, f"stockpile {quoted(pile.id)}"
        rates = self._stack_rates(pile)
        deliveries = [
            self._delivery(f"{path}.deliveries[{index}]", delivery, pile, rates)
            for index, delivery in enumerate(message.deliveries)
        ]
        stock = faults.number(f"{path}.stock", message.stock, STOCK, owner)
        capacity = faults.optional(message, f"{path}.capacity", STOCK, owner)
        pile = replace(
            pile,
            deliveries=tuple(deliveries),
            stock=stock,
            dedicated=message.dedicated,
            capacity=math.inf if capacity is None else capacity,
        )
        for field, fault in _contradictions(message, pile):
            faults.add(f"{path}.{field}", f"{owner} {fault}")
        return pile

    def _stack_rates(self, pile: Stockpile) -> dict[str | None, float]:
        """Of each machine that could stack it; and for a delivery with no pin, of the fastest."""
        rates: dict[str | None, float] = {
            machine.id: machine.stack_rate_tph
            for machine in self.yard.reclaimers
            if machine.stack_rate_tph and pile.pad in (None, *self.pads_of[machine.id])
        }
        return rates | {None: max(rates.values(), default=0.0)}

    def _delivery(
        self, path: str, message: pb.Delivery, pile: Stockpile, rates: dict[str | None, float]
    ) -> Delivery:
        faults, pin = self.faults, message.reclaimer or None
        owner = faults.unique_id(path, "delivery", message.id, self._deliveries)
        tonnes = faults.number(f"{path}.tonnes", message.tonnes, MASS, owner)
        self._check_pin(path, owner, pin, pile, stacks=True)
        fixed, length = self._fixed_pass(path, message, owner, pin, pile)
        if fastest := rates.get(pin):
            self._check_pace(path, owner, 60 * tonnes / fastest, length)
        ready = faults.number(f"{path}.ready_time", message.ready_time, MOMENT, owner)
        deadline = faults.optional(message, f"{path}.deadline", MOMENT, owner)
        return Delivery(message.id, tonnes, max(0.0, ready), deadline, pin, fixed)

    def parcels(self, path: str, vessel: pb.Vessel) -> tuple[Parcel, ...]:
        numbered = enumerate(vessel.parcels)
        return tuple(self._parcel(f"{path}.parcels[{index}]", each) for index, each in numbered)

    def _parcel(self, path: str, message: pb.Parcel) -> Parcel:
        faults, pile, pin = (
            self.faults,
            self.piles.get(message.stockpile),
            message.reclaimer or None,
        )
        owner = faults.unique_id(path, "parcel", message.id, self._parcels)
        tonnes = faults.optional(message, f"{path}.tonnes", MASS, owner)
        name = f"stockpile {quoted(message.stockpile)}"
        if pile is None:
            pass  # its vessel says so
        elif not pile.dedicated:
            for field, _ in message.ListFields():
                if field.name == "reclaimed":
                    faults.add(
                        f"{path}.reclaimed", f"{owner} is the whole of {name}: give its facts there"
                    )
                elif field.name not in ("id", "stockpile"):
                    fault = (
                        f"is the whole of {name}, which is not dedicated, so has no {field.name}"
                    )
                    faults.add(f"{path}.{field.name}", f"{owner} {fault}")
        elif tonnes is None:
            faults.add(f"{path}.tonnes", f"{owner} draws on dedicated {name}, so it needs tonnes")
        elif self.rate is None:
            faults.add(f"{path}.tonnes", f"{owner} gives tonnes, so it needs reclaim_rate_tph")
        else:
            self._check_pin(path, owner, pin, pile, stacks=False)
            fixed, length = self._fixed_pass(path, message, owner, pin or pile.reclaimer, pile)
            self._check_pace(path, owner, minutes := 60 * tonnes / self.rate, length)
            return Parcel(message.id, pile.id, tonnes, minutes, pin, fixed)
        return Parcel(message.id, message.stockpile)

    def _check_pin(
        self, path: str, owner: str, pin: str | None, pile: Stockpile, *, stacks: bool
    ) -> None:
        if pin is None:
            return
        if (machine := self.yard.reclaimer_by_id.get(pin)) is None:
            fault = "which does not exist"
        elif pile.pad not in (None, *self.pads_of[pin]):
            fault = f"whose rail has no pad {quoted(pile.pad or '')}"
        elif stacks and machine.stack_rate_tph is None:
            fault = "which has no stack_rate_tph"
        elif not stacks and machine.stacks_only:
            fault = "which only stacks"
        elif not stacks and pile.reclaimer not in (None, pin):
            fault = f"but its stockpile to {quoted(pile.reclaimer or '')}"
        else:
            return
        self.faults.add(f"{path}.reclaimer", f"{owner} is pinned to {quoted(pin)}, {fault}")

    def _fixed_pass(
        self,
        path: str,
        load: pb.Delivery | pb.Parcel,
        owner: str,
        pin: str | None,
        pile: Stockpile,
    ) -> tuple[FixedPass | None, float]:
        """With the length of its pass."""
        if not load.HasField("fixed_pass"):
            return None, pile.length
        path, message = f"{path}.fixed_pass", load.fixed_pass
        if pile.start is None or pin is None:
            needed = "a reclaimer" if pile.start is not None else "a start for its stockpile"
            self.faults.add(path, f"{owner} has a fixed_pass, so it needs {needed}")
            return None, pile.length
        time = self.faults.number(f"{path}.start_time", message.start_time, TIME, owner)
        if not message.HasField("start_position"):
            return FixedPass(time, not message.leftward), pile.length
        (left, right), origin = pile.span, message.start_position
        length = origin - left if message.leftward else right - origin
        if not LENGTH.low <= length <= pile.length + TOLERANCE:
            self.faults.add(
                f"{path}.start_position",
                f"{owner} goes on from {figure(origin)} m, which must leave some of its stockpile "
                f"({figure(left)} to {figure(right)} m) ahead",
            )
        return FixedPass(time, not message.leftward, origin), length

    def _check_pace(self, path: str, owner: str, minutes: float, length: float) -> None:
        fastest = length / self.yard.travel_speed
        if minutes < fastest - TOLERANCE / 2:
            self.faults.add(
                f"{path}.tonnes",
                f"{owner} would take {figure(minutes)} min, less than the {figure(fastest)} min "
                "that the length of its stockpile takes at travel_speed",
            )


def _contradictions(message: pb.Stockpile, pile: Stockpile) -> Iterable[tuple[str, str]]:
    """Each field at fault, and what to say of its stockpile."""
    if pile.dedicated:
        if pile.start is None:
            yield "start", "is dedicated, so it needs a pad and a start"
        for field in (field.name for field, _ in message.ListFields()):
            if field in _NOT_DEDICATED:
                yield field, f"is dedicated, so it cannot have a {field}"
        if pile.stock > pile.capacity:
            stock, capacity = figure(pile.stock), figure(pile.capacity)
            yield "stock", f"has a stock of {stock} t, above its capacity of {capacity} t"
        return
    if message.HasField("capacity"):
        yield "capacity", "has a capacity, so it must be dedicated"
    if pile.deliveries and pile.stack_time is not None:
        yield "deliveries", "has deliveries and a stack_time: give one of the two"
    if pile.stock > 0 and not pile.deliveries:
        yield "stock", "has a stock, so it needs deliveries or must be dedicated"
    elif pile.stock > 0 and pile.start is None:
        yield "stock", "has a stock, so it needs a pad and a start"
