"""The earliest start of each pass, from everything that must happen before it."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from bucketwheel.core.bounds.access import SLACK, Access, distance_between, distance_to
from bucketwheel.core.model import Instance, Reclaimer, Stockpile, Vessel

_DOWNTIMES_AHEAD = 4
"""Looking past only a few keeps the time near-linear, and merely weakens the bound."""
_END_TIME = attrgetter("end_time")


def cargo_of(instance: Instance, vessel: Vessel) -> list[Stockpile]:
    return [instance.stockpile_by_id[name] for name in vessel.stockpiles]


def ready_times(instance: Instance) -> dict[str, float]:
    """When each stockpile is ready and, if it has a vessel, that vessel may start loading."""
    ready = {pile.id: max(0.0, pile.ready_time) for pile in instance.stockpiles}
    for vessel in instance.vessels:
        start = max(vessel.eta, *(ready[name] for name in vessel.stockpiles))
        ready.update(dict.fromkeys(vessel.stockpiles, start))
    return ready


def earliest_starts(access: Access) -> dict[str, float]:
    """By stockpile id. Every stockpile must have a machine that can take it."""
    instance = access.instance
    speed = instance.travel_speed
    starts = ready_times(instance)
    for previous, pile in _in_order(instance):
        takers = access.takers[pile.id]
        start = starts[pile.id]
        if previous:
            after = starts[previous.id] + previous.duration
            start = max(start, after + least_changeover(access, previous, pile))
        if len(takers) <= 2:  # a choice of rails would cost time and prove next to nothing
            start = min(_first_fit(taker.reclaimer, pile, start, speed) for taker in takers)
        starts[pile.id] = start
    return starts


def least_changeover(access: Access, first: Stockpile, second: Stockpile) -> float:
    """The travel time between two stockpiles that one and the same machine must take."""
    takers = access.takers[first.id]
    if len(takers) == 1 and takers == access.takers[second.id]:
        return distance_between(first, second) / access.instance.travel_speed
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
        bound = max(bound, starts[pile.id] + pile.duration + way_home / instance.travel_speed)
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


def _first_fit(machine: Reclaimer, pile: Stockpile, start: float, speed: float) -> float:
    """The machine has to get there, and a pass cannot straddle a downtime."""
    start = max(start, distance_to(pile, machine.position) / speed)
    if not machine.downtimes:
        return start
    first = max(0, bisect_right(machine.downtimes, start, key=_END_TIME) - 1)
    for downtime in machine.downtimes[first : first + _DOWNTIMES_AHEAD]:
        travel = distance_to(pile, downtime.position) / speed
        if start + pile.duration + travel > downtime.start_time + SLACK:
            start = max(start, downtime.end_time + travel)
    return start
