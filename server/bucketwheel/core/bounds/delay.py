"""Bounds on the mean vessel delay, with berths, rails, machines, feeds and ground as capacity.

No vessel ends before its own chain of passes allows: that is its floor. Vessels that queue for
one resource end later in sum, and the excesses of queues with no vessel in common add up.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from bucketwheel.core.bounds.capacity import Calendar
from bucketwheel.core.bounds.earliest import Earliest, cargo_of
from bucketwheel.core.bounds.feeds import Feed, feeds_of, minutes_fed
from bucketwheel.core.bounds.holds import is_there
from bucketwheel.core.bounds.queues import (
    Queue,
    Use,
    Visit,
    overloads,
    pooled_queues,
    shared_queues,
)
from bucketwheel.core.model import Stockpile

_MOST_LEVELS = 4
_MOST_LOOKS = 8000
"""Each level of weight costs a look at every vessel, so a huge fleet gets fewer."""


class _Slot(NamedTuple):
    """A stockpile's place in its vessel's loading."""

    vessel: int
    turn: int
    start: float
    duration: float
    tail: float
    """Minutes of loading that follow it."""


def delay_bound(earliest: Earliest) -> float:
    """A weighted sum is a stack of plain sums, each over the vessels of at least some weight."""
    vessels, fleet = earliest.instance.vessels, _Fleet(earliest)
    total = sum(
        vessel.weight * (floor - vessel.eta - sum(pile.duration for pile in cargo))
        for vessel, cargo, floor in zip(vessels, fleet.cargoes, fleet.floors, strict=False)
    )
    for lower, level in pairwise([0.0, *_levels([vessel.weight for vessel in vessels])]):
        heavy = {number for number, vessel in enumerate(vessels) if vessel.weight >= level}
        total += (level - lower) * fleet.excess(heavy)
    return max(0.0, total / (sum(vessel.weight for vessel in vessels) or 1.0))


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
        self.cargoes = [cargo_of(self.instance, vessel) for vessel in self.instance.vessels]
        self.works = [sum(map(self.access.duration, cargo)) for cargo in self.cargoes]
        self.starts = [earliest.starts[cargo[0].id] for cargo in self.cargoes]
        # A berth that is turning round counts as one more vessel, which ends exactly at its floor.
        self.floors = [earliest.end(cargo[-1]) for cargo in self.cargoes]
        self.floors += self.instance.berths_free_at
        self.slots = dict(self._slots())
        self.pads = sum(len(rail.pads) for rail in self.instance.rails)
        self.feeds = list(feeds_of(self.access))

    def _slots(self) -> Iterator[tuple[str, _Slot]]:
        for vessel, cargo in enumerate(self.cargoes):
            tail = 0.0
            for turn, pile in reversed(list(enumerate(cargo))):
                duration = self.access.duration(pile)
                yield pile.id, _Slot(vessel, turn, self.earliest.starts[pile.id], duration, tail)
                tail += duration

    def excess(self, vessels: Collection[int]) -> float:
        """By how much these vessels end after their floors, in sum."""
        listings: list[list[tuple[float, Queue]]] = []
        for queues in self._queues(vessels):
            excesses = [(q.ends - sum(self.floors[each] for each in q.vessels), q) for q in queues]
            listings.append([entry for entry in excesses if entry[0] > 0])
        listings.append([entry for listing in listings for entry in listing])
        return max(_disjoint_excess(listing) for listing in listings)

    def _queues(self, vessels: Collection[int]) -> Iterator[Iterator[Queue]]:
        instance = self.instance
        for crew, piles in self.access.workloads.items():
            # A vessel loads one stockpile at a time, so berths also limit the passes under way.
            capacity = min(len(crew), instance.berths or len(crew))
            visits, runs = self._for_machines(piles, vessels)
            yield pooled_queues(visits, capacity)
            yield overloads(runs, capacity, Calendar(crew, instance.leeway))
        held = instance.berth_turnaround or instance.berths_free_at
        if instance.berths and (held or any(vessel.berthed for vessel in instance.vessels)):
            stays = list(self._for_berths(vessels))
            yield pooled_queues(stays, instance.berths)
            yield overloads(stays, instance.berths)
        for feed in self.feeds:
            fed = self._by_vessel(feed.piles, vessels).items()
            uses = {vessel: [self._draw(feed, pile) for pile in cargo] for vessel, cargo in fed}
            yield shared_queues(uses)
            yield pooled_queues([_as_visit(*each) for each in uses.items()], 1)
        if not all(map(is_there, instance.stockpiles)):
            yield shared_queues(
                {each: list(map(self._hold, self.cargoes[each])) for each in vessels}
            )

    def _by_vessel(
        self, piles: Iterable[Stockpile], vessels: Collection[int]
    ) -> dict[int, list[Stockpile]]:
        """In loading order."""
        shipped = [pile for pile in piles if pile.id in self.slots]
        by_vessel: dict[int, list[Stockpile]] = defaultdict(list)
        for pile in sorted(shipped, key=lambda pile: self.slots[pile.id]):
            if (vessel := self.slots[pile.id].vessel) in vessels:
                by_vessel[vessel].append(pile)
        return by_vessel

    def _for_machines(
        self, piles: Sequence[Stockpile], vessels: Collection[int]
    ) -> tuple[list[Visit], list[Visit]]:
        """All of each vessel's work among these stockpiles, and its longest unbroken run."""
        visits, runs = [], []
        for vessel, cargo in self._by_vessel(piles, vessels).items():
            own = [self.slots[pile.id] for pile in cargo]
            visits.append(Visit(own[0].start, sum(s.duration for s in own), own[-1].tail, vessel))
            work, tail = _longest_run(own)
            unhindered = self.starts[vessel] + self.works[vessel]
            runs.append(Visit(unhindered - tail - work, work, tail, vessel))
        return visits, runs

    def _for_berths(self, vessels: Collection[int]) -> Iterator[Visit]:
        """A berth is held until the turnaround is over, which is after its vessel's end."""
        turnaround = self.instance.berth_turnaround
        for number in vessels:
            start, work = self.starts[number], self.works[number]
            if self.instance.vessels[number].berthed:
                start, work = 0.0, self.floors[number]
            yield Visit(start, work + turnaround, -turnaround, number)
        for number, free_at in enumerate(self.instance.berths_free_at, len(self.cargoes)):
            yield Visit(0.0, free_at, 0.0, number)

    def _draw(self, feed: Feed, pile: Stockpile) -> Use:
        start = max(0.0, self.earliest.stack_starts[pile.id])
        return Use(start, minutes_fed(pile), pile.stack_rate / feed.rate, self._once_built(pile))

    def _hold(self, pile: Stockpile) -> Use:
        """The last minutes before the end of its pass, in which it is sure to hold its ground."""
        start, tail = (
            max(0.0, self.earliest.stack_starts.get(pile.id, 0.0)),
            self.slots[pile.id].tail,
        )
        if pile.stack_time is not None and pile.stack_start is None:
            minutes = pile.stack_time + self._once_built(pile) - tail
        else:
            minutes = max(self.earliest.end(pile) - start, pile.duration)
        # A decided one takes half the spacing on each side, also past the ends of its pad.
        spacing = self.instance.stockpile_spacing
        length = pile.length + (spacing if pile.start is None else 0.0)
        return Use(
            start, minutes, length / (self.pads * (self.instance.pad_length + spacing)), tail
        )

    def _once_built(self, pile: Stockpile) -> float:
        """The minutes of its vessel's loading that have to wait until it is built."""
        slot = self.slots[pile.id]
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
