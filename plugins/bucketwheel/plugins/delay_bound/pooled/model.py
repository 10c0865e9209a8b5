"""Some vessels at the pooled terminal. Of their trains it knows only the earliest ends."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from bucketwheel.toolkit.proving import Call, Load, Pool, Pools

from .clock import GridClock

_UNITS = 1 << 16
"""Of a pool, and of the weights together. Demands and weights are rounded down."""


class Slot(NamedTuple):
    load: Load
    start: IntVar | None
    """None if the pass follows its stacking at once."""
    stack_point: IntVar | None
    held: IntervalVar | None


class Model:
    def __init__(
        self, pools: Pools, clock: GridClock, calls: Sequence[Call], ceiling: float
    ) -> None:
        """It holds an image of their best schedule, if that costs less than the ceiling."""
        self.pools, self.clock, self.cp = pools, clock, CpModel()
        self.slots: list[Slot] = []
        self.sailings: dict[str, IntVar] = {}
        """Of the vessels that may have to wait once they are loaded."""
        self._uses: dict[Pool, list[tuple[IntervalVar, float]]] = defaultdict(list)
        self._horizon = clock.horizon
        weights = [pools.weight(call) for call in calls]
        self._unit = _weight_unit(weights)
        self._floors = list(map(pools.floor, calls))
        self._floor = sum(self._floors)
        self.lateness = [self._vessel(call, ceiling - self._floor) for call in calls]
        self.weights = [math.floor(weight / self._unit + 1e-9) for weight in weights]
        self.objective = LinearExpr.weighted_sum(self.lateness, self.weights)
        for pool, uses in self._uses.items():
            self._limit(pool, uses)
        if ceiling < math.inf:
            self.cp.add(self.objective <= self.ticks_below(ceiling))
        self.cp.minimize(self.objective)

    def add_parts(self, before: Sequence[float], after: Sequence[float]) -> None:
        """By each cut between its vessels: bounds on the cost of those before it, and after it.

        What one side is sure to cost is not left for the other, which cuts the search short.
        """
        most = sum(w * x.proto.domain[1] for w, x in zip(self.weights, self.lateness, strict=True))
        total = self.cp.new_int_var(0, 2 * most + 1, "")
        self.cp.add(total >= self.objective)
        for cut in range(1, len(self.lateness)):
            early, late = slice(cut), slice(cut, None)
            for own, other, known in ((early, late, after[cut]), (late, early, before[cut])):
                excess = known - sum(self._floors[other])
                if (ticks := min(most, math.floor(excess * self.clock.rate / self._unit))) > 0:
                    cost = LinearExpr.weighted_sum(self.lateness[own], self.weights[own])
                    self.cp.add(total >= cost + ticks)
        self.cp.minimize(total)

    def cost(self, ticks: float) -> float:
        """No schedule whose image has this objective costs less."""
        return self._floor + ticks * self._unit / self.clock.rate

    def ticks_below(self, cost: float) -> int:
        return math.ceil((cost - self._floor) * self.clock.rate / self._unit) - 1

    def _vessel(self, call: Call, spare: float) -> IntVar:
        """Returns the whole ticks by which it sails later than it could."""
        cp, clock, vessel, weight = self.cp, self.clock, call.vessel, self.pools.weight(call)
        last = call.loads[-1]
        sails_by = min(self._horizon, call.sails + spare / weight if weight else math.inf)
        latest = sails_by - last.duration
        if vessel.deadline is not None:
            latest = min(latest, vessel.deadline + clock.leeway - last.duration)
        starts: list[IntVar] = []
        for load in call.loads:
            first = clock.at(load.earliest)
            starts.append(start := cp.new_int_var(first, max(first, clock.at(latest)), ""))
            for crew in load.crews:
                self._uses[crew].append(
                    (cp.new_fixed_size_interval_var(start, clock.ticks(load.duration), ""), 1)
                )
            self._stacking(load, start, start if vessel.load_as_ready else starts[0], latest)
        for load, start, following in zip(call.loads, starts, starts[1:], strict=False):
            cp.add(following >= start + clock.ticks(load.duration))
            if vessel.max_pause is not None and vessel.max_pause < self._horizon:
                longest = load.duration + load.spread + vessel.max_pause
                cp.add(start - following >= clock.ticks(-longest) - clock.give)
        if vessel.resume_by is not None:
            cp.add(starts[0] <= clock.at(min(self._horizon, vessel.resume_by) + clock.leeway))
        end = starts[-1] + clock.ticks(last.duration)
        if call.may_wait:
            sails = self.sailings[vessel.id] = self._sailing(call, end, sails_by)
            timed, least, most = sails, call.sails, sails_by
        else:
            timed, least, most = starts[-1], last.earliest, latest
        self._at_the_quay(call, starts[0], end, self.sailings.get(vessel.id, end))
        lateness = cp.new_int_var(0, max(0, clock.at(most) - clock.at(least)), "")
        cp.add_max_equality(lateness, [0, timed + clock.ticks(clock.origin - least)])
        return lateness

    def _sailing(self, call: Call, end: LinearExpr, latest: float) -> IntVar:
        cp, clock = self.cp, self.clock
        first = clock.at(call.sails)
        sails = cp.new_int_var(first, max(first, clock.at(latest)), "")
        cp.add(sails >= end)
        if call.tide:
            windows = [
                [clock.at(opens), clock.at(closes + clock.leeway)]
                for opens, closes in call.tide.windows
                if opens <= latest + clock.leeway and closes >= call.sails - clock.leeway
            ]
            cp.add_linear_expression_in_domain(sails, Domain.from_intervals(windows))
        if channel := self.pools.channel:
            gap = clock.ticks(self.pools.instance.sailing_gap)
            self._uses[channel].append((cp.new_fixed_size_interval_var(sails, gap, ""), 1))
        return sails

    def _at_the_quay(self, call: Call, start: IntVar, end: LinearExpr, sails: LinearExpr) -> None:
        cp, clock, vessel = self.cp, self.clock, call.vessel
        work, most = (
            sum(clock.ticks(x.duration) for x in call.loads),
            3 * clock.at(self._horizon) + 3,
        )
        turnaround = clock.ticks(self.pools.instance.berth_turnaround)
        begins, size = (
            clock.at(0.0) if vessel.berthed else start,
            cp.new_int_var(work + turnaround, most, ""),
        )
        stay = cp.new_interval_var(begins, size, sails + turnaround, "")
        for berths in call.berths:
            self._uses[berths].append((stay, 1))
        if shiploaders := self.pools.shiploaders:
            begins = clock.at(0.0) if vessel.holds_shiploader else start
            loading = cp.new_interval_var(begins, cp.new_int_var(work, most, ""), end, "")
            self._uses[shiploaders].append((loading, 1))

    def _stacking(self, load: Load, start: IntVar, awaited_at: IntVar, latest: float) -> None:
        cp, clock, pile, pools = self.cp, self.clock, load.pile, self.pools
        if pools.ground is None or not load.ground or pile.deliveries:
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
            cp.add(awaited_at >= step * point + clock.ticks(pile.stack_time))
            least, drawn = clock.ticks(pile.stack_time) // step, clock.points(pile.stack_time)
        else:
            ends = (pile.stack_start or 0.0) + (pile.stack_time or 0.0)
            drawn = max(0, clock.point(max(0.0, ends)) - begins)
        draws = cp.new_fixed_size_interval_var(since, drawn, "")
        for feed, amount in pools.draws(pile, pile.stack_rate):
            self._uses[feed].append((draws, amount))
        until, end = cp.new_int_var(0, top, ""), start + clock.ticks(load.duration)
        # A pass of hardly a tick could seem to end before its ground is taken.
        most = step - 1 if load.duration * clock.rate >= 2 else 2 * step
        cp.add_linear_constraint(step * until - end, -clock.give if clock.step else 0, most)
        held = cp.new_interval_var(since, cp.new_int_var(least, top, ""), until, "")
        for ground, amount in pools.holds(load):
            self._uses[ground].append((held, amount))
        self.slots.append(Slot(load, start, point, held))

    def _limit(self, pool: Pool, uses: list[tuple[IntervalVar, float]]) -> None:
        at = self.clock.point if pool.is_for_stacking else self.clock.at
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


def _weight_unit(weights: Sequence[float]) -> float:
    least = min((weight for weight in weights if weight), default=1.0)
    for parts in range(1, 101):
        if all(abs(w * parts / least - round(w * parts / least)) < 1e-9 for w in weights):
            return max(least / parts, sum(weights) / _UNITS)
    return sum(weights) / _UNITS
