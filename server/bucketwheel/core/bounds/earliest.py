"""The earliest start of each pass, from everything that must happen before it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from bucketwheel.core.bounds.access import Access, distance_between, distance_to
from bucketwheel.core.bounds.holds import hold_of, is_there, taken_at_outset
from bucketwheel.core.checker.sweeps import Hold
from bucketwheel.core.model import Instance, Reclaimer, Stockpile, Vessel

_DOWNTIMES_AHEAD = 4
_NEIGHBOURS = 8
"""Looking at only a few keeps the time near-linear, and merely weakens the bound."""
_END_TIME, _LEFT = attrgetter("end_time"), attrgetter("left")


def cargo_of(instance: Instance, vessel: Vessel) -> list[Stockpile]:
    return [instance.stockpile_by_id[name] for name in vessel.stockpiles]


def ready_times(instance: Instance) -> dict[str, float]:
    """When each stockpile is ready and, if it has a vessel, that vessel may take it."""
    return _ready_times(instance, _stack_starts(instance, {}), first_berth=0.0)


def earliest_starts(access: Access) -> dict[str, float]:
    """By stockpile id. Every stockpile must have a machine that can take it."""
    return Earliest(access).starts


class Earliest:
    """Times before which things cannot happen, worked out when first asked for.

    Passes are timed twice: first as if ground and berths were free, which tells when those that
    are taken at minute 0 can be, and then with the wait for them.
    """

    def __init__(self, access: Access) -> None:
        self.access, self.instance = access, access.instance

    @cached_property
    def starts(self) -> dict[str, float]:
        """Of each pass."""
        if not self.in_the_way and not self.first_berth:
            return self._unhindered
        return self._timed(_ready_times(self.instance, self.stack_starts, self.first_berth))

    def end(self, pile: Stockpile) -> float:
        return self.starts[pile.id] + self.access.duration(pile)

    def ready_time(self, pile: Stockpile) -> float:
        return _ready_time(pile, self.stack_starts)

    @cached_property
    def stack_starts(self) -> dict[str, float]:
        cleared = {
            name: max(self._unhindered_end(h.stockpile) if h.stockpile else h.until for h in holds)
            for name, holds in self.in_the_way.items()
        }
        return _stack_starts(self.instance, cleared)

    @cached_property
    def first_berth(self) -> float:
        """When a vessel that is not berthed can have a berth."""
        instance = self.instance
        free_at = [
            self._unhindered_end(vessel.stockpiles[-1]) + instance.berth_turnaround
            for vessel in instance.vessels
            if vessel.berthed
        ]
        free_at += instance.berths_free_at
        return min(free_at) if len(free_at) == instance.berths else 0.0

    @cached_property
    def in_the_way(self) -> dict[str, list[Hold]]:
        """For given stockpiles that are yet to be built: some of what is there now, but will go."""
        piles = [p for p in self.instance.stockpiles if p.start is not None and not is_there(p)]
        taken = taken_at_outset(self.instance) if piles else {}
        in_the_way = {}
        for own in map(hold_of, piles):
            last = bisect_left(taken[own.pad], own.right, key=_LEFT)
            nearby = taken[own.pad][max(0, last - _NEIGHBOURS) : last]
            going = [hold for hold in nearby if hold.stockpile or hold.until < math.inf]
            if holds := [hold for hold in going if own.overlaps(hold)]:
                in_the_way[own.stockpile] = holds
        return in_the_way

    @cached_property
    def _unhindered(self) -> dict[str, float]:
        return self._timed(ready_times(self.instance))

    def _unhindered_end(self, name: str) -> float:
        return self._unhindered[name] + self.access.duration(self.instance.stockpile_by_id[name])

    def _timed(self, ready: dict[str, float]) -> dict[str, float]:
        access = self.access
        starts: dict[str, float] = {}
        for previous, pile in _in_order(self.instance):
            takers = access.takers[pile.id]
            start = max(ready[pile.id], pile.fixed_pass.start_time if pile.fixed_pass else 0.0)
            if previous:
                after = starts[previous.id] + access.duration(previous)
                start = max(start, after + least_changeover(access, previous, pile))
            if len(takers) <= 2:  # a choice of rails would cost time and prove next to nothing
                start = min(_first_fit(access, m.reclaimer, pile, start) for m in takers)
            starts[pile.id] = start
        return starts


def _stack_starts(instance: Instance, cleared: Mapping[str, float]) -> dict[str, float]:
    """`cleared` has the times before which the ground of some stockpiles is not free."""
    step, origin, starts = instance.stack_step, instance.stack_origin, {}
    for pile in instance.stockpiles:
        if pile.stack_start is not None:
            starts[pile.id] = pile.stack_start
        elif pile.stack_time is not None:
            start = max(pile.earliest_stack, cleared.get(pile.id, 0.0))
            if step:
                steps = math.ceil((start - instance.leeway - origin) / step)
                start = max(start, origin + step * steps)
            starts[pile.id] = start
    return starts


def _ready_time(pile: Stockpile, stack_starts: Mapping[str, float]) -> float:
    built = stack_starts[pile.id] + pile.stack_time if pile.stack_time else 0.0
    return max(0.0, pile.ready_time, built)


def _ready_times(
    instance: Instance, stack_starts: Mapping[str, float], first_berth: float
) -> dict[str, float]:
    ready = {pile.id: _ready_time(pile, stack_starts) for pile in instance.stockpiles}
    for vessel in instance.vessels:
        start = max(vessel.eta, 0.0 if vessel.berthed else first_berth)
        if not vessel.load_as_ready:
            start = max(start, *(ready[name] for name in vessel.stockpiles))
        for name in vessel.stockpiles:
            ready[name] = start = max(start, ready[name])
    return ready


def least_changeover(access: Access, first: Stockpile, second: Stockpile) -> float:
    """The travel time between two stockpiles that one and the same machine must take."""
    takers = access.takers[first.id]
    if len(takers) == 1 and takers == access.takers[second.id]:
        return distance_between(first, second) / access.speed
    return 0.0


def chain_bound(access: Access, starts: dict[str, float]) -> float:
    """A pass ends no sooner than its earliest start allows, and its machine must then get home."""
    instance = access.instance
    piles = instance.stockpiles[-1:] if instance.fixed_order else instance.stockpiles
    bound = 0.0
    for pile in piles:
        way_home = 0.0
        if not instance.open_end and pile.start is not None:
            way_home = min(distance_to(pile, m.reclaimer.home) for m in access.takers[pile.id])
        bound = max(bound, starts[pile.id] + access.duration(pile) + way_home / access.speed)
    return bound


def _in_order(instance: Instance) -> Iterator[tuple[Stockpile | None, Stockpile]]:
    """Each stockpile once, with the one that it must follow, which has come up before it."""
    if instance.fixed_order:
        chains = [list(instance.stockpiles)] if instance.stockpiles else []
    else:
        chains = [cargo_of(instance, vessel) for vessel in instance.vessels]
        shipped = {pile.id for chain in chains for pile in chain}
        chains += [[pile] for pile in instance.stockpiles if pile.id not in shipped]
    for chain in chains:
        yield None, chain[0]
        yield from pairwise(chain)


def _first_fit(access: Access, machine: Reclaimer, pile: Stockpile, start: float) -> float:
    """The machine has to get there, and a pass cannot straddle a downtime."""
    speed = access.speed
    start = max(start, distance_to(pile, machine.position) / speed)
    if not machine.downtimes:
        return start
    first = max(0, bisect_right(machine.downtimes, start, key=_END_TIME) - 1)
    for downtime in machine.downtimes[first : first + _DOWNTIMES_AHEAD]:
        travel = distance_to(pile, downtime.position) / speed
        if (
            start + pile.duration_on(machine) + travel
            > downtime.start_time + access.instance.leeway
        ):
            start = max(start, downtime.end_time + travel)
    return start
