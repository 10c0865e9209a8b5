"""Decodes stockpiles. Whether unplaced ones fit is for the solvers to find out."""

import math
from collections.abc import Sequence

from bucketwheel.core.checker import TOLERANCE
from bucketwheel.core.model import Instance, Stockpile
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import (
    DISTANCE,
    DURATION,
    LENGTH,
    MASS,
    TIME,
    Faults,
    Range,
    rounding,
)
from bucketwheel.v1 import instance_pb2 as pb


class StockpileDecoder:
    def __init__(self, faults: Faults, yard: Instance, rate: float | None, has_speed: bool) -> None:
        """`yard` has everything but its stockpiles; `has_speed` is an explicit reclaim speed."""
        self.faults, self.yard, self.rate, self.has_speed = faults, yard, rate, has_speed
        self.pads = {pad for rail in yard.rails for pad in rail.pads}
        self.pads_of = {each.id: rail.pads for rail in yard.rails for each in rail.reclaimers}
        self.seen: set[str] = set()
        self.first_at_reclaim_speed: str | None = None
        # The stockpile being decoded. Its path is put into words only for a fault.
        self.index, self.id = 0, ""

    def decode(self, messages: Sequence[pb.Stockpile]) -> tuple[Stockpile, ...]:
        stockpiles = tuple([self._stockpile(*each) for each in enumerate(messages)])
        self._keep_apart(stockpiles)
        reclaim, travel = self.yard.reclaim_speed, self.yard.travel_speed
        if self.first_at_reclaim_speed is not None and reclaim > travel * (1 + 1e-14):
            self.faults.add(
                "reclaim_speed" if self.has_speed else "travel_speed",
                f"stockpile {quoted(self.first_at_reclaim_speed)} would be reclaimed at the "
                f"reclaim_speed of {figure(reclaim)} m/min, "
                f"faster than the travel_speed of {figure(travel)} m/min",
            )
        return stockpiles

    def _stockpile(self, index: int, message: pb.Stockpile) -> Stockpile:
        self.index, self.id = index, message.id
        if not self.id:
            self.faults.add(f"stockpiles[{index}].id", "a stockpile needs an id")
        elif self.id in self.seen:
            self._refuse("id", "is listed more than once")
        self.seen.add(self.id)
        length = self._number("length", message.length, LENGTH)
        pad, pin = message.pad or None, message.reclaimer or None
        self._check_names(pad, pin)
        start = self._start(message.start, length, pad) if message.HasField("start") else None
        ready = self._number("ready_time", message.ready_time, TIME)
        return Stockpile(self.id, length, self._duration(message, length), pad, start, pin, ready)

    def _check_names(self, pad: str | None, pin: str | None) -> None:
        if pad is not None and pad not in self.pads:
            pads = ", ".join(quoted(name) for name in sorted(self.pads)[:4])
            more = " and more" if len(self.pads) > 4 else ""
            self._refuse("pad", f"is on unknown pad {quoted(pad)}; the pads are {pads}{more}")
        if pin is None:
            return
        if pin not in self.pads_of:
            self._refuse("reclaimer", f"is pinned to unknown reclaimer {quoted(pin)}")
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

    def _duration(self, message: pb.Stockpile, length: float) -> float:
        tonnes = None
        if message.HasField("tonnes"):
            tonnes = self._number("tonnes", message.tonnes, MASS)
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
        return max(time, fastest)

    def _keep_apart(self, stockpiles: Sequence[Stockpile]) -> None:
        placed = sorted(
            (pile.pad, pile.start, index)
            for index, pile in enumerate(stockpiles)
            if pile.pad and pile.start is not None and not math.isnan(pile.start + pile.length)
        )
        last_pad, furthest, reach = "", "", 0.0
        for pad, start, index in placed:
            pile = stockpiles[index]
            if pad == last_pad and start < reach - TOLERANCE / 2:
                self.index, self.id = index, pile.id
                self._refuse(
                    "start",
                    f"starts at {figure(start)} m on pad {quoted(pad)} and overlaps "
                    f"{quoted(furthest)}, which ends at {figure(reach)} m",
                )
            if pad != last_pad or start + pile.length > reach:
                last_pad, furthest, reach = pad, pile.id, start + pile.length

    def _number(self, field: str, value: float, allowed: Range) -> float:
        if allowed.low <= value <= allowed.high:
            return value
        path, owner = f"stockpiles[{self.index}].{field}", f"stockpile {quoted(self.id)}"
        return self.faults.number(path, value, allowed, owner)

    def _refuse(self, field: str, fault: str) -> None:
        self.faults.add(f"stockpiles[{self.index}].{field}", f"stockpile {quoted(self.id)} {fault}")
