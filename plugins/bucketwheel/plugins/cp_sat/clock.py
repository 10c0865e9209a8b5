"""The model's ticks: exact where the data allow, and otherwise too fine to matter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ortools.sat.python.cp_model import LinearExpr

from bucketwheel.core import Instance
from bucketwheel.toolkit import stops_of
from bucketwheel.toolkit.proving import Clock, given_times, horizon_of, whole_rate

from .linear import Linear, Ticks

PRECISION = 4e-7
"""The share of the objective that rounding may cost, well inside what counts as optimal."""
GRACE = 1e-6
"""The checker's tolerance: metres by which given places may overlap, and minutes of a pause."""
_MOST_TICKS = 1 << 43
"""Leaves CP-SAT room for sums in 64 bits, and keeps the objective exact as a double."""
_MOST_TICKS_WITH_DRAWS = 1 << 41
"""Those are multiplied by what stacking draws."""
_MOST_DENOMINATOR = 100_000


@dataclass(frozen=True, kw_only=True)
class ModelClock(Clock):
    horizon: float
    """If there is a schedule, an optimal one ends by this minute."""
    most_ticks: int = _MOST_TICKS

    @classmethod
    def suiting(cls, instance: Instance, least_objective: float) -> "ModelClock":
        """The coarsest that loses nothing, or else one that loses too little to matter."""
        rate, exact = whole_rate(_ingredients(instance), _MOST_DENOMINATOR)
        draws = any(pile.stack_rate or pile.deliveries for pile in instance.stockpiles)
        most_ticks = _MOST_TICKS_WITH_DRAWS if draws else _MOST_TICKS
        clock = cls(
            rate=rate,
            leeway=instance.leeway,
            exact=exact,
            horizon=horizon_of(instance),
            most_ticks=most_ticks,
        )
        # Each pass on a critical path loses a tick for its lag and for each unit of a variable.
        decides = any(pile.start is None for pile in instance.stockpiles)
        loss = 3 + (2 * instance.pad_length / instance.grid_step if decides else 0)
        needed = loss * instance.pass_count / (PRECISION * max(1.0, least_objective))
        return clock.finer(1 if exact else needed / rate)

    def finer(self, factor: float) -> "ModelClock":
        """As far as CP-SAT's integers allow, and by a whole factor, so what was exact stays so."""
        room = self.most_ticks / (self.horizon * self.rate)
        if room < 1:
            return replace(self, rate=self.rate * room, exact=False)
        return replace(self, rate=self.rate * max(1, min(math.ceil(factor), math.floor(room))))

    def at_most(self, minutes: Linear) -> Ticks:
        """Ticks that never exceed the minutes: as no variable is negative, all parts round down."""
        constant = self.ticks(minutes.constant - minutes.doubt)
        if not minutes.terms:
            return constant
        rates = [term.coefficient * self.rate for term in minutes.terms]
        whole = [math.floor(rate + 1e-14 * abs(rate)) for rate in rates]
        return LinearExpr.weighted_sum([term.variable for term in minutes.terms], whole) + constant


def _ingredients(instance: Instance) -> Iterator[float]:
    """Every lag is a sum of whole multiples of these."""
    piles = instance.stockpiles
    stops = [stop for machine in instance.reclaimers for stop in stops_of(machine)]
    durations = [(x, x.duration_on(m)) for x in instance.operations for m in instance.reclaimers]
    yield from (duration for _, duration in durations)
    yield from given_times(instance)
    yield from (stop.start_time for stop in stops)
    yield from (closure.start_time for closure in instance.closures)
    for vessel in instance.vessels:
        yield from (time or 0.0 for time in (vessel.max_pause, vessel.deadline, vessel.resume_by))
    for pile in piles:
        yield from (
            time or 0.0 for time in (pile.stack_time, pile.stack_start, pile.earliest_stack)
        )
    yield from (instance.berth_turnaround, instance.stack_step or 0.0, instance.stack_origin)
    yield from (delivery.deadline or 0.0 for pile in piles for delivery in pile.deliveries)
    yield from (time for tide in instance.tides for window in tide.windows for time in window)
    yield from (outage.start_time for berth in instance.quay for outage in berth.outages)
    yield instance.sailing_gap
    if instance.ignore_travel:
        return
    stretches = {
        each: each.stretch(each.pile.start or 0.0)
        for each in instance.operations
        if each.fixed_pass
    }
    lengths = {each: right - left for each, (left, right) in stretches.items()}
    places = {instance.safety_gap, *(machine.home for machine in instance.reclaimers)}
    places.update(stop.position for stop in stops)
    places.update(pile.length for pile in piles)
    places.update(lengths.values())
    places.update(instance.grid_step if pile.start is None else pile.start for pile in piles)
    yield from (place / instance.travel_speed for place in sorted(places))
    if len(instance.reclaimers) > len(instance.rails):  # one pass may trail another
        for pace in sorted({time / lengths.get(x, x.pile.length) for x, time in durations}):
            yield from (place * pace for place in sorted(places))
