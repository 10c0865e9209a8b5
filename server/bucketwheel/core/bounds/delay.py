"""Bounds on the mean vessel delay, with berths, rails and machines as capacity.

No vessel ends before its own chain of passes allows: that is its floor. Vessels that queue for
one resource end later in sum, and the excesses of queues with no vessel in common add up.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bucketwheel.core.bounds.access import Access, Crew
from bucketwheel.core.bounds.capacity import Calendar
from bucketwheel.core.bounds.earliest import cargo_of
from bucketwheel.core.bounds.queues import Queue, Visit, overloads, pooled_queues
from bucketwheel.core.model import Stockpile


class _Slot(NamedTuple):
    """A stockpile's place in its vessel's loading."""

    vessel: int
    turn: int
    start: float
    duration: float
    tail: float
    """Minutes of loading that follow it."""


def delay_bound(access: Access, starts: dict[str, float]) -> float:
    instance = access.instance
    cargoes = [cargo_of(instance, vessel) for vessel in instance.vessels]
    floors = [starts[cargo[-1].id] + cargo[-1].duration for cargo in cargoes]
    unhindered = [starts[cargo[0].id] + sum(p.duration for p in cargo) for cargo in cargoes]
    slots = dict(_slots(cargoes, starts))
    listings: list[list[tuple[float, Queue]]] = []
    for crew, piles in access.workloads.items():
        shipped = sorted(slots[pile.id] for pile in piles if pile.id in slots)
        for queues in _queues(crew, instance.berths, shipped, unhindered):
            excesses = [(q.ends - sum(floors[vessel] for vessel in q.vessels), q) for q in queues]
            listings.append([entry for entry in excesses if entry[0] > 0])
    listings.append([entry for listing in listings for entry in listing])
    ends = sum(floors) + max(_disjoint_excess(listing) for listing in listings)
    ideal = sum(vessel.eta for vessel in instance.vessels)
    ideal += sum(slot.duration for slot in slots.values())
    return max(0.0, (ends - ideal) / max(1, len(cargoes)))


def _slots(
    cargoes: Sequence[Sequence[Stockpile]], starts: dict[str, float]
) -> Iterator[tuple[str, _Slot]]:
    for vessel, cargo in enumerate(cargoes):
        tail = 0.0
        for turn, pile in reversed(list(enumerate(cargo))):
            yield pile.id, _Slot(vessel, turn, starts[pile.id], pile.duration, tail)
            tail += pile.duration


def _queues(
    crew: Crew, berths: int | None, slots: Sequence[_Slot], unhindered: Sequence[float]
) -> list[Iterator[Queue]]:
    # A vessel loads one stockpile at a time, so berths also limit the passes under way.
    capacity = min(len(crew), berths or len(crew))
    by_vessel: dict[int, list[_Slot]] = defaultdict(list)
    for slot in slots:
        by_vessel[slot.vessel].append(slot)
    visits, runs = [], []
    for vessel, own in by_vessel.items():
        visits.append(Visit(own[0].start, sum(s.duration for s in own), own[-1].tail, vessel))
        work, tail = _longest_run(own)
        runs.append(Visit(unhindered[vessel] - tail - work, work, tail, vessel))
    return [pooled_queues(visits, capacity), overloads(runs, Calendar(crew), capacity)]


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
