"""The terminal as a few pooled capacities, with no travel, no collisions and no places.

Every schedule keeps within them, so whatever bounds the pooled terminal bounds the real one.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from bucketwheel.core import Berth, Instance, Operation, Stockpile, Tide, Vessel
from bucketwheel.core.bounds.access import Access, Crew
from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.core.bounds.holds import was_there
from bucketwheel.core.bounds.quay import confined_to_berths
from bucketwheel.core.tolerance import TOLERANCE, rate_slack

_MOST_SPEEDS = 3
"""Of one pass. With more, all its machines count as the fastest."""


class Outage(NamedTuple):
    start: float
    """With the leeway, unless it is under way at minute 0."""
    end: float
    amount: float


@dataclass(eq=False)
class Pool:
    capacity: float
    outages: list[Outage] = field(default_factory=list)
    machines: tuple[str, ...] = ()


class Load(NamedTuple):
    """A vessel's pass."""

    operation: Operation
    earliest: float
    duration: float
    """On the fastest machine that can make it."""
    spread: float
    """By how much the slowest takes longer."""
    crews: list[Pool]
    """Those that it needs, whichever machine makes it."""
    ground: float

    @property
    def pile(self) -> Stockpile:
        return self.operation.pile


class Call(NamedTuple):
    """A vessel's visit."""

    vessel: Vessel
    loads: list[Load]
    due: float
    """When it would sail with no delay."""
    sails: float
    """At the earliest."""
    berths: list[Pool]
    """The whole quay, and each part of it beyond which it does not fit."""
    tide: Tide | None
    may_wait: bool
    """Something may keep it from sailing as soon as it is loaded."""

    @property
    def release(self) -> float:
        return self.loads[0].earliest

    @property
    def work(self) -> float:
        return sum(load.duration for load in self.loads)


class Pools:
    def __init__(self, instance: Instance) -> None:
        """It must have vessels, and `find_obstacle` must have found nothing."""
        self.instance, self.access = instance, Access(instance)
        self.earliest = Earliest(self.access)
        self.berths = _berths(instance, instance.quay) if instance.quay else _unnamed(instance)
        self.shiploaders = Pool(instance.shiploaders) if instance.shiploaders else None
        self.channel = _channel(instance)
        self.ground, self.feed = _ground(instance), _feed(instance)
        self.streams = {s.id: Pool(_with_slack(s.rate_tph)) for s in instance.stacker_streams}
        self._crews = dict(self._binding_crews())
        self.crews = list(self._crews.values())
        self._needs: dict[Crew, list[Pool]] = {}
        parts = defaultdict(list)
        for names, numbers in confined_to_berths(instance).items():
            pool = _berths(instance, [berth for berth in instance.quay if berth.id in names])
            for number in numbers:
                parts[number].append(pool)
        calls = (self._call(vessel, parts[n]) for n, vessel in enumerate(instance.vessels))
        self.calls = sorted(calls, key=lambda call: call.release)
        self._mean_weight = sum(vessel.weight for vessel in instance.vessels) / len(self.calls)

    def weight(self, call: Call) -> float:
        return call.vessel.weight / self._mean_weight

    def floor(self, call: Call) -> float:
        """Its cost if it had the terminal to itself."""
        return self.weight(call) * (call.sails - call.due)

    def speeds(self, operation: Operation) -> dict[Crew, float]:
        """The machines that can make a pass, grouped by the minutes that they take."""
        able, by_minutes = self.access.able[operation.number], defaultdict(list)
        for machine in able:
            by_minutes[operation.duration_on(machine.reclaimer)].append(machine)
        if len(by_minutes) > _MOST_SPEEDS:
            return {able: min(by_minutes)}
        return {tuple(machines): minutes for minutes, machines in sorted(by_minutes.items())}

    def crews_of(self, machines: Crew) -> list[Pool]:
        """Those that have all of these."""
        if machines not in self._needs:
            crews = self._crews.items()
            self._needs[machines] = [pool for crew, pool in crews if set(crew) >= set(machines)]
        return self._needs[machines]

    def feeds_of(self, pile: Stockpile) -> list[Pool]:
        """Those that it is sure to draw from."""
        streams = self.access.streams(pile)
        own = [self.streams[streams[0].id]] if len(streams) == 1 < len(self.streams) else []
        return [self.feed, *own] if self.feed else own

    def _binding_crews(self) -> Iterator[tuple[Crew, Pool]]:
        instance, access = self.instance, self.access
        kinds = dict.fromkeys(crew for each in instance.operations for crew in self.speeds(each))
        able = set(access.able)
        stacking = {m for x in instance.operations if x.delivery for m in access.able[x.number]}
        # A vessel loads from one pass at a time, so the quay may be the tighter limit.
        at_once = min(self.berths.capacity, instance.shiploaders or math.inf)
        for crew in dict.fromkeys([*access.confined, *kinds]):
            machines = [machine.reclaimer for machine in crew]
            is_ample = (
                stacking.isdisjoint(crew) and sum(not m.downtimes for m in machines) >= at_once
            )
            is_needed = crew in kinds or crew in able or _is_entangled(crew, kinds)
            if is_needed and not is_ample:
                stops = (stop for machine in machines for stop in machine.downtimes)
                outages = [_outage(instance, stop.start_time, stop.end_time) for stop in stops]
                yield crew, Pool(len(crew), outages, tuple(machine.id for machine in machines))

    def _call(self, vessel: Vessel, parts: list[Pool]) -> Call:
        instance, cargo = self.instance, self.instance.operations.cargo(vessel)
        return Call(
            vessel,
            list(map(self._load, cargo)),
            due=vessel.eta + sum(each.duration for each in cargo),
            sails=self.earliest.sailing(vessel),
            berths=[self.berths, *parts],
            tide=instance.tide_of(vessel),
            may_wait=bool(vessel.tide or instance.sailing_gap),
        )

    def _load(self, operation: Operation) -> Load:
        pile, able = operation.pile, self.access.able[operation.number]
        times = [operation.duration_on(machine.reclaimer) for machine in able]
        # One whose place is decided keeps the spacing to its right, unless it is the last.
        ground = pile.length + self.instance.stockpile_spacing * (pile.start is None)
        return Load(
            operation,
            self.earliest.start(operation),
            min(times),
            max(times) - min(times),
            self.crews_of(able),
            ground if operation.is_whole else 0.0,
        )


