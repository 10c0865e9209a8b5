"""Decides which vessel or stockpile comes next, by a few simple rules."""

import math
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush

from bucketwheel.core import Instance
from bucketwheel.core.features import has_port_rules
from bucketwheel.toolkit.first.loading import Loader
from bucketwheel.toolkit.first.sweeps import Way, sweeps
from bucketwheel.toolkit.timing.pass_list import PassList
from bucketwheel.toolkit.timing.tables import NONE
from bucketwheel.toolkit.timing.yard import Yard

Batch = list[int]
"""Stockpiles that are listed together: a vessel's, or one that has no vessel."""

LEADS = (0.4, 0.0, 1.0, 0.2, 0.7)
"""How much sooner than it must a stacking begins, as a share of its duration. Early stacking makes
the most of the feeds, and late stacking of the ground."""
RETRIES = 4
"""How often each batch, on average, may find its ground still taken."""


def dispatches(instance: Instance, yard: Yard, on_time: bool) -> Iterator[PassList | None]:
    """The outcome of each rule, the likeliest first; None where it failed or fell behind."""
    stacks, best = any(pile.stacks and not pile.is_delivered for pile in yard.piles), math.inf
    for lead in LEADS if stacks else LEADS[:1]:
        if instance.fixed_order:
            yield _in_fixed_order(Loader(instance, yard, {}, lead, on_time))
            continue
        for ranked, preferred, laps in _rankings(instance, yard):
            loader = Loader(instance, yard, preferred, lead, on_time)
            yield (passes := _as_released(loader, ranked, laps, best))
            best = best if passes is None else min(best, passes.objective())


def _rankings(
    instance: Instance, yard: Yard
) -> Iterator[tuple[list[Batch], Mapping[int, Way], bool]]:
    piles, batches = yard.piles, list(_batches(yard))
    can_sweep = all(pile.is_given for pile in piles) and not has_port_rules(instance)

    def work(batch: Batch) -> float:
        return float(sum(piles[number].duration for number in batch))

    def by_release(batch: Batch) -> float:
        return float(piles[batch[0]].release)

    def by_urgency(batch: Batch) -> tuple[float, float]:
        weight = piles[batch[-1]].weight
        return (work(batch) / weight if weight else math.inf), by_release(batch)

    if any(pile.deadline < math.inf for pile in piles):
        yield sorted(batches, key=lambda b: (piles[b[-1]].deadline, by_release(b))), {}, False
    if yard.minimises_delay:
        yield sorted(batches, key=by_urgency), {}, False
    if yard.minimises_delay or not can_sweep:
        yield sorted(batches, key=by_release), {}, False
    if not can_sweep:
        return
    is_timed = yard.vessels or yard.stops or any(pile.release for pile in piles)
    for sweep in sweeps(instance, yard):
        ways = {way.pile: way for way in sweep}
        rank = {number: index for index, number in enumerate(ways)}
        ranked = sorted(batches, key=lambda batch: rank.get(batch[0], 0))
        yield ranked, ways, True
        if is_timed:
            yield ranked, {}, True


def _batches(yard: Yard) -> Iterator[Batch]:
    for number, pile in enumerate(yard.piles):
        if pile.previous == NONE and not pile.is_delivery:
            batch = [number]
            while (following := yard.piles[batch[-1]].next) != NONE:
                batch.append(following)
            yield batch


def _release(yard: Yard, batch: Batch) -> float:
    """Work that cannot wait comes first, and work that delays no vessel by waiting comes last."""
    first = yard.piles[batch[0]]
    latest = (
        min(yard.piles[n].latest_start for n in batch) if first.next >= 0 else first.latest_start
    )
    if latest < math.inf or first.berth != NONE:
        return -1 / (1 + max(0.0, min(float(latest), 1e12)))
    return math.inf if yard.minimises_delay and first.vessel == NONE else float(first.release)


def _as_released(
    loader: Loader, ranked: Sequence[Batch], laps: bool, ceiling: float
) -> PassList | None:
    """Of the batches released by now, take the first in rank.

    With `laps`, one that the sweep has already passed waits for the next time round. It gives
    up once the vessels' delay passes `ceiling`, since later passes never bring one forward.
    """
    passes = loader.passes
    releases = [_release(passes.yard, batch) for batch in ranked]
    coming = sorted(range(len(ranked)), key=releases.__getitem__, reverse=True)
    waiting: list[tuple[int, int]] = []
    blocked: list[int] = []
    may_block = passes.yard.checks_ground or passes.yard.berths or passes.port
    retries = RETRIES * len(ranked) + 50 if may_block else 0
    now, lap, rank, delay = -1.0, 0, 0, 0.0
    while coming or waiting:
        if not waiting:
            now = max(now, releases[coming[-1]])
        while coming and releases[coming[-1]] <= now:
            heappush(waiting, (lap + (laps and coming[-1] < rank), coming.pop()))
        lap, rank = heappop(waiting)
        if loader.load(ranked[rank]):
            if (delay := delay + passes.jobs[ranked[rank][-1]].delay) > ceiling:
                return None
            if releases[rank] >= 0 and (start := passes.jobs[ranked[rank][0]].start) > now:
                now = start
            while blocked:
                heappush(waiting, (lap, blocked.pop()))
        elif loader.is_blocked and (retries := retries - 1) >= 0:
            blocked.append(rank)
        else:
            return None
    is_complete = not blocked and loader.receive(math.inf) and len(passes) == len(passes.yard.piles)
    return passes if is_complete else None


def _in_fixed_order(loader: Loader) -> PassList | None:
    """Vessels may interleave, so a batch ends only where no vessel is loading."""
    batch: Batch = []
    loading = 0
    for number, pile in enumerate(loader.passes.yard.piles):
        if pile.previous > number:
            return None
        loading += (pile.next != NONE) - (pile.previous != NONE)
        batch.append(number)
        if not loading:
            if not loader.load(batch):
                return None
            batch = []
    return loader.passes
