"""Two machines on stockpiles in a fixed order: from who takes which, and which way, to times."""

from collections.abc import Iterable

from bucketwheel.core import Feature, Instance, Pass, Schedule, Stockpile, build_schedule
from bucketwheel.core.geometry import TOUCHING, reach
from bucketwheel.toolkit.paper.tours import HARMLESS_ALONE

EARLIER_IS_BETTER = HARMLESS_ALONE | {
    Feature.READY_TIMES,
    Feature.HOMES,
    Feature.START_POSITIONS,
    Feature.OPEN_END,
}
"""Under these rules it never hurts to end a pass sooner, which both chain recursions rely on."""

CHOICES = ((0, True), (0, False), (1, True), (1, False))
"""The ways to reclaim a stockpile: by the left (0) or right (1) machine, and whether rightward."""


def may_take(instance: Instance, side: int, pile: Stockpile) -> bool:
    rail = instance.rails[0]
    (low, high), (left, right) = reach(instance, rail, side), pile.span
    # Validation lets a stockpile stick out of its pad by a rounding error.
    within = low - TOUCHING <= max(left, 0) and min(right, instance.pad_length) <= high + TOUCHING
    return within and pile.reclaimer in (None, rail.reclaimers[side].id)


def chain_schedule(instance: Instance, choices: Iterable[int]) -> Schedule:
    """Start each pass as early as possible, given an index into `CHOICES` for each.

    Passes never overlap in time, and none is faster than travel. So a pass is clear of all before
    it once its first point is clear of the point where each machine last ended one.
    """
    machines, speed = instance.reclaimers, instance.travel_speed
    times, places = [0.0, 0.0], [machine.position for machine in machines]
    passes = []
    for pile, choice in zip(instance.stockpiles, choices, strict=True):
        side, rightward = CHOICES[choice]
        origin, target = pile.span if rightward else pile.span[::-1]
        intrusion = (-1 if side else 1) * (origin - places[1 - side]) + instance.safety_gap
        arrival = times[side] + abs(origin - places[side]) / speed
        cleared = times[1 - side] + max(0.0, intrusion) / speed
        start = max(arrival, cleared, pile.ready_time)
        times[side], places[side] = start + pile.duration, target
        passes.append(
            Pass(start, times[side], origin, target, pile.id, machines[side].id, pile.pad or "")
        )
    return build_schedule(instance, passes)
