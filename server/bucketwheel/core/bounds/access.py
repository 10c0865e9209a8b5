"""Which machines can take which stockpiles."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from bucketwheel.core.geometry import reach
from bucketwheel.core.model import Instance, Rail, Reclaimer, StackerStream, Stockpile
from bucketwheel.core.tolerance import TOLERANCE

SLACK = TOLERANCE
"""Metres. A rule that is missed by less proves nothing. For minutes, see `Instance.leeway`."""


@dataclass(frozen=True, eq=False)
class Machine:
    """A reclaimer in its place: on a rail, on one side, with a stretch that it can visit."""

    reclaimer: Reclaimer
    rail: Rail
    side: int
    low: float
    high: float

    @property
    def sign(self) -> int:
        """`sign * position` grows towards the other machine."""
        return -1 if self.side else 1


Crew = tuple[Machine, ...]


class Access:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.speed = instance, travel_speed(instance)
        self.crews: list[Crew] = [
            tuple(
                Machine(reclaimer, rail, side, *reach(instance, rail, side))
                for side, reclaimer in enumerate(rail.reclaimers)
            )
            for rail in instance.rails
        ]
        self.machines: Crew = tuple(machine for crew in self.crews for machine in crew)
        self._allowed: dict[tuple[str | None, str | None], Crew] = {}
        self._streams: dict[tuple[str | None, str | None], list[StackerStream]] = {}
        self._paced = any(machine.pace != 1 for machine in instance.reclaimers)
        # By stockpile id. Every machine that could take it is listed, so bounds may rely on it.
        self.takers = {pile.id: self._takers(pile) for pile in instance.stockpiles}

    def allowed(self, pad: str | None, pin: str | None) -> Crew:
        """The machines that a stockpile's pad and pin leave, whether or not they can reach it."""
        if (pad, pin) not in self._allowed:
            self._allowed[pad, pin] = tuple(
                machine
                for machine in self.machines
                if (not pad or pad in machine.rail.pads)
                and (not pin or pin == machine.reclaimer.id)
            )
        return self._allowed[pad, pin]

    def streams(self, pile: Stockpile) -> list[StackerStream]:
        """Those that feed a pad on which it may lie, the fastest first."""
        key = pile.pad, pile.reclaimer
        if key not in self._streams:
            pads = {pile.pad} if pile.pad else {p for m in self.allowed(*key) for p in m.rail.pads}
            streams = (s for s in self.instance.stacker_streams if not pads.isdisjoint(s.pads))
            self._streams[key] = sorted(streams, key=lambda stream: -stream.rate_tph)
        return self._streams[key]

    def duration(self, pile: Stockpile) -> float:
        """The time of its pass on the fastest machine that can take it."""
        takers = self.takers[pile.id]
        if not self._paced or len(takers) == len(self.machines):
            return pile.duration
        return min(pile.duration_on(taker.reclaimer) for taker in takers)

    def _takers(self, pile: Stockpile) -> Crew:
        allowed = self.allowed(pile.pad, pile.reclaimer)
        if pile.start is None or not self.instance.safety_gap:
            return allowed
        left, right = pile.span
        return tuple(m for m in allowed if m.low - SLACK <= left and right <= m.high + SLACK)

    @cached_property
    def workloads(self) -> dict[Crew, list[Stockpile]]:
        """For each machine, each rail and the whole yard, what nobody else can take, in order."""
        crew_of = {machine: crew for crew in self.crews for machine in crew}
        workloads: dict[Crew, list[Stockpile]] = defaultdict(list)
        for pile in self.instance.stockpiles:
            takers = self.takers[pile.id]
            crew = crew_of[takers[0]]
            if takers[-1] in crew:
                workloads[crew].append(pile)
            if len(takers) < len(crew):
                workloads[takers].append(pile)
        workloads[self.machines] = list(self.instance.stockpiles)
        return dict(workloads)


def travel_speed(instance: Instance) -> float:
    """Infinite if travel is ignored."""
    return math.inf if instance.ignore_travel else instance.travel_speed


def distance_to(pile: Stockpile, position: float) -> float:
    """Metres to the nearer end of a stockpile; none are certain if it is still to be placed."""
    if pile.start is None:
        return 0.0
    return min(abs(pile.start - position), abs(pile.start + pile.length - position))


def distance_between(first: Stockpile, second: Stockpile) -> float:
    """Metres between the nearest ends of two stockpiles."""
    if first.start is None:
        return 0.0
    return min(distance_to(second, first.start), distance_to(second, first.start + first.length))
