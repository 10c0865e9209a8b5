"""The terminal as a few pooled capacities, with no travel, no collisions and no places.

Every schedule keeps within them, so whatever bounds the pooled terminal bounds the real one.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from bucketwheel.core import Berth, Instance, Operation, Stockpile, Tide, Vessel
from bucketwheel.core.bounds.access import Access, Crew
from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.core.bounds.holds import was_there
from bucketwheel.core.bounds.quay import confined_to_berths
from bucketwheel.core.tolerance import TOLERANCE, rate_slack
from bucketwheel.core.wording import listed, quoted
from bucketwheel.toolkit.proving.capacity import Outage, Pool, counts

_MOST_SPEEDS = 3
"""Of one pass. With more, all its machines count as the fastest."""
_AMPLE = 1.6
"""A feed of so many times another's rate is hardly ever the one that is short."""
_BERTHS, _STREAMS = "the berths", "the stacker streams"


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
        self.shiploaders = (
            Pool(instance.shiploaders, resource="the shiploaders") if instance.shiploaders else None
        )
        self.channel = _channel(instance)
        self.ground = _ground(instance)
        self.feeds = list(_feeds(instance))
        """Those that all stacking draws from."""
        self.streams = {
            each.id: _feed(instance, [each.rate_tph], _STREAMS, _named("stream", [each.id]))
            for each in instance.stacker_streams
        }
        self._crews = dict(self._binding_crews())
        self.crews = list(self._crews.values())
        self._needs: dict[Crew, list[Pool]] = {}
        parts = defaultdict(list)
        for names, numbers in confined_to_berths(instance).items():
            pool = _berths(instance, [berth for berth in instance.quay if berth.id in names])
            pool.part = _named("berth", sorted(names))
            for number in numbers:
                parts[number].append(pool)
        calls = (self._call(vessel, parts[n]) for n, vessel in enumerate(instance.vessels))
        self.calls = sorted(calls, key=lambda call: call.release)
        self.grounds = [self.ground, *self._counts_of(self.ground)] if self.ground else []
        """The ground by its length, and by its whole stockpiles."""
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

    def draws(self, pile: Stockpile, rate: float) -> list[tuple[Pool, float]]:
        """What it is sure to take of the feeds, while it is stacked at this rate."""
        streams = self.access.streams(pile)
        own = self.streams[streams[0].id] if len(streams) == 1 < len(self.streams) else []
        return [(feed, taken) for feed in (*self.feeds, *own) if (taken := feed.taken_by(rate))]

    def holds(self, load: Load) -> list[tuple[Pool, float]]:
        """What it takes of the ground."""
        return [(pool, taken) for pool in self.grounds if (taken := pool.taken_by(load.ground))]

    def _counts_of(self, ground: Pool) -> Iterator[Pool]:
        loads, pads = (load for call in self.calls for load in call.loads), len(self.instance.pads)
        uses = ((load.ground, load.duration + (load.pile.stack_time or 0.0)) for load in loads)
        # Any one pad may use all of the slack.
        length = self.instance.pad_length + self.instance.stockpile_spacing
        return counts(ground, [length + _slack_of_ground(self.instance)] * pads, uses)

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
                ids = tuple(machine.id for machine in machines)
                part = _named("machine", ids) if len(ids) < len(instance.reclaimers) else ""
                yield crew, Pool(len(crew), outages, ids, "the machines", part)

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


def _named(noun: str, ids: Sequence[str]) -> str:
    return f"{noun}{'s' * (len(ids) > 1)} {listed(list(map(quoted, ids)))}"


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
    return Pool(instance.berths or len(instance.vessels) + len(turning), turning, resource=_BERTHS)


def _berths(instance: Instance, berths: Iterable[Berth]) -> Pool:
    """A vessel takes its berth for the turnaround too, and that may run into an outage."""
    pool, turnaround = Pool(0, resource=_BERTHS), instance.berth_turnaround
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
    return Pool(1, _joined(outages), resource="the gap between sailings") if gap else None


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
    capacity = length + _slack_of_ground(instance)
    return Pool(capacity, outages, resource="the ground on the pads", is_for_stacking=True)


def _slack_of_ground(instance: Instance) -> float:
    return TOLERANCE * (len(instance.stockpiles) + len(instance.closures) + 2)


def _feeds(instance: Instance) -> Iterator[Pool]:
    """The lesser of the inbound rate and all streams together, and the whole draws of both."""
    inbound = [instance.inbound_rate_tph] if instance.inbound_rate_tph else []
    streams = [stream.rate_tph for stream in instance.stacker_streams]
    limits = {"the inbound rate": inbound, _STREAMS: streams}
    feeds = [_feed(instance, rates, name) for name, rates in limits.items() if rates]
    feeds.sort(key=lambda pools: pools[0].capacity)
    yield from feeds[0] if feeds else ()
    for plain, *whole in feeds[1:]:
        if plain.capacity < _AMPLE * feeds[0][0].capacity:
            yield from whole


def _feed(instance: Instance, rates: list[float], resource: str, part: str = "") -> list[Pool]:
    """These together, and then their counts of whole draws."""
    rates = list(map(_with_slack, rates))
    pool = Pool(sum(rates), resource=resource, part=part, is_for_stacking=True)
    uses = ((pile.stack_rate, pile.stack_time or 0.0) for pile in instance.stockpiles)
    return [pool, *counts(pool, rates, uses)]


def _with_slack(rate: float) -> float:
    return rate + 10 * rate_slack(rate)
