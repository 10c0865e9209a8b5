"""Some vessels at the pooled terminal."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr

from ..pools import Call, Load, Pool, Pools
from .clock import Clock

_UNITS = 1 << 16
"""Of a pool, and of the weights together. Demands and weights are rounded down."""


class Slot(NamedTuple):
    load: Load
    start: IntVar
    stack_point: IntVar | None
    held: IntervalVar | None


class Model:
    def __init__(self, pools: Pools, clock: Clock, calls: Sequence[Call], ceiling: float) -> None:
        """It holds an image of their best schedule, if that costs less than the ceiling."""
        self.pools, self.clock, self.cp = pools, clock, CpModel()
        self.slots: list[Slot] = []
        self._uses: dict[Pool, list[tuple[IntervalVar, float]]] = defaultdict(list)
        self._horizon = _horizon(pools, calls)
        weights = [pools.weight(call) for call in calls]
        self._unit = _weight_unit(weights)
        self._floor = sum(map(pools.floor, calls))
        self.lateness = [self._vessel(call, ceiling - self._floor) for call in calls]
        self.weights = [math.floor(weight / self._unit + 1e-9) for weight in weights]
        self.objective = LinearExpr.weighted_sum(self.lateness, self.weights)
        for pool, uses in self._uses.items():
            self._limit(pool, uses)
        if ceiling < math.inf:
            self.cp.add(self.objective <= self.ticks_below(ceiling))
        self.cp.minimize(self.objective)

    def cost(self, ticks: float) -> float:
        """No schedule whose image has this objective costs less."""
        return self._floor + ticks * self._unit * self.clock.tick

    def ticks_below(self, cost: float) -> int:
        return math.ceil((cost - self._floor) / (self._unit * self.clock.tick)) - 1

    def _vessel(self, call: Call, spare: float) -> IntVar:
        """Returns the whole ticks by which its last pass starts later than it could."""
        cp, clock, vessel, weight = self.cp, self.clock, call.vessel, self.pools.weight(call)
        last = call.loads[-1]
        latest = min(self._horizon, last.earliest + spare / weight if weight else math.inf)
        if vessel.deadline is not None:
            latest = min(latest, vessel.deadline + clock.leeway - last.duration)
        starts: list[IntVar] = []
        for load in call.loads:
            first = clock.at(load.earliest)
            starts.append(start := cp.new_int_var(first, max(first, clock.at(latest)), ""))
            for crew in load.crews:
                self._uses[crew].append(
                    (cp.new_fixed_size_interval_var(start, clock.span(load.duration), ""), 1)
                )
            self._stacking(load, start, start if vessel.load_as_ready else starts[0], latest)
        for load, start, following in zip(call.loads, starts, starts[1:], strict=False):
            cp.add(following >= start + clock.span(load.duration))
            if vessel.max_pause is not None and vessel.max_pause < self._horizon:
                longest = load.duration + load.spread + vessel.max_pause
                cp.add(start - following >= clock.span(-longest) - clock.give)
        if vessel.resume_by is not None:
            cp.add(starts[0] <= clock.at(min(self._horizon, vessel.resume_by) + clock.leeway))
        turnaround = clock.span(self.pools.instance.berth_turnaround)
        leaves = starts[-1] + clock.span(last.duration) + turnaround
        stay = cp.new_int_var(0, 3 * clock.at(self._horizon) + 3, "")
        begins = clock.at(0.0) if vessel.berthed else starts[0]
        least = sum(clock.span(load.duration) for load in call.loads)
        cp.add(stay >= least + turnaround)
        self._uses[self.pools.berths].append((cp.new_interval_var(begins, stay, leaves, ""), 1))
        lateness = cp.new_int_var(0, max(0, clock.at(latest) - clock.at(last.earliest)), "")
        on_time = -clock.span(clock.origin - last.earliest)
        cp.add_max_equality(lateness, [0, starts[-1] - on_time])
        return lateness

    def _stacking(self, load: Load, start: IntVar, awaited_at: IntVar, latest: float) -> None:
        cp, clock, pile, pools = self.cp, self.clock, load.pile, self.pools
        if pools.ground is None:
            self.slots.append(Slot(load, start, None, None))
            return
        step, top = clock.step or 1, clock.point(max(latest, load.earliest) + load.duration) + 1
        fixed = max(0.0, pile.stack_start or 0.0)
        begins = clock.point(fixed and fixed + clock.leeway)
        since: IntVar | int = begins
        point, least = None, 0
        if pile.stack_time and pile.stack_start is None:
            first = clock.point(pile.earliest_stack)
            since = point = cp.new_int_var(first, max(first, top), "")
            cp.add(awaited_at >= step * point + clock.span(pile.stack_time))
            least, drawn = clock.span(pile.stack_time) // step, clock.points(pile.stack_time)
        else:
            ends = (pile.stack_start or 0.0) + (pile.stack_time or 0.0)
            drawn = max(0, clock.point(max(0.0, ends)) - begins)
        if pools.feed and pile.stack_rate:
            self._uses[pools.feed].append(
                (cp.new_fixed_size_interval_var(since, drawn, ""), pile.stack_rate)
            )
        until, end = cp.new_int_var(0, top, ""), start + clock.span(load.duration)
        # A pass of hardly a tick could seem to end before its ground is taken.
        most = step - 1 if load.duration >= 2 * clock.tick else 2 * step
        cp.add_linear_constraint(step * until - end, -clock.give if clock.step else 0, most)
        held = cp.new_interval_var(since, cp.new_int_var(least, top, ""), until, "")
        self._uses[pools.ground].append((held, load.ground))
        self.slots.append(Slot(load, start, point, held))

    def _limit(self, pool: Pool, uses: list[tuple[IntervalVar, float]]) -> None:
        is_sampled = pool in (self.pools.ground, self.pools.feed)
        at = self.clock.point if is_sampled else self.clock.at
        for start, end, amount in pool.outages:
            first, last = at(start), at(min(end, 2 * self._horizon))
            if first < last:
                uses.append((self.cp.new_fixed_size_interval_var(first, last - first, ""), amount))
        if sum(amount for _, amount in uses) > pool.capacity:
            is_whole = (
                all(abs(amount - round(amount)) < 1e-9 for _, amount in uses)
                and pool.capacity < _UNITS
            )
            scale = 1.0 if is_whole else _UNITS / pool.capacity
            demands = [min(2 * _UNITS, math.floor(amount * scale + 1e-9)) for _, amount in uses]
            self.cp.add_cumulative(
                [use for use, _ in uses], demands, math.floor(pool.capacity * scale + 1e-6)
            )


def _horizon(pools: Pools, calls: Sequence[Call]) -> float:
    """No pass of a best schedule starts later: a start that cannot be sooner ends a path from a
    given time, through each stacking, pass and berth at most once."""
    instance, loads = pools.instance, [load for call in calls for load in call.loads]
    outages = [
        each for pool in (pools.berths, pools.ground, *pools.crews) if pool for each in pool.outages
    ]
    given = [load.earliest for load in loads] + [
        each.end for each in outages if each.end < math.inf
    ]
    stacking = sum(
        x.pile.stack_time + (instance.stack_step or 0) for x in loads if x.pile.stack_time
    )
    passes = sum(load.duration + load.spread for load in loads)
    return max(given) + stacking + passes + len(calls) * instance.berth_turnaround


def _weight_unit(weights: Sequence[float]) -> float:
    least = min((weight for weight in weights if weight), default=1.0)
    for parts in range(1, 101):
        if all(abs(w * parts / least - round(w * parts / least)) < 1e-9 for w in weights):
            return max(least / parts, sum(weights) / _UNITS)
    return sum(weights) / _UNITS
