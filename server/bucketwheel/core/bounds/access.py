"""Which machines can make which passes."""

import math
from dataclasses import dataclass
from functools import cached_property

from bucketwheel.core.geometry import reach
from bucketwheel.core.model import Instance, Rail, Reclaimer, StackerStream, Stockpile
from bucketwheel.core.operations import Operation
from bucketwheel.core.tolerance import TOLERANCE

SLACK = TOLERANCE
"""Metres. A rule that is missed by less proves nothing. For minutes, see `Instance.leeway`."""
_MOST_CREWS = 24
"""Beyond the rails and single machines. Each costs the bounds a look at all of its work."""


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
        self._allowed: dict[tuple[str | None, str | None, bool], Crew] = {}
        self._streams: dict[tuple[str | None, str | None], list[StackerStream]] = {}
        self._pads: dict[str, set[str]] = {}
        self._paced = any(machine.pace != 1 for machine in instance.reclaimers)
        self.able = [self._able(each) for each in instance.operations]
        """By operation number. Every machine that could make the pass, so bounds may rely on it."""

    @cached_property
    def takers(self) -> dict[str, Crew]:
        """`able`, by the id of each stockpile that is reclaimed whole."""
        wholes = (each for each in self.instance.operations if each.is_whole)
        return {each.pile.id: self.able[each.number] for each in wholes}

    def allowed(self, pad: str | None, pin: str | None, *, stacks: bool = False) -> Crew:
        """The machines that a pad and a pin leave, whether or not they can reach the stockpile."""
        if (key := (pad, pin, stacks)) not in self._allowed:
            self._allowed[key] = tuple(
                machine
                for machine in self.machines
                if (not pad or pad in machine.rail.pads)
                and (not pin or pin == machine.reclaimer.id)
                and (
                    machine.reclaimer.stack_rate_tph
                    if stacks
                    else not machine.reclaimer.stacks_only
                )
            )
        return self._allowed[key]

    def pads_for(self, pile: Stockpile) -> set[str]:
        """Of a stockpile with deliveries and no pad: those beside a machine for every pass."""
        if pile.id not in self._pads:
            pins = {delivery.reclaimer for delivery in pile.deliveries}
            crews = [self.allowed(None, pin, stacks=True) for pin in pins]
            crews.append(self.allowed(None, pile.reclaimer))
            beside = ({pad for machine in crew for pad in machine.rail.pads} for crew in crews)
            self._pads[pile.id] = set.intersection(*beside)
        return self._pads[pile.id]

    def streams(self, pile: Stockpile) -> list[StackerStream]:
        """Those that feed a pad on which it may lie, the fastest first."""
        key = pile.pad, pile.reclaimer
        if key not in self._streams:
            pads = {pile.pad} if pile.pad else {p for m in self.allowed(*key) for p in m.rail.pads}
            streams = (s for s in self.instance.stacker_streams if not pads.isdisjoint(s.pads))
            self._streams[key] = sorted(streams, key=lambda stream: -stream.rate_tph)
        return self._streams[key]

    @cached_property
    def minutes(self) -> list[float]:
        """By operation number: the time of the pass on the fastest machine that can make it."""
        return [
            min((each.duration_on(taker.reclaimer) for taker in able), default=each.duration)
            if each.delivery or (self._paced and len(able) < len(self.machines))
            else each.duration
            for each, able in zip(self.instance.operations, self.able, strict=True)
        ]

    def duration(self, pile: Stockpile) -> float:
        """`minutes`, for a stockpile that is reclaimed whole."""
        return self.minutes[self.instance.operations.whole(pile).number]

    def _able(self, operation: Operation) -> Crew:
        pile = operation.pile
        allowed = self.allowed(pile.pad, operation.reclaimer, stacks=bool(operation.delivery))
        if pile.deliveries and not pile.pad:
            pads = self.pads_for(pile)
            return tuple(m for m in allowed if not pads.isdisjoint(m.rail.pads))
        if pile.start is None or not self.instance.safety_gap:
            return allowed
        left, right = operation.stretch(pile.start)
        return tuple([m for m in allowed if m.low - SLACK <= left and right <= m.high + SLACK])

    @cached_property
    def confined(self) -> dict[Crew, list[Operation]]:
        """What nobody else can take, in order: for each rail, for the whole yard, and for each set
        of machines to which some pass is confined."""
        kinds = dict.fromkeys(self.able)
        crews = dict.fromkeys([*self.crews, *list(kinds)[:_MOST_CREWS], self.machines])
        crews.update(dict.fromkeys(kind for kind in kinds if len(kind) == 1))
        confined: dict[Crew, list[Operation]] = {crew: [] for crew in crews}
        members = {crew: set(crew) for crew in crews}
        homes = {
            kind: [confined[crew] for crew in crews if members[crew].issuperset(kind)]
            for kind in kinds
        }
        for each, able in zip(self.instance.operations, self.able, strict=True):
            for home in homes[able]:
                home.append(each)
        return {crew: work for crew, work in confined.items() if work or crew == self.machines}

    @cached_property
    def workloads(self) -> dict[Crew, list[Stockpile]]:
        """`confined`, for the stockpiles that are reclaimed whole."""
        return {
            crew: [each.pile for each in work if each.is_whole]
            for crew, work in self.confined.items()
        }


def travel_speed(instance: Instance) -> float:
    """Infinite if travel is ignored."""
    return math.inf if instance.ignore_travel else instance.travel_speed


def is_partial(operation: Operation) -> bool:
    """Whether it is the rest of a pass, which need not cover its stockpile."""
    return operation.fixed_pass is not None and operation.fixed_pass.start_position is not None


def distance_to(operation: Operation, position: float) -> float:
    """Metres to the nearer end of a pass; none are certain if its stockpile is yet to be placed."""
    if (start := operation.pile.start) is None:
        return 0.0
    left, right = operation.stretch(start)
    return min(abs(left - position), abs(right - position))


def distance_between(first: Operation, second: Operation) -> float:
    """Metres between the nearest ends of two passes."""
    if (start := first.pile.start) is None:
        return 0.0
    left, right = first.stretch(start)
    return min(distance_to(second, left), distance_to(second, right))
