"""Decides which vessel or stockpile comes next, by a few simple rules."""

import math
from bisect import bisect_right, insort
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush

from bucketwheel.core import Instance, Objective
from bucketwheel.plugins.greedy.loading import Loader
from bucketwheel.plugins.greedy.sweeps import sweeps
from bucketwheel.plugins.greedy.timetable import Timetable
from bucketwheel.plugins.greedy.work import Pile, Way

Batch = list[Pile]
"""Stockpiles that are booked together: a vessel's, or one that has no vessel."""


def dispatches(instance: Instance, piles: Sequence[Pile]) -> Iterator[Timetable | None]:
    """The outcome of each rule, the likeliest first; None where it found no schedule."""
    if instance.fixed_order:
        yield _in_fixed_order(instance, piles)
        return
    batches = _batches(instance, piles)
    if instance.objective is Objective.VESSEL_DELAY:
        yield _as_released(instance, sorted(batches, key=_loading_time), {}, laps=False)
        by_release = sorted(batches, key=lambda batch: batch[0].cargo.release)
        yield _as_released(instance, by_release, {}, laps=False)
    for sweep in sweeps(instance, piles):
        rank = {way.pile.id: index for index, way in enumerate(sweep)}
        ranked = sorted(batches, key=lambda batch: rank[batch[0].id])
        yield _as_released(instance, ranked, {way.pile.id: way for way in sweep}, laps=True)
        is_timed = instance.vessels or any(pile.cargo.release for pile in piles)
        if is_timed or any(machine.downtimes for machine in instance.reclaimers):
            yield _as_released(instance, ranked, {}, laps=True)


def _batches(instance: Instance, piles: Sequence[Pile]) -> list[Batch]:
    by_id = {pile.id: pile for pile in piles}
    vessels = [[by_id[name] for name in vessel.stockpiles] for vessel in instance.vessels]
    return vessels + [[pile] for pile in piles if pile.cargo.vessel is None]


def _loading_time(batch: Batch) -> float:
    return sum(pile.duration for pile in batch)


def _as_released(
    instance: Instance, ranked: Sequence[Batch], preferred: Mapping[str, Way], *, laps: bool
) -> Timetable | None:
    """Of the batches released by now, take the first in rank.

    With `laps`, one that the sweep has already passed waits for the next time round. Work that
    cannot delay a vessel's departure by waiting comes last, if delay is what counts.
    """
    timetable = Timetable(instance)
    loader = Loader(timetable, preferred)
    vessels_first = instance.objective is Objective.VESSEL_DELAY
    releases = [
        math.inf if vessels_first and cargo.vessel is None else cargo.release
        for cargo in (batch[0].cargo for batch in ranked)
    ]
    coming = sorted(range(len(ranked)), key=releases.__getitem__, reverse=True)
    waiting: list[tuple[int, int]] = []
    berths = [0.0] * min(instance.berths or len(ranked), len(ranked))
    now, lap, rank = 0.0, 0, 0
    while coming or waiting:
        if not waiting:
            now = max(now, releases[coming[-1]])
        while coming and releases[coming[-1]] <= now:
            heappush(waiting, (lap + (laps and coming[-1] < rank), coming.pop()))
        lap, rank = heappop(waiting)
        batch = ranked[rank]
        needs_berth = batch[0].cargo.vessel is not None
        if not loader.load(batch, berths[0] if needs_berth else 0.0):
            return None
        start = timetable.by_pile[batch[0].id].start
        if needs_berth:  # take the last to fall free in time, and leave earlier ones to others
            del berths[bisect_right(berths, start) - 1]
            insort(berths, timetable.bookings[-1].end)
        now = max(now, start)
    return timetable


def _in_fixed_order(instance: Instance, piles: Sequence[Pile]) -> Timetable | None:
    """Vessels may interleave, so a batch ends only where no vessel is at a berth."""
    timetable = Timetable(instance)
    loader = Loader(timetable, {})
    seen: set[str | None] = {None}
    batch: Batch = []
    at_berth = 0
    for pile in piles:
        at_berth += pile.cargo.vessel is not None and pile.cargo.previous is None
        if pile.cargo.previous not in seen or at_berth > (instance.berths or math.inf):
            return None
        seen.add(pile.id)
        at_berth -= pile.cargo.is_last
        batch.append(pile)
        if not at_berth:
            if not loader.load(batch, timetable.bookings[-1].end if timetable.bookings else 0.0):
                return None
            batch = []
    return timetable
