"""Decodes stockpiles. Whether unplaced ones fit is for the solvers to find out."""

from collections.abc import Iterable, Sequence

from bucketwheel.core.checker import TOLERANCE
from bucketwheel.core.model import FixedPass, Stockpile
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import (
    DISTANCE,
    DURATION,
    LENGTH,
    MASS,
    MOMENT,
    TIME,
    Range,
    rounding,
)
from bucketwheel.server.codec.loads import LoadDecoder
from bucketwheel.server.codec.pads import decode_stretch, refuse_overlaps, unknown_pad
from bucketwheel.v1 import instance_pb2 as pb

Detailed = dict[int, pb.Stockpile]
"""The stockpiles with deliveries, stock or facts, by index. Most yards have none."""


def with_details(messages: Iterable[pb.Stockpile]) -> Detailed:
    """To look into an absent part of a message is slow, so it is done once."""
    return {
        index: pile
        for index, pile in enumerate(messages)
        if pile.deliveries
        or pile.dedicated
        or pile.stock
        or pile.HasField("capacity")
        or pile.HasField("stacked")
        or pile.HasField("reclaimed")
    }


class StockpileDecoder:
    def __init__(self, loads: LoadDecoder, has_speed: bool) -> None:
        """`has_speed` is an explicit reclaim speed."""
        self.faults, self.yard, self.rate = loads.faults, loads.yard, loads.rate
        self.loads, self.has_speed = loads, has_speed
        self.pads, self.pads_of = set(self.yard.pads), loads.pads_of
        self.seen: set[str] = set()
        self.first_at_reclaim_speed: str | None = None
        # The stockpile being decoded. Its path is put into words only for a fault.
        self.index, self.id = 0, ""

    def decode(self, messages: Sequence[pb.Stockpile], detailed: Detailed) -> tuple[Stockpile, ...]:
        stockpiles = []
        for index, message in enumerate(messages):
            pile = self._stockpile(index, message)
            if index in detailed:
                pile = self.loads.stocked(f"stockpiles[{index}]", message, pile)
            stockpiles.append(pile)
        refuse_overlaps(self.faults, stockpiles)
        reclaim, travel = self.yard.reclaim_speed, self.yard.travel_speed
        if self.first_at_reclaim_speed is not None and reclaim > travel * (1 + 1e-14):
            self.faults.add(
                "reclaim_speed" if self.has_speed else "travel_speed",
                f"stockpile {quoted(self.first_at_reclaim_speed)} would be reclaimed at the "
                f"reclaim_speed of {figure(reclaim)} m/min, "
                f"faster than the travel_speed of {figure(travel)} m/min",
            )
        return tuple(stockpiles)

    def _stockpile(self, index: int, message: pb.Stockpile) -> Stockpile:
        """Without its stock."""
        self.index, self.id = index, message.id
        if not self.id:
            self.faults.add(f"stockpiles[{index}].id", "a stockpile needs an id")
        elif self.id in self.seen:
            self._refuse("id", "is listed more than once")
        self.seen.add(self.id)
        length = self._number("length", message.length, LENGTH)
        pad, pin = message.pad or None, message.reclaimer or None
        if pad is not None and pad not in self.pads:
            self._refuse("pad", f"is on {unknown_pad(pad, self.pads)}")
        if pin is not None:
            self._check_pin(pad, pin)
        start = self._start(message.start, length, pad) if message.HasField("start") else None
        ready = (
            max(0.0, self._number("ready_time", ready, MOMENT))
            if (ready := message.ready_time)
            else 0.0
        )
        tonnes = (
            self._number("tonnes", message.tonnes, MASS) if message.HasField("tonnes") else None
        )
        duration = 0.0 if message.dedicated else self._duration(message, length, tonnes)
        plain = self.id, length, duration, pad, start, pin, ready
        by_rate = bool(tonnes and self.rate) and not message.HasField("reclaim_time")
        if not _has_cycle_fields(message):
            return Stockpile(*plain, by_rate=True) if by_rate else Stockpile(*plain)
        stack_time, earliest_stack, stack_start = self._stacking(message)
        return Stockpile(
            *plain,
            stack_time=stack_time,
            earliest_stack=earliest_stack,
            stack_start=stack_start,
            stack_rate=60 * tonnes / stack_time if tonnes and stack_time else 0.0,
            by_rate=by_rate,
            fixed_pass=self._fixed_pass(message) if message.HasField("fixed_pass") else None,
            footprint=self._footprint(message, start, length),
            keeps_spacing=message.keeps_spacing and self._has_start(message, "keeps_spacing"),
        )

    def _stacking(self, message: pb.Stockpile) -> tuple[float | None, float, float | None]:
        """Its stack_time, its earliest_stack and its stack_start."""
        if not message.HasField("stack_time"):
            if message.earliest_stack:
                self._refuse("earliest_stack", "has an earliest_stack, so it needs a stack_time")
            if message.HasField("stack_start"):
                self._refuse("stack_start", "has a stack_start, so it needs a stack_time")
            return None, 0.0, None
        limited = self.yard.stacker_streams or self.yard.inbound_rate_tph is not None
        if limited and not message.HasField("tonnes"):
            limit = "stacker_streams" if self.yard.stacker_streams else "inbound_rate_tph"
            self._refuse("tonnes", f"is stacked under the limit of {limit}, so it needs tonnes")
        return (
            self._number("stack_time", message.stack_time, DURATION),
            max(0.0, self._number("earliest_stack", message.earliest_stack, MOMENT)),
            self._optional(message, "stack_start", MOMENT),
        )

    def _fixed_pass(self, message: pb.Stockpile) -> FixedPass:
        if self._has_start(message, "fixed_pass") and not message.reclaimer:
            self._refuse("fixed_pass", "has a fixed_pass, so it needs a reclaimer")
        if message.fixed_pass.HasField("start_position"):
            fault = "is reclaimed whole: shorten it, and give the rest as its footprint"
            self._refuse("fixed_pass.start_position", fault)
        start_time = self._number("fixed_pass.start_time", message.fixed_pass.start_time, TIME)
        return FixedPass(start_time, rightward=not message.fixed_pass.leftward)

    def _footprint(
        self, message: pb.Stockpile, start: float | None, length: float
    ) -> tuple[float, float] | None:
        """None if it holds no more than it covers."""
        if not message.HasField("footprint"):
            return None
        if start is None:
            self._has_start(message, "footprint")
            return None
        path = f"stockpiles[{self.index}].footprint"
        owner = f"the footprint of stockpile {quoted(self.id)}"
        low, size = decode_stretch(
            self.faults, path, message.footprint, self.yard.pad_length, owner
        )
        high, end = low + size, start + length
        if low > start + 2 * TOLERANCE or high < end - 2 * TOLERANCE:
            self._refuse(
                "footprint",
                f"lies from {figure(start)} to {figure(end)} m, "
                f"outside its footprint of {figure(low)} to {figure(high)} m",
            )
        elif low < start - rounding(start) or high > end + rounding(end):
            return min(low, start), max(high, end)
        return None

    def _has_start(self, message: pb.Stockpile, field: str) -> bool:
        """Refuses the field, which needs one, if not."""
        if not message.HasField("start"):
            self._refuse(field, f"sets {field}, so it needs a start")
        return message.HasField("start")

    def _check_pin(self, pad: str | None, pin: str) -> None:
        if pin not in self.pads_of:
            self._refuse("reclaimer", f"is pinned to unknown reclaimer {quoted(pin)}")
        elif self.yard.reclaimer_by_id[pin].stacks_only:
            self._refuse("reclaimer", f"is pinned to {quoted(pin)}, which only stacks")
        elif pad is not None and pad in self.pads and pad not in self.pads_of[pin]:
            self._refuse(
                "reclaimer", f"is pinned to {quoted(pin)}, whose rail has no pad {quoted(pad)}"
            )

    def _start(self, start: float, length: float, pad: str | None) -> float:
        if pad is None:
            self._refuse("pad", "has a start, so it needs a pad")
        if start < 0 and start >= -rounding(self.yard.pad_length):
            start = 0.0  # as from 0.3 - 0.1 - 0.2
        start = self._number("start", start, DISTANCE)
        end, pad_length = start + length, self.yard.pad_length
        if end > pad_length and end > pad_length + rounding(end):
            self._refuse(
                "length" if length > pad_length else "start",
                f"ends at {figure(end)} m, past the pad_length of {figure(pad_length)} m",
            )
        return start

    def _duration(self, message: pb.Stockpile, length: float, tonnes: float | None) -> float:
        if message.HasField("reclaim_time"):
            time = self._number("reclaim_time", message.reclaim_time, DURATION)
            return self._own_time("reclaim_time", time, length)
        if tonnes is not None and self.rate is not None:
            return self._own_time("tonnes", 60 * tonnes / self.rate, length)
        if tonnes is not None and not self.has_speed:
            self._refuse(
                "tonnes",
                "gives tonnes, so it needs reclaim_rate_tph, reclaim_time or reclaim_speed",
            )
        elif self.first_at_reclaim_speed is None:
            self.first_at_reclaim_speed = self.id
        return length / self.yard.reclaim_speed

    def _own_time(self, field: str, time: float, length: float) -> float:
        """A time that was rounded to just under the fastest possible is taken as the fastest."""
        fastest = length / self.yard.travel_speed
        if time < fastest - TOLERANCE / 2:
            self._refuse(
                field,
                f"would be reclaimed in {figure(time)} min, faster than the "
                f"{figure(fastest)} min that its length takes at travel_speed",
            )
        return fastest if time < fastest else time

    def _optional(self, message: pb.Stockpile, field: str, allowed: Range) -> float | None:
        if not message.HasField(field):  # type: ignore[arg-type]
            return None
        return self._number(field, getattr(message, field), allowed)

    def _number(self, field: str, value: float, allowed: Range) -> float:
        if allowed.low <= value <= allowed.high:
            return value
        path, owner = f"stockpiles[{self.index}].{field}", f"stockpile {quoted(self.id)}"
        return self.faults.number(path, value, allowed, owner)

    def _refuse(self, field: str, fault: str) -> None:
        self.faults.add(f"stockpiles[{self.index}].{field}", f"stockpile {quoted(self.id)} {fault}")


def _has_cycle_fields(message: pb.Stockpile) -> bool:
    return bool(
        message.HasField("stack_time")
        or message.HasField("stack_start")
        or message.earliest_stack
        or message.HasField("fixed_pass")
        or message.HasField("footprint")
        or message.keeps_spacing
    )
