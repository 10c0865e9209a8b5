"""Loading orders, longest pauses and berths that cannot be kept."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from bucketwheel.core.bounds.access import Access
from bucketwheel.core.bounds.earliest import least_changeover
from bucketwheel.core.model import Instance
from bucketwheel.core.wording import figure, listed, quoted


def order_obstacles(access: Access) -> Iterator[str]:
    instance = access.instance
    yield from _long_changeovers(access)
    if instance.fixed_order and instance.vessels:
        turn = {pile.id: index for index, pile in enumerate(instance.stockpiles)}
        yield from _against_fixed_order(instance, turn)
        if instance.berths:
            berthed = {vessel.id for vessel in instance.vessels if vessel.berthed}
            yield from _too_many_at_once(instance, turn, berthed, "berths", instance.berths)
        if instance.shiploaders:
            held = {vessel.id for vessel in instance.vessels if vessel.holds_shiploader}
            yield from _too_many_at_once(instance, turn, held, "shiploaders", instance.shiploaders)


def _long_changeovers(access: Access) -> Iterator[str]:
    for vessel in access.instance.vessels:
        if vessel.max_pause is None:
            continue
        for first, second in pairwise(access.instance.operations.cargo(vessel)):
            travel = least_changeover(access, first, second)
            if travel > vessel.max_pause + access.instance.leeway:
                yield (
                    f"Vessel {quoted(vessel.id)} may pause for {figure(vessel.max_pause)} min, but "
                    f"only reclaimer {quoted(access.able[first.number][0].reclaimer.id)} can take "
                    f"{first.name} and {second.name}, and it needs "
                    f"{figure(travel)} min between them."
                )


def _against_fixed_order(instance: Instance, turn: dict[str, int]) -> Iterator[str]:
    work_before = list(accumulate((pile.duration for pile in instance.stockpiles), initial=0.0))
    for vessel in instance.vessels:
        for first, second in pairwise(vessel.stockpiles):
            if turn[second] < turn[first]:
                yield (
                    f"Vessel {quoted(vessel.id)} loads stockpile {quoted(first)} before "
                    f"{quoted(second)}, but the fixed order has {quoted(second)} first."
                )
            pause = work_before[turn[second]] - work_before[turn[first] + 1]
            if vessel.max_pause is not None and pause > vessel.max_pause + instance.leeway:
                yield (
                    f"Vessel {quoted(vessel.id)} may pause for {figure(vessel.max_pause)} min, but "
                    f"the fixed order puts {figure(pause)} min of other work between its "
                    f"stockpiles {quoted(first)} and {quoted(second)}."
                )


def _too_many_at_once(
    instance: Instance, turn: dict[str, int], loading: set[str], what: str, most: int
) -> Iterator[str]:
    """`loading` has the vessels that hold one of them from the outset."""
    arrivals = {turn[vessel.stockpiles[0]]: vessel.id for vessel in instance.vessels}
    departures = {turn[vessel.stockpiles[-1]]: vessel.id for vessel in instance.vessels}
    for index, pile in enumerate(instance.stockpiles):
        if index in arrivals:
            loading.add(arrivals[index])
        if len(loading) > most:
            yield (
                f"In the fixed order, vessels {listed([quoted(name) for name in sorted(loading)])} "
                f"are all loading when stockpile {quoted(pile.id)} is reclaimed, but there are "
                f"{what} for only {most}."
            )
        if index in departures:
            loading.discard(departures[index])
