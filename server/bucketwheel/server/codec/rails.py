"""Decodes rails, their reclaimers and their downtimes."""

from collections.abc import Sequence
from itertools import pairwise

from bucketwheel.core.model import Downtime, Rail, Reclaimer
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import TIME, Faults, Range, rounding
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
        self.names: set[tuple[str, str]] = set()

    def decode(self, messages: Sequence[pb.Rail]) -> tuple[Rail, ...]:
        return tuple(self._rail(*each) for each in enumerate(messages or _DEFAULT_RAILS))

    def _rail(self, index: int, message: pb.Rail) -> Rail:
        path = f"rails[{index}]"
        for field, count in (("pads", len(message.pads)), ("reclaimers", len(message.reclaimers))):
            if count > 2:
                self.faults.add(f"{path}.{field}", f"a rail has one or two {field}, not {count}")
            elif index and not count:
                self.faults.add(f"{path}.{field}", f"a rail after the first must name its {field}")
        pads = tuple(message.pads[:2] or (() if index else _DEFAULT_PADS))
        for side, pad in enumerate(pads):
            self._claim_name(f"{path}.pads[{side}]", "pad", pad)
        listed = message.reclaimers[:2] or (() if index else _DEFAULT_RECLAIMERS)
        machines = tuple(
            self._reclaimer(f"{path}.reclaimers[{side}]", machine, side)
            for side, machine in enumerate(listed)
        )
        if len(machines) == 2:
            self._keep_apart(f"{path}.reclaimers[1]", *machines)
        return Rail(pads, machines)

    def _claim_name(self, field: str, kind: str, name: str) -> None:
        if not name:
            self.faults.add(field, f"a {kind} needs a name")
        elif (kind, name) in self.names:
            self.faults.add(field, f"there is more than one {kind} {quoted(name)}")
        self.names.add((kind, name))

    def _reclaimer(self, path: str, message: pb.Reclaimer, side: int) -> Reclaimer:
        self._claim_name(f"{path}.id", "reclaimer", message.id)
        owner = f"reclaimer {quoted(message.id)}"
        home = self.pad_length if side else 0.0
        if message.HasField("home"):
            home = self._on_rail(f"{path}.home", message.home, owner)
        position = home
        if message.HasField("position"):
            position = self._on_rail(f"{path}.position", message.position, owner)
        downtimes = self._downtimes(f"{path}.downtimes", message.downtimes, owner, home)
        return Reclaimer(message.id, home, position, downtimes)

    def _on_rail(self, field: str, position: float, owner: str) -> float:
        low, high, _ = self.span
        if position < low - rounding(low) or position > high + rounding(high):
            self.faults.add(
                field,
                f"{owner} cannot stand at {figure(position)} m: "
                f"its rail spans {figure(low)} to {figure(high)} m",
            )
            return float("nan")
        return self.faults.number(field, position, Range(-1e9, 1e9, "m"), owner)

    def _downtimes(
        self, path: str, messages: Sequence[pb.Downtime], owner: str, home: float
    ) -> tuple[Downtime, ...]:
        sound = []
        for index, message in enumerate(messages):
            field, whose = f"{path}[{index}]", f"a downtime of {owner}"
            start = self.faults.number(f"{field}.start_time", message.start_time, TIME, whose)
            end = self.faults.number(f"{field}.end_time", message.end_time, TIME, whose)
            position = home
            if message.HasField("position"):
                position = self._on_rail(f"{field}.position", message.position, owner)
            if start < end:
                sound.append((start, end, index, position))
            elif start >= end:
                self.faults.add(
                    f"{field}.end_time",
                    f"{whose} must end after it starts, "
                    f"but runs from minute {figure(start)} to {figure(end)}",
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
