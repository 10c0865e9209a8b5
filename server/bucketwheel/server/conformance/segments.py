"""Every way to make a pass, and the time that two such ways need between them.

The geometry is worked out here afresh, so that a slip in the solvers' is not repeated.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from bucketwheel.core import Instance, Operation, Reclaimer, Stockpile

ROUNDING = 1e-9


class Segment(NamedTuple):
    """A pass or, with no pad, a machine's start or one of its downtimes."""

    rail: int
    side: int
    origin: float
    target: float
    duration: float
    earliest: float
    """One with no pad begins exactly then."""
    way_home: float
    """From its beginning until the plan can be over, as far as this segment goes."""
    pad: str = ""

    @property
    def place(self) -> tuple[str, float, float]:
        """Its pad, and its left and right end."""
        return self.pad, min(self.origin, self.target), max(self.origin, self.target)


def standstills(instance: Instance) -> list[Segment] | None:
    """None if one of them leaves the other machine no room on the rail."""
    segments = []
    for rail, side, machine in _machines(instance):
        low, high = _reach(instance, rail, side)
        stops = [(d.start_time, d.end_time, d.position) for d in machine.downtimes]
        for start, end, place in [(0.0, 0.0, machine.position), *stops]:
            if not low <= place <= high:
                return None
            way_home = end - start + _travel(instance, place, machine.home)
            if instance.open_end or place == machine.home:
                way_home = -math.inf
            segments.append(Segment(rail, side, place, place, end - start, start, way_home))
    return segments


def ways_to_make(instance: Instance, job: Operation) -> list[Segment]:
    """On every pad, at every place of the grid, by every machine, in both directions."""
    ways = []
    for rail, side, machine in _machines(instance):
        if not job.suits(machine):
            continue
        pads = [pad for pad in instance.rails[rail].pads if _may_lie_on(instance, job.pile, pad)]
        duration = job.duration_on(machine)
        for origin, target in _runs(instance, job, *_reach(instance, rail, side)):
            back = 0.0 if instance.open_end else _travel(instance, target, machine.home)
            times = duration, _travel(instance, machine.position, origin), duration + back
            ways += [Segment(rail, side, origin, target, *times, pad) for pad in pads]
    return sorted(ways, key=lambda way: round(way.earliest + way.way_home, 9))


def _machines(instance: Instance) -> list[tuple[int, int, Reclaimer]]:
    return [
        (number, side, machine)
        for number, rail in enumerate(instance.rails)
        for side, machine in enumerate(rail.reclaimers)
    ]


def _travel(instance: Instance, origin: float, target: float) -> float:
    return 0.0 if instance.ignore_travel else abs(target - origin) / instance.travel_speed


def _reach(instance: Instance, rail: int, side: int) -> tuple[float, float]:
    shared = len(instance.rails[rail].reclaimers) == 2 and not instance.ignore_travel
    gap, beyond = instance.safety_gap * shared, instance.rail_overrun + ROUNDING
    return -beyond + gap * side, instance.pad_length + beyond - gap * (1 - side)


def _may_lie_on(instance: Instance, pile: Stockpile, pad: str) -> bool:
    if pile.pad not in (None, pad):
        return False
    streams, needs_one = instance.stacker_streams, is_fed(pile) or pile.deliveries
    return not (streams and needs_one) or any(pad in stream.pads for stream in streams)


def is_fed(pile: Stockpile) -> bool:
    """Whether any of its stacking is after minute 0."""
    return pile.stack_time is not None and (pile.stack_start or 0.0) + pile.stack_time > ROUNDING


def _runs(instance: Instance, job: Operation, low: float, high: float) -> list[tuple[float, float]]:
    pile = job.pile
    if pile.start is None:
        cells = math.floor((instance.pad_length - pile.length + ROUNDING) / instance.grid_step)
        starts = [round(cell * instance.grid_step, 9) for cell in range(cells + 1)]
    else:
        starts = [pile.start]
    directions = [True] if instance.ignore_travel else [True, False]
    if job.fixed_pass:
        directions = [job.fixed_pass.rightward]
    return [
        (left, right) if rightward else (right, left)
        for left, right in map(job.stretch, starts)
        if low <= left and right <= high
        for rightward in directions
    ]


def lag(instance: Instance, first: Segment, second: Segment) -> float:
    """The least time between their beginnings in this order; minus infinity if they never meet."""
    if first.rail != second.rail:
        return -math.inf
    if first.side == second.side:
        return first.duration + _travel(instance, first.target, second.origin)
    if instance.ignore_travel:
        return -math.inf
    sign = -1 if first.side else 1
    return _passing_lag(
        sign * (first.origin - second.origin) + instance.safety_gap,
        sign * (first.target - first.origin),
        sign * (second.origin - second.target),
        first.duration,
        second.duration,
        instance.travel_speed,
    )


@lru_cache(maxsize=4096)
def _passing_lag(
    overlap: float, by_first: float, by_second: float, first: float, second: float, speed: float
) -> float:
    """With shares `a` of the first segment and `b` of the second behind them, the machines would
    be `overlap + a * by_first + b * by_second` metres too close. Where that is positive, the second
    may be there only as much later as those metres take to travel. All of this is linear, so the
    corners of the region in which they are too close decide.
    """
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    points = [(a * first - b * second, overlap + a * by_first + b * by_second) for a, b in corners]
    if max(metres for _, metres in points) <= ROUNDING:
        return -math.inf
    lags = [minutes + metres / speed for minutes, metres in points if metres >= 0]
    for (time, metres), (other_time, other_metres) in zip(
        points, points[1:] + points, strict=False
    ):
        if metres * other_metres < 0:
            lags.append(time + (other_time - time) * metres / (metres - other_metres))
    return max(lags)
