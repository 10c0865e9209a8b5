"""The model's ticks, and the coarser steps at which ground and feeds are counted."""

import math
from fractions import Fraction
from typing import NamedTuple

from ..pools import Pools

_FINEST, _ROUGH = 20_000, 1000
"""Ticks to a pass: at most, and if no tick is exact."""


class Clock(NamedTuple):
    tick: float
    origin: float
    """The minute of tick 0. It is on the grid of stacking, and not after minute 0."""
    step: int
    """Ticks between two points of that grid, or 0 if there is none."""
    leeway: float
    is_exact: bool

    def span(self, minutes: float) -> int:
        return math.floor(minutes / self.tick + 1e-9)

    @property
    def give(self) -> int:
        """The ticks by which a limit may be overrun. Where all is whole, part of a tick is none."""
        return math.floor(self.leeway / self.tick) + (not self.is_exact)

    def at(self, minute: float) -> int:
        return self.span(minute - self.origin)

    def point(self, minute: float) -> int:
        """Ground and feeds are taken only at points of the grid, so it is enough to count there.

        This is the first at or after the minute. With no grid, it is the minute's tick.
        """
        if not self.step:
            return self.at(minute)
        return math.ceil((minute - self.origin - self.leeway) / (self.tick * self.step) - 1e-9)

    def points(self, minutes: float) -> int:
        return self.point(self.origin + minutes)


def clock_of(pools: Pools) -> Clock:
    instance, loads = pools.instance, [load for call in pools.calls for load in call.loads]
    grid = instance.stack_step if any(load.pile.stack_time for load in loads) else None
    origin = -(-instance.stack_origin % grid) if grid else 0.0
    times = {instance.berth_turnaround, grid or 0.0, origin}
    times.update(x for load in loads for x in (load.duration, load.pile.stack_time or 0.0))
    times.update(x for call in pools.calls for x in (call.vessel.eta, call.vessel.max_pause or 0.0))
    fractions = [Fraction(time).limit_denominator(600) for time in times]
    denominator = math.lcm(*(fraction.denominator for fraction in fractions))
    tick = math.gcd(*(int(fraction * denominator) for fraction in fractions)) / denominator
    work = sum(load.duration for load in loads) / len(loads)
    is_exact = all(
        abs(time - fraction) < 1e-9 for time, fraction in zip(times, fractions, strict=True)
    )
    if not is_exact or tick < work / _FINEST:
        tick, is_exact = work / _ROUGH, False
    step = max(1, round(grid / tick)) if grid else 0
    return Clock(grid / step if grid else tick, origin, step, instance.leeway, is_exact)
