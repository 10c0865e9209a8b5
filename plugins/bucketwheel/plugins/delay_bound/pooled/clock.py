"""The model's ticks, and the coarser steps at which ground and feeds are counted."""

import math
from dataclasses import dataclass

from bucketwheel.toolkit.proving import Clock, Pools, horizon_of, whole_rate

_FINEST, _ROUGH = 20_000, 1000
"""Ticks to a pass: at most, and if no tick is exact."""


@dataclass(frozen=True, kw_only=True)
class GridClock(Clock):
    origin: float
    """The minute of tick 0. It is on the grid of stacking, and not after minute 0."""
    step: int
    """Ticks between two points of that grid, or 0 if there is none."""
    horizon: float

    def at(self, minute: float) -> int:
        return self.ticks(minute - self.origin)

    def minute(self, ticks: int) -> float:
        return self.origin + ticks / self.rate

    def point(self, minute: float) -> int:
        """Ground and feeds are taken only at points of the grid, so it is enough to count there.

        This is the first at or after the minute. With no grid, it is the minute's tick.
        """
        if not self.step:
            return self.at(minute)
        return math.ceil((minute - self.origin - self.leeway) * self.rate / self.step - 1e-9)

    def points(self, minutes: float) -> int:
        return self.point(self.origin + minutes)


def clock_of(pools: Pools) -> GridClock:
    instance, loads = pools.instance, [load for call in pools.calls for load in call.loads]
    grid = instance.stack_step if any(load.pile.stack_time for load in loads) else None
    origin = -(-instance.stack_origin % grid) if grid else 0.0
    horizon = horizon_of(instance)
    times = {instance.berth_turnaround, instance.sailing_gap, grid or 0.0, origin}
    times.update(x for load in loads for x in (load.duration, load.pile.stack_time or 0.0))
    times.update(x for call in pools.calls for x in (call.vessel.eta, call.vessel.max_pause or 0.0))
    times.update(x for tide in instance.tides for each in tide.windows for x in each if x < horizon)
    whole, exact = whole_rate(times, _FINEST)
    rate = whole / (math.gcd(*(round(time * whole) for time in times)) or 1)
    work = sum(load.duration for load in loads) / len(loads)
    if not exact or rate * work > _FINEST:
        rate, exact = _ROUGH / work, False
    step = max(1, round(grid * rate)) if grid else 0
    return GridClock(
        rate=step / grid if grid else rate,
        leeway=instance.leeway,
        exact=exact,
        origin=origin,
        step=step,
        horizon=horizon,
    )
