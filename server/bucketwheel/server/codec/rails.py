"""Decodes rails, their reclaimers and their downtimes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from bucketwheel.core.model import Downtime, Rail, Reclaimer
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import MOMENT, POSITION, RATE, Faults, Range, rounding
from bucketwheel.v1 import instance_pb2 as pb

_DEFAULT_RAILS = (pb.Rail(),)
_DEFAULT_PADS = ("A", "B")
_DEFAULT_RECLAIMERS = (pb.Reclaimer(id="R0"), pb.Reclaimer(id="R1"))


class RailDecoder:
    def __init__(
        self, faults: Faults, pad_length: float, overrun: float, gap: float, open_end: bool
    ) -> None:
        self.faults, self.pad_length, self.gap, self.open_end = faults, pad_length, gap, open_end
        self.span = Range(-overrun, pad_length + overrun, "m")
        self.ids, self.rails_beside = set[str](), dict[str, int]()
        self.own_rates: dict[str, tuple[str, float | None]] = {}  # by reclaimer, with its field

    def decode(
        self, messages: Sequence[pb.Rail], rate: float | None
    ) -> tuple[tuple[Rail, ...], float | None]:
        """Given the instance's tonnes an hour: the rails, and the rate of the fastest machine."""
        rails = tuple(self._rail(*each) for each in enumerate(messages or _DEFAULT_RAILS))
        if all(machine.stacks_only for rail in rails for machine in rail.reclaimers):
            self.faults.add("rails", "every machine only stacks, but one must reclaim")
        if all(own is None for _, own in self.own_rates.values()):
            return rails, rate
        rates = {name: self._rate(name, rate) for name in self.own_rates}
        fastest = max(rates.values())

        def paced(machine: Reclaimer) -> Reclaimer:
            return replace(machine, pace=fastest / rates.get(machine.id, fastest))

        return tuple(Rail(rail.pads, tuple(map(paced, rail.reclaimers))) for rail in rails), fastest

    def _rate(self, name: str, common: float | None) -> float:
        field, own = self.own_rates[name]
        if not (own or common):
            self.faults.add(
                field,
                f"reclaimer {quoted(name)} needs a reclaim_rate_tph, its own or the instance's, "
                "since another machine has one",
            )
        return own or common or math.nan

    def _rail(self, index: int, message: pb.Rail) -> Rail:
        path = f"rails[{index}]"
        for field, count in (("pads", len(message.pads)), ("reclaimers", len(message.reclaimers))):
            if count > 2:
                self.faults.add(f"{path}.{field}", f"a rail has one or two {field}, not {count}")
            elif index and not count:
                self.faults.add(f"{path}.{field}", f"a rail after the first must name its {field}")
        pads = tuple(message.pads[:2] or (() if index else _DEFAULT_PADS))
        for side, pad in enumerate(pads):
            self._claim_pad(f"{path}.pads[{side}]", pad, is_repeated=pad in pads[:side])
        listed = message.reclaimers[:2] or (() if index else _DEFAULT_RECLAIMERS)
        machines = tuple(
            self._reclaimer(f"{path}.reclaimers[{side}]", machine, side)
            for side, machine in enumerate(listed)
        )
        if len(machines) == 2:
            self._keep_apart(f"{path}.reclaimers[1]", *machines)
        return Rail(pads, machines)

    def _claim_pad(self, field: str, pad: str, *, is_repeated: bool) -> None:
        self.rails_beside[pad] = self.rails_beside.get(pad, 0) + 1
        if not pad:
            self.faults.add(field, "a pad needs a name")
        elif is_repeated:
            self.faults.add(field, f"there is more than one pad {quoted(pad)} beside this rail")
        elif self.rails_beside[pad] > 2:
            self.faults.add(field, f"pad {quoted(pad)} lies beside more than two rails")

    def _claim_id(self, field: str, name: str) -> None:
        if not name:
            self.faults.add(field, "a reclaimer needs a name")
        elif name in self.ids:
            self.faults.add(field, f"there is more than one reclaimer {quoted(name)}")
        self.ids.add(name)

    def _reclaimer(self, path: str, message: pb.Reclaimer, side: int) -> Reclaimer:
        self._claim_id(f"{path}.id", message.id)
        owner = f"reclaimer {quoted(message.id)}"
        home = self.pad_length if side else 0.0
        if message.HasField("home"):
            home = self._on_rail(f"{path}.home", message.home, owner)
        field = f"{path}.reclaim_rate_tph"
        own_rate = self.faults.optional(message, field, RATE, owner)
        stack_rate = self.faults.optional(message, f"{path}.stack_rate_tph", RATE, owner)
        if not message.stacks_only:
            self.own_rates[message.id] = field, own_rate
        elif stack_rate is None:
            fault = f"{owner} only stacks, so it needs a stack_rate_tph"
            self.faults.add(f"{path}.stack_rate_tph", fault)
        stated = None
        if message.HasField("position"):
            stated = self._on_rail(f"{path}.position", message.position, owner)
        stops = self._downtimes(f"{path}.downtimes", message.downtimes, owner, home, stated)
        position = home if stated is None else stated
        if stops and stops[0].start_time < 0:
            position = self._where_it_is_down(f"{path}.position", stops[0], stated, owner)
        downtimes = tuple(Downtime(max(0.0, s.start_time), s.end_time, s.position) for s in stops)
        return Reclaimer(
            message.id, home, position, downtimes, 1.0, stack_rate, message.stacks_only
        )

    def _where_it_is_down(
        self, field: str, stop: Downtime, stated: float | None, owner: str
    ) -> float:
        if stated is not None and abs(stated - stop.position) > rounding(stated):
            self.faults.add(
                field,
                f"{owner} stands at {figure(stated)} m at minute 0, but has been down at "
                f"{figure(stop.position)} m since minute {figure(stop.start_time)}",
            )
        return stop.position

    def _on_rail(self, field: str, position: float, owner: str) -> float:
        low, high, _ = self.span
        if position < low - rounding(low) or position > high + rounding(high):
            self.faults.add(
                field,
                f"{owner} cannot stand at {figure(position)} m: "
                f"its rail spans {figure(low)} to {figure(high)} m",
            )
            return math.nan
        return self.faults.number(field, position, POSITION, owner)

    def _downtimes(
        self,
        path: str,
        messages: Sequence[pb.Downtime],
        owner: str,
        home: float,
        stated: float | None,
    ) -> tuple[Downtime, ...]:
        """Those that are not over by minute 0. One under way defaults to the `stated` position."""
        sound = []
        for index, message in enumerate(messages):
            field, whose = f"{path}[{index}]", f"a downtime of {owner}"
            start = self.faults.number(f"{field}.start_time", message.start_time, MOMENT, whose)
            end = self.faults.number(f"{field}.end_time", message.end_time, MOMENT, whose)
            position = stated if start < 0 and stated is not None else home
            if message.HasField("position"):
                position = self._on_rail(f"{field}.position", message.position, owner)
            if start < end and end > 0:
                sound.append((start, end, index, position))
            elif start >= end:
                self.faults.add(
                    f"{field}.end_time",
                    f"{whose} must end after it starts, "
                    f"but runs from minute {figure(start)} to minute {figure(end)}",
                )
        sound.sort()
        for (_, end, earlier, _), (start, _, later, _) in pairwise(sound):
            if start < end - rounding(end):
                self.faults.add(
                    f"{path}[{later}]",
                    f"downtimes {earlier} and {later} of {owner} overlap at minute {figure(start)}",
                )
        return tuple(Downtime(start, end, position) for start, end, _, position in sound)

    def _keep_apart(self, path: str, left: Reclaimer, right: Reclaimer) -> None:
        places = [("position", "start", left.position, right.position)]
        if not self.open_end:
            places.append(("home", "have their homes", left.home, right.home))
        for field, verb, here, there in places:
            if there - here < self.gap - rounding(there):
                demand = "be listed from left to right"
                if here <= there:
                    demand = f"keep the safety_gap of {figure(self.gap)} m"
                self.faults.add(
                    f"{path}.{field}",
                    f"reclaimers {quoted(left.id)} and {quoted(right.id)} {verb} at "
                    f"{figure(here)} and {figure(there)} m, but must {demand}",
                )
                return