def _is_entangled(crew: Crew, kinds: Iterable[Crew]) -> bool:
    """Whether two sets within it overlap in part. If not, their own limits imply that of all."""
    within = [set(kind) for kind in kinds if set(kind) <= set(crew)]
    return any(a & b and a - b and b - a for a, b in combinations(within, 2))


def _outage(instance: Instance, start: float, end: float, amount: float = 1) -> Outage:
    return Outage(start and start + instance.leeway, end, amount)


def _joined(outages: Iterable[Outage]) -> list[Outage]:
    """Of one unit, which is out only once at a time."""
    joined: list[Outage] = []
    for start, end, amount in sorted(outages):
        start = max(start, joined[-1].end if joined else 0.0)
        if start < end:
            joined.append(Outage(start, end, amount))
    return joined


def _unnamed(instance: Instance) -> Pool:
    turning = [Outage(0.0, time, 1) for time in instance.berths_free_at]
    return Pool(instance.berths or len(instance.vessels) + len(turning), turning)


def _berths(instance: Instance, berths: Iterable[Berth]) -> Pool:
    """A vessel takes its berth for the turnaround too, and that may run into an outage."""
    pool, turnaround = Pool(0), instance.berth_turnaround
    for berth in berths:
        outages = (
            _outage(instance, start and start + turnaround, end) for start, end in berth.outages
        )
        pool.outages += _joined([Outage(0.0, berth.free_at, 1), *outages])
        pool.capacity += 1
    return pool


def _channel(instance: Instance) -> Pool | None:
    """Each sailing takes it for the sailing gap."""
    gap, others = instance.sailing_gap, instance.other_sailings
    outages = (Outage(time + instance.leeway, time + gap, 1) for time in others)
    return Pool(1, _joined(outages)) if gap else None


def _ground(instance: Instance) -> Pool | None:
    """The pads end to end. Of closures that overlap in place, only the first counts."""
    if all(map(was_there, instance.stockpiles)):
        return None
    spacing, reached = instance.stockpile_spacing, dict[str, float]()
    outages = [Outage(0.0, math.inf, pile.length) for pile in instance.stockpiles if pile.dedicated]
    for closure in sorted(instance.closures, key=lambda closure: closure.start):
        if closure.start >= reached.get(closure.pad, -math.inf):
            reached[closure.pad] = closure.start + closure.length
            # Unless it lies at an end of its pad, it makes two rows of one: each has a last.
            at_an_end = closure.start <= 0 or reached[closure.pad] >= instance.pad_length
            amount = max(0.0, closure.length - spacing * (not at_an_end))
            outages.append(_outage(instance, closure.start_time, closure.end_time, amount))
    length = len(instance.pads) * (instance.pad_length + spacing)
    return Pool(length + TOLERANCE * len(instance.stockpiles), outages)


def _feed(instance: Instance) -> Pool | None:
    streams = sum(_with_slack(stream.rate_tph) for stream in instance.stacker_streams)
    rate = min(_with_slack(instance.inbound_rate_tph or math.inf), streams or math.inf)
    return Pool(rate) if rate < math.inf else None


def _with_slack(rate: float) -> float:
    return rate + 10 * rate_slack(rate)
