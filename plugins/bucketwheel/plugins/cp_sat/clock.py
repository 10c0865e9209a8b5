"""From minutes to CP-SAT's integers, without ever cutting off a real schedule.

A real time `t` stands as `floor(t * rate)`. Because `floor(a + b) >= floor(a) + floor(b)`, a rule
"at least so long after" still holds between the images when its lag is rounded down, and so does
any sum of such lags. Rounding up would prove false optima: seven passes of 60/7 minutes would no
longer fit into an hour.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from ortools.sat.python.cp_model import LinearExpr

from bucketwheel.core import Instance
from bucketwheel.toolkit import ready_times, stops_of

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
_NOISE = 1e-11
"""Minutes by which floating point may miss a whole tick."""


@dataclass(frozen=True)
class Clock:
    rate: float
    """Ticks a minute."""
    horizon: float
    """If there is a schedule, an optimal one ends by this minute."""
    exact: bool
    """Every lag is a whole number of ticks."""
    leeway: float
    most_ticks: int = _MOST_TICKS

    @classmethod
    def suiting(cls, instance: Instance, least_objective: float) -> "Clock":
        """The coarsest that loses nothing, or else one that loses too little to matter."""
        rate, exact = _common_denominator(instance)
        draws = any(pile.stack_rate for pile in instance.stockpiles)
        most_ticks = _MOST_TICKS_WITH_DRAWS if draws else _MOST_TICKS
        clock = cls(rate, _horizon(instance), exact, instance.leeway, most_ticks)
        # Each pass on a critical path loses a tick for its lag and for each unit of a variable.
        decides = any(pile.start is None for pile in instance.stockpiles)
        loss = 3 + (2 * instance.pad_length / instance.grid_step if decides else 0)
        needed = loss * len(instance.stockpiles) / (PRECISION * max(1.0, least_objective))
        return clock.finer(1 if exact else needed / rate)

    def finer(self, factor: float) -> "Clock":
        """As far as CP-SAT's integers allow, and by a whole factor, so what was exact stays so."""
        room = self.most_ticks / (self.horizon * self.rate)
        if room < 1:
            return replace(self, rate=self.rate * room, exact=False)
        return replace(self, rate=self.rate * max(1, min(math.ceil(factor), math.floor(room))))

    def ticks(self, minutes: float) -> int:
        ticks = minutes * self.rate
        return math.floor(ticks + min(0.25, _NOISE * self.rate + 1e-15 * abs(ticks)))

    @property
    def give(self) -> int:
        """The ticks by which a limit may be overrun. Where all is whole, part of a tick is none."""
        ticks = self.leeway * self.rate
        return math.floor(ticks) if self.exact else math.ceil(ticks)

    def limit(self, minute: float) -> int:
        """The last tick that keeps it."""
        return self.ticks(minute) + self.give

    def at_most(self, minutes: Linear) -> Ticks:
        """Ticks that never exceed the minutes: as no variable is negative, all parts round down."""
        constant = self.ticks(minutes.constant - minutes.doubt)
        if not minutes.terms:
            return constant
        rates = [term.coefficient * self.rate for term in minutes.terms]
        whole = [math.floor(rate + 1e-14 * abs(rate)) for rate in rates]
        return LinearExpr.weighted_sum([term.variable for term in minutes.terms], whole) + constant


def longest_journey(instance: Instance) -> float:
    """No lag between two passes exceeds the first one's time by more than these minutes."""
    metres = instance.pad_length + 2 * instance.rail_overrun + instance.safety_gap
    return 0.0 if instance.ignore_travel else metres / instance.travel_speed


def _horizon(instance: Instance) -> float:
    """Starting everything as early as its order allows never hurts, and then each start is the
    length of a path: from a given time, through each stacking, pass and berth at most once."""
    piles = instance.stockpiles
    stacking = sum(p.stack_time + (instance.stack_step or 0) for p in piles if p.stack_time)
    passes = sum(max(map(pile.duration_on, instance.reclaimers)) for pile in piles)
    journeys = (len(piles) + 2) * longest_journey(instance)
    turning = len(instance.vessels) * instance.berth_turnaround
    return max(_given_times(instance)) + stacking + passes + journeys + turning


def _given_times(instance: Instance) -> Iterator[float]:
    """Those that something may have to wait for."""
    yield from (stop.end_time for machine in instance.reclaimers for stop in stops_of(machine))
    yield from ready_times(instance).values()
    yield from (pile.fixed_pass.start_time for pile in instance.stockpiles if pile.fixed_pass)
    yield from (each.end_time for each in instance.closures if each.end_time < math.inf)
    yield from instance.berths_free_at


def _common_denominator(instance: Instance) -> tuple[int, bool]:
    """Ticks a minute that make most lags whole, and whether they make all of them whole."""
    rate, exact = 1, True
    for minutes in dict.fromkeys(_ingredients(instance)):
        fraction = Fraction(minutes).limit_denominator(_MOST_DENOMINATOR)
        common = math.lcm(rate, fraction.denominator)
        if common <= _MOST_DENOMINATOR and abs(fraction - minutes) <= _NOISE / 10:
            rate = common
        else:
            exact = False
    return rate, exact


def _ingredients(instance: Instance) -> Iterator[float]:
    """Every lag is a sum of whole multiples of these."""
    piles = instance.stockpiles
    stops = [stop for machine in instance.reclaimers for stop in stops_of(machine)]
    durations = [(pile, pile.duration_on(m)) for pile in piles for m in instance.reclaimers]
    yield from (duration for _, duration in durations)
    yield from _given_times(instance)
    yield from (stop.start_time for stop in stops)
    yield from (closure.start_time for closure in instance.closures)
    for vessel in instance.vessels:
        yield from (time or 0.0 for time in (vessel.max_pause, vessel.deadline, vessel.resume_by))
    for pile in piles:
        yield from (
            time or 0.0 for time in (pile.stack_time, pile.stack_start, pile.earliest_stack)
        )
    yield from (instance.berth_turnaround, instance.stack_step or 0.0, instance.stack_origin)
    if instance.ignore_travel:
        return
    places = {instance.safety_gap, *(machine.home for machine in instance.reclaimers)}
    places.update(stop.position for stop in stops)
    places.update(pile.length for pile in piles)
    places.update(instance.grid_step if pile.start is None else pile.start for pile in piles)
    yield from (place / instance.travel_speed for place in sorted(places))
    if len(instance.reclaimers) > len(instance.rails):  # one pass may trail another
        for pace in sorted({duration / pile.length for pile, duration in durations}):
            yield from (place * pace for place in sorted(places))
