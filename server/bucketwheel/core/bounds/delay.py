"""Bounds on the mean vessel delay, with the quay, machines, feeds and ground as capacity.

No vessel sails before its own passes, its trains and its tide allow: that is its floor.
Vessels that queue for one resource leave later in sum, and the excesses of queues with no vessel in
common add up.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.core.bounds.capacity import Calendar
from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.core.bounds.feeds import Feed, feeds_of, minutes_fed
from bucketwheel.core.bounds.holds import is_there
from bucketwheel.core.bounds.levels import Stock
from bucketwheel.core.bounds.quay import confined_to_berths
from bucketwheel.core.bounds.queues import (
    Queue,
    Use,
    Visit,
    overloads,
    pooled_queues,
    sailing_queues,
    shared_queues,
    supply_queue,
)
from bucketwheel.core.operations import Operation
from bucketwheel.core.plugin import Bound
from bucketwheel.core.wording import quoted

_MOST_LEVELS = 4
_MOST_LOOKS = 8000
"""Each level of weight costs a look at every vessel, so a huge fleet gets fewer."""
_LEAST_QUEUEING, _LEAST_SHARE = 0.2, 0.5
"""To name a bottleneck: of the bound, what queues must add; and of that, what its own must."""
_BERTHS, _SHIPLOADERS = "the berths", "the shiploaders"

_Listing = tuple[str, Iterator[Queue]]
"""A resource, in words for a planner, and queues for it."""


class _Slot(NamedTuple):
    """A pass's place in its vessel's loading."""

    vessel: int
    turn: int
    start: float
    duration: float
    tail: float
    """Minutes of loading that follow it."""


def delay_bound(earliest: Earliest) -> Bound:
    """A weighted sum is a stack of plain sums, each over the vessels of at least some weight."""
    vessels, fleet = earliest.instance.vessels, _Fleet(earliest)
    if math.inf in fleet.floors:
        return Bound(0.0)  # a tide table ends too soon, as `find_obstacle` says
    floor = sum(
        vessel.weight * (sails - vessel.eta - sum(each.duration for each in cargo))
        for vessel, cargo, sails in zip(vessels, fleet.cargoes, fleet.floors, strict=False)
    )
    queueing, alone = 0.0, defaultdict[str, float](float)
    for lower, level in pairwise([0.0, *_levels([vessel.weight for vessel in vessels])]):
        heavy = {number for number, vessel in enumerate(vessels) if vessel.weight >= level}
        excess, by_resource = fleet.excess(heavy)
        queueing += (level - lower) * excess
        for resource, own in by_resource.items():
            alone[resource] += (level - lower) * own
    worst, total = max(alone, key=alone.__getitem__, default=""), floor + queueing
    is_named = queueing > _LEAST_QUEUEING * total + 1e-6 and alone[worst] >= _LEAST_SHARE * queueing
    mean = max(0.0, total / (sum(vessel.weight for vessel in vessels) or 1.0))
    return Bound(mean, bottleneck=worst if is_named else "")


def _levels(weights: Iterable[float]) -> list[float]:
    """Some of the weights, rising. Counting a vessel at the level below its own only weakens."""
    ranked = sorted(weight for weight in weights if weight)
    most = min(_MOST_LEVELS, 1 + _MOST_LOOKS // (1 + len(ranked)))
    if len(set(ranked)) > most:
        ranked = [ranked[part * len(ranked) // most] for part in range(most)]
    return sorted(set(ranked))


class _Fleet:
    """Vessels go by their number. A pass that is slower than counted only makes a queue longer."""

    def __init__(self, earliest: Earliest) -> None:
        self.earliest, self.access, self.instance = earliest, earliest.access, earliest.instance
        self.cargoes = [self.instance.operations.cargo(each) for each in self.instance.vessels]
        self.slots: dict[Operation, _Slot] = {}
        self.works = [self._add_slots(*each) for each in enumerate(self.cargoes)]
        self.starts = [earliest.start(cargo[0]) for cargo in self.cargoes]
        self.ends = [earliest.end(cargo[-1]) for cargo in self.cargoes]
        # A berth that is turning round counts as one more vessel, which ends exactly at its floor.
        self.floors = list(map(earliest.quay.sailing, self.instance.vessels, self.ends))
        self.floors += self.instance.berths_free_at
        self.feeds = list(feeds_of(self.access))

    def _add_slots(self, vessel: int, cargo: Sequence[Operation]) -> float:
        """Returns the minutes that they take."""
        starts, minutes, tail = self.earliest.starts, self.access.minutes, 0.0
        for turn, each in reversed(list(enumerate(cargo))):
            self.slots[each] = _Slot(vessel, turn, starts[each.number], minutes[each.number], tail)
            tail += minutes[each.number]
        return tail

    def excess(self, vessels: Collection[int]) -> tuple[float, dict[str, float]]:
        """By how much these vessels end after their floors, in sum; and for each resource alone."""
        together, alone = list[tuple[float, Queue]](), defaultdict[str, float](float)
        for resource, queues in self._queues(vessels):
            excesses = [(q.ends - sum(self.floors[each] for each in q.vessels), q) for q in queues]
            listing = [entry for entry in excesses if entry[0] > 0]
            alone[resource] = max(alone[resource], _disjoint_excess(listing))
            together += listing
        return max([_disjoint_excess(together), *alone.values()]), alone

    def _queues(self, vessels: Collection[int]) -> Iterator[_Listing]:
        yield from self._at_machines(vessels)
        yield from self._at_the_quay(vessels)
        yield from self._at_sailing(vessels)
        for feed in self.feeds:
            uses = self._draws(feed, vessels)
            yield feed.name, shared_queues(uses)
            yield feed.name, pooled_queues([_as_visit(*each) for each in uses.items()], 1)
        for stock in self.earliest.levels.stocks.values():
            yield from self._at_stockpile(stock, vessels)
        if not all(map(is_there, self.instance.stockpiles)):
            holds = {v: [self._hold(x) for x in self.cargoes[v] if x.is_whole] for v in vessels}
            queues = shared_queues({vessel: own for vessel, own in holds.items() if own})
            yield "the ground on the pads", queues

    def _at_machines(self, vessels: Collection[int]) -> Iterator[_Listing]:
        instance = self.instance
        # A vessel loads from one pass at a time, so the quay also limits the passes under way.
        at_once = min(instance.berths or len(vessels), instance.shiploaders or len(vessels))
        at_the_quay = _BERTHS if at_once == instance.berths else _SHIPLOADERS
        for crew, work in self.access.confined.items():
            if reclaiming := tuple(each for each in crew if not each.reclaimer.stacks_only):
                capacity = min(len(reclaiming), at_once)
                resource = "the machines" if capacity == len(reclaiming) else at_the_quay
                visits, runs = self._visits(work, vessels)
                yield resource, pooled_queues(visits, capacity)
                yield resource, overloads(runs, capacity, Calendar(reclaiming, instance.leeway))

    def _at_the_quay(self, vessels: Collection[int]) -> Iterator[_Listing]:
        """Where vessels hold it only while machines work for them, `_at_machines` has done this."""
        instance, fleet, groups = self.instance, self.instance.vessels, []
        held = instance.berth_turnaround or instance.berths_free_at
        if instance.berths and (held or any(vessel.berthed for vessel in fleet)):
            turning = enumerate(instance.berths_free_at, len(fleet))
            stays = [Visit(0.0, free_at, 0.0, number) for number, free_at in turning]
            groups.append((_BERTHS, [*map(self._stay, vessels), *stays], instance.berths))
        for berths, numbers in confined_to_berths(instance).items():
            groups.append((_BERTHS, [self._stay(n) for n in numbers if n in vessels], len(berths)))
        if instance.shiploaders:
            groups.append((_SHIPLOADERS, list(map(self._loading, vessels)), instance.shiploaders))
        for resource, visits, capacity in groups:
            yield resource, pooled_queues(visits, capacity)
            yield resource, overloads(visits, capacity)

    def _stay(self, vessel: int) -> Visit:
        """A berth is held until the turnaround is over, which is after its vessel has sailed."""
        turnaround = self.instance.berth_turnaround
        if self.instance.vessels[vessel].berthed:
            return Visit(0.0, self.floors[vessel] + turnaround, -turnaround, vessel)
        return Visit(self.starts[vessel], self.works[vessel] + turnaround, -turnaround, vessel)

    def _loading(self, vessel: int) -> Visit:
        if self.instance.vessels[vessel].holds_shiploader:
            return Visit(0.0, self.ends[vessel], 0.0, vessel)
        return Visit(self.starts[vessel], self.works[vessel], 0.0, vessel)

    def _at_sailing(self, vessels: Collection[int]) -> Iterator[_Listing]:
        instance, by_tide = self.instance, defaultdict(list)
        for number in vessels if instance.tides or instance.sailing_gap else ():
            stay = self.works[number] + instance.berth_turnaround
            sailing = Visit(self.floors[number], stay, 0.0, number)
            by_tide[instance.vessels[number].tide].append(sailing)
        if instance.sailing_gap:
            sailings = [sailing for group in by_tide.values() for sailing in group]
            yield "the gap between sailings", sailing_queues(instance, sailings, None)
        for tide in instance.tides:
            yield f"tide {quoted(tide.id)}", sailing_queues(instance, by_tide[tide.id], tide)

    def _at_stockpile(self, stock: Stock, vessels: Collection[int]) -> Iterator[_Listing]:
        """One machine works on it at a time, and its parcels share the coal that has come."""
        visits, runs = self._visits(stock.parcels, vessels)
        resource = f"stockpile {quoted(stock.pile.id)}"
        yield resource, pooled_queues(visits, 1)
        yield resource, overloads(runs, 1)
        demands = []
        for vessel, parcels in self._by_vessel(stock.parcels, vessels).items():
            last, tonnes = self.slots[parcels[-1]], -sum(each.tonnes for each in parcels)
            demands.append(Visit(last.start, tonnes, last.duration + last.tail, vessel))
        times = [0.0, *map(self.earliest.end, stock.deliveries)]
        supplied = [tonnes + stock.slack for tonnes in stock.supplied]
        yield resource, supply_queue(demands, list(zip(times, supplied, strict=True)))

    def _by_vessel(
        self, work: Iterable[Operation], vessels: Collection[int]
    ) -> dict[int, list[Operation]]:
        """In loading order."""
        by_vessel: dict[int, list[Operation]] = defaultdict(list)
        for each in sorted(filter(self.slots.__contains__, work), key=self.slots.__getitem__):
            if (vessel := self.slots[each].vessel) in vessels:
                by_vessel[vessel].append(each)
        return by_vessel

    def _visits(
        self, work: Sequence[Operation], vessels: Collection[int]
    ) -> tuple[list[Visit], list[Visit]]:
        """All of each vessel's work among these passes, and its longest unbroken run."""
        visits, runs = [], []
        for vessel, cargo in self._by_vessel(work, vessels).items():
            own = [self.slots[each] for each in cargo]
            visits.append(Visit(own[0].start, sum(s.duration for s in own), own[-1].tail, vessel))
            minutes, tail = _longest_run(own)
            unhindered = self.starts[vessel] + self.works[vessel]
            runs.append(Visit(unhindered - tail - minutes, minutes, tail, vessel))
        return visits, runs

    def _draws(self, feed: Feed, vessels: Collection[int]) -> dict[int, list[Use]]:
        """By vessel, for the stockpiles that are built for it alone."""
        earliest, whole, draws = self.earliest, self.instance.operations.whole, []
        for pile in feed.piles:
            start = max(0.0, earliest.stack_starts[pile.id])
            draws.append((whole(pile), start, minutes_fed(pile), pile.stack_rate))
        for each in (each for each in feed.deliveries if not each.pile.dedicated):
            minutes = self.access.minutes[each.number]
            draws.append(
                (whole(each.pile), earliest.start(each), minutes, 60 * each.tonnes / minutes)
            )
        uses: dict[int, list[Use]] = defaultdict(list)
        for built, start, minutes, rate in draws:
            if (slot := self.slots.get(built)) and slot.vessel in vessels:
                uses[slot.vessel].append(
                    Use(start, minutes, rate / feed.rate, self._once_built(slot))
                )
        return uses

    def _hold(self, whole: Operation) -> Use:
        """The last minutes before the end of its pass, in which it is sure to hold its ground."""
        pile, slot, instance = whole.pile, self.slots[whole], self.instance
        start = max(0.0, self.earliest.stack_starts.get(pile.id, 0.0))
        if pile.stack_time is not None and pile.stack_start is None:
            minutes = pile.stack_time + self._once_built(slot) - slot.tail
        elif pile.deliveries and not is_there(pile):
            trains = instance.operations.deliveries(pile)
            start = self.earliest.start(trains[0])
            minutes = sum(self.access.minutes[each.number] for each in trains)
            minutes += self._once_built(slot) - slot.tail
        else:
            minutes = max(self.earliest.end(whole) - start, pile.duration)
        # A decided one takes half the spacing on each side, also past the ends of its pad.
        spacing = instance.stockpile_spacing
        length = pile.length + (spacing if pile.start is None else 0.0)
        ground = len(instance.pads) * (instance.pad_length + spacing)
        return Use(start, minutes, length / ground, slot.tail)

    def _once_built(self, slot: _Slot) -> float:
        """The minutes of its vessel's loading that have to wait until its stockpile is built."""
        if self.instance.vessels[slot.vessel].load_as_ready:
            return slot.duration + slot.tail
        return self.works[slot.vessel]


def _as_visit(vessel: int, uses: Sequence[Use]) -> Visit:
    """As if the resource were one server, which could give all of itself to one vessel."""
    work = sum(use.minutes * use.share for use in uses)
    return Visit(min(use.start for use in uses), work, min(use.tail for use in uses), vessel)


def _longest_run(slots: Iterable[_Slot]) -> tuple[float, float]:
    """The most work in consecutive turns, and the tail that follows it."""
    longest, work, turn = (0.0, 0.0), 0.0, -1
    for slot in slots:
        work = slot.duration + (work if slot.turn == turn + 1 else 0.0)
        longest, turn = max(longest, (work, slot.tail)), slot.turn
    return longest


def _disjoint_excess(listing: list[tuple[float, Queue]]) -> float:
    counted: set[int] = set()
    total = 0.0
    for excess, queue in sorted(listing, key=lambda entry: -entry[0]):
        if counted.isdisjoint(queue.vessels):
            counted.update(queue.vessels)
            total += excess
    return total
