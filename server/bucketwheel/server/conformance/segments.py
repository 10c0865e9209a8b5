"""Every way to reclaim a stockpile, and the time that two such ways need between them."""

import math
from typing import NamedTuple

from bucketwheel.core import Instance, Rail, Reclaimer, Stockpile
from bucketwheel.core.geometry import TOUCHING, clearing_lag, reach


class Segment(NamedTuple):
    """A pass or, with no stockpile, a machine's start or one of its downtimes."""

    rail: Rail
    machine: Reclaimer
    origin: float
    target: float
    duration: float
    earliest: float
    """One with no stockpile begins exactly then."""
    way_home: float
    """From its beginning until the plan can be over, as far as this segment goes."""
    stockpile: str = ""
    pad: str = ""


def standstills(instance: Instance) -> list[Segment]:
    segments = []
    for rail in instance.rails:
        for machine in rail.reclaimers:
            stops = [(d.start_time, d.end_time, d.position) for d in machine.downtimes]
            for start, end, place in [(0.0, 0.0, machine.position), *stops]:
                way_home = end - start + abs(place - machine.home) / instance.travel_speed
                if instance.open_end or place == machine.home:
                    way_home = -math.inf
                segments.append(Segment(rail, machine, place, place, end - start, start, way_home))
    return segments


def ways_to_reclaim(instance: Instance, pile: Stockpile, earliest: float) -> list[Segment]:
    """On every pad, at every place of the grid, by every machine, in both directions."""
    ways = []
    for rail in instance.rails:
        pads = [pad for pad in rail.pads if pile.pad in (None, pad)]
        for side, machine in enumerate(rail.reclaimers):
            if pile.reclaimer not in (None, machine.id):
                continue
            for origin, target in _runs(instance, pile, *reach(instance, rail, side)):
                back = 0 if instance.open_end else abs(target - machine.home)
                arrival = max(earliest, abs(origin - machine.position) / instance.travel_speed)
                times = (pile.duration, arrival, pile.duration + back / instance.travel_speed)
                ways += [Segment(rail, machine, origin, target, *times, pile.id, p) for p in pads]
    return sorted(ways, key=lambda way: round(way.earliest + way.way_home, 9))


def _runs(
    instance: Instance, pile: Stockpile, low: float, high: float
) -> list[tuple[float, float]]:
    if pile.start is None:
        cells = math.floor((instance.pad_length - pile.length + TOUCHING) / instance.grid_step)
        starts = [round(cell * instance.grid_step, 9) for cell in range(cells + 1)]
    else:
        starts = [pile.start]
    return [
        run
        for start in starts
        if low - TOUCHING <= start and start + pile.length <= high + TOUCHING
        for run in ((start, start + pile.length), (start + pile.length, start))
    ]


def overlap(one: Segment, other: Segment) -> bool:
    """Whether two passes need the same stretch of the same pad."""
    if one.pad != other.pad:
        return False
    low = max(min(one.origin, one.target), min(other.origin, other.target))
    return min(max(one.origin, one.target), max(other.origin, other.target)) - low > TOUCHING


def lag(instance: Instance, first: Segment, second: Segment) -> float:
    """The least time between their beginnings in this order; minus infinity if they never meet."""
    speed = instance.travel_speed
    if first.rail is not second.rail:
        return -math.inf
    if first.machine is second.machine:
        return first.duration + abs(first.target - second.origin) / speed
    sign, gap = 1 if first.machine is first.rail.reclaimers[0] else -1, instance.safety_gap
    ahead = (sign * first.origin + gap, sign * first.target + gap, first.duration)
    return clearing_lag(*ahead, sign * second.origin, sign * second.target, second.duration, speed)
