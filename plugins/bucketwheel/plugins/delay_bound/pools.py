"""The terminal as a few pooled capacities, with no travel, no collisions and no places.

Every schedule keeps within them, so whatever bounds the pooled terminal bounds the real one.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from bucketwheel.core import Closure, Downtime, Instance, Stockpile, Vessel
from bucketwheel.toolkit import Access, cargo_of, earliest_starts

GRACE = 1e-6
"""The checker's tolerance, in metres or tonnes an hour."""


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
    """A stockpile's demands."""

    pile: Stockpile
    number: int
    earliest: float
    duration: float
    """On the fastest machine that can take it."""
    spread: float
    """By how much the slowest takes longer."""
    crews: list[Pool]
    ground: float


class Call(NamedTuple):
    """A vessel's visit."""

    vessel: Vessel
    loads: list[Load]
    due: float
    """When it would leave with no delay."""

    @property
    def release(self) -> float:
        return self.loads[0].earliest

    @property
    def work(self) -> float:
        return sum(load.duration for load in self.loads)


class Pools:
    def __init__(self, instance: Instance) -> None:
        """Every stockpile must have a machine that can take it."""
        self.instance, access = instance, Access(instance)
        turning = [Outage(0.0, time, 1) for time in instance.berths_free_at]
        self.berths = Pool(instance.berths or len(instance.vessels) + len(turning), turning)
        self.ground, self.feed = _ground(instance), _feed(instance)
        self.crews: list[Pool] = []
        needs: dict[str, list[Pool]] = {pile.id: [] for pile in instance.stockpiles}
        for crew, piles in access.workloads.items():
            machines = [machine.reclaimer for machine in crew]
            stops = [_outage(instance, stop, 1) for m in machines for stop in m.downtimes]
            # A vessel loads one stockpile at a time, so the berths may be the tighter limit.
            if sum(not machine.downtimes for machine in machines) < self.berths.capacity:
                self.crews.append(Pool(len(crew), stops, tuple(machine.id for machine in machines)))
                for pile in piles:
                    needs[pile.id].append(self.crews[-1])
        starts = earliest_starts(access)
        numbers = {pile.id: number for number, pile in enumerate(instance.stockpiles)}

        def load(pile: Stockpile) -> Load:
            times = [pile.duration_on(machine.reclaimer) for machine in access.takers[pile.id]]
            # One whose place is decided keeps the spacing to its right, unless it is the last.
            ground = pile.length + instance.stockpile_spacing * (pile.start is None)
            return Load(
                pile,
                numbers[pile.id],
                starts[pile.id],
                min(times),
                max(times) - min(times),
                needs[pile.id],
                ground,
            )

        cargoes = ((vessel, cargo_of(instance, vessel)) for vessel in instance.vessels)
        calls = (
            Call(v, list(map(load, c)), v.eta + sum(p.duration for p in c)) for v, c in cargoes
        )
        self.calls = sorted(calls, key=lambda call: call.release)
        self._mean_weight = sum(vessel.weight for vessel in instance.vessels) / len(self.calls)

    def weight(self, call: Call) -> float:
        return call.vessel.weight / self._mean_weight

    def floor(self, call: Call) -> float:
        """Its cost if it had the terminal to itself."""
        return self.weight(call) * (call.loads[-1].earliest + call.loads[-1].duration - call.due)


def _outage(instance: Instance, time: Downtime | Closure, amount: float) -> Outage:
    return Outage(time.start_time and time.start_time + instance.leeway, time.end_time, amount)


def _ground(instance: Instance) -> Pool | None:
    """The pads end to end. Of closures that overlap in place, only the first counts."""
    if all(pile.stack_time is None for pile in instance.stockpiles):
        return None
    spacing, pads = instance.stockpile_spacing, sum(len(rail.pads) for rail in instance.rails)
    outages, reached = [], dict[str, float]()
    for closure in sorted(instance.closures, key=lambda closure: closure.start):
        if closure.start >= reached.get(closure.pad, -math.inf):
            reached[closure.pad] = closure.start + closure.length
            # Unless it lies at an end of its pad, it makes two rows of one: each has a last.
            at_an_end = closure.start <= 0 or reached[closure.pad] >= instance.pad_length
            amount = closure.length - spacing * (not at_an_end)
            outages.append(_outage(instance, closure, max(0.0, amount)))
    return Pool(pads * (instance.pad_length + spacing) + GRACE * len(instance.stockpiles), outages)


def _feed(instance: Instance) -> Pool | None:
    streams = sum(stream.rate_tph for stream in instance.stacker_streams)
    rate = min(instance.inbound_rate_tph or math.inf, streams or math.inf)
    return Pool(rate * (1 + 1e-9) + GRACE * 200) if rate < math.inf else None
