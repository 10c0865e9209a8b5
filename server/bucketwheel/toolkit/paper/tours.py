"""The work of one machine that no other gets in the way of."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from bucketwheel.core import Feature, Instance, Pass, Reclaimer, Stockpile

HARMLESS_ALONE = frozenset({Feature.OWN_TIMES, Feature.SAFETY_GAP, Feature.RAIL_OVERRUN})
"""A lone machine meets nobody, gains nothing past the pads, and every pass takes what it takes."""


Item = TypeVar("Item")
Step = tuple[Stockpile, bool]
"""A stockpile with its pad and start, whether given or decided, and whether it is run rightward."""


class Tour(NamedTuple):
    passes: list[Pass]
    end_time: float


def drive(instance: Instance, machine: Reclaimer, steps: Iterable[Step], wait: float = 0) -> Tour:
    """Make each pass as early as possible, after a first `wait`."""
    speed, now, place = instance.travel_speed, wait, machine.position
    passes = []
    for pile, rightward in steps:
        origin, target = pile.span if rightward else pile.span[::-1]
        start = max(now + abs(origin - place) / speed, pile.ready_time)
        now, place = start + pile.duration, target
        passes.append(Pass(start, now, origin, target, pile.id, machine.id, pile.pad or ""))
    return Tour(passes, now if instance.open_end else now + abs(machine.home - place) / speed)


def out_and_back(
    out: Sequence[Item], back: Sequence[Item], side: int = 0
) -> list[tuple[Item, bool]]:
    """Algorithm 1 for the left (0) or right (1) machine, of two rows that run left to right."""
    rightward = [(pile, True) for pile in (back if side else out)]
    leftward = [(pile, False) for pile in reversed(out if side else back)]
    return leftward + rightward if side else rightward + leftward


def rows_of(instance: Instance) -> tuple[list[Stockpile], list[Stockpile]]:
    """The stockpiles of each pad, from left to right. A missing pad is an empty one."""
    first = instance.rails[0].pads[0]
    piles = sorted(instance.stockpiles, key=lambda pile: pile.start or 0.0)
    return [p for p in piles if p.pad == first], [p for p in piles if p.pad != first]
