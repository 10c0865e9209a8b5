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
from bucketwheel.core.bounds.duties import stops_of
from bucketwheel.core.bounds.earliest import ready_times
from bucketwheel.plugins.cp_sat.linear import Linear, Ticks

PRECISION = 4e-7
"""The share of the objective that rounding may cost, well inside what counts as optimal."""
_MOST_TICKS = 1 << 43
"""Leaves CP-SAT room for sums in 64 bits, and keeps the objective exact as a double."""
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

    @classmethod
    def suiting(cls, instance: Instance, least_objective: float) -> "Clock":
        """The coarsest that loses nothing, or else one that loses too little to matter."""
        rate, exact = _common_denominator(instance)
        clock = cls(rate, _horizon(instance), exact)
        # Each pass on a critical path loses a tick for its lag and for each unit of a variable.
        decides = any(pile.start is None for pile in instance.stockpiles)
        loss = 3 + (2 * instance.pad_length / instance.grid_step if decides else 0)
        needed = loss * len(instance.stockpiles) / (PRECISION * max(1.0, least_objective))
        return clock.finer(1 if exact else needed / rate)

    def finer(self, factor: float) -> "Clock":
        """As far as CP-SAT's integers allow, and by a whole factor, so what was exact stays so."""
        room = _MOST_TICKS / (self.horizon * self.rate)
        if room < 1:
            return Clock(self.rate * room, self.horizon, exact=False)
        return replace(self, rate=self.rate * max(1, min(math.ceil(factor), math.floor(room))))

    def ticks(self, minutes: float) -> int:
        ticks = minutes * self.rate
        return math.floor(ticks + min(0.25, _NOISE * self.rate + 1e-15 * abs(ticks)))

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
    return metres / instance.travel_speed


def _horizon(instance: Instance) -> float:
    """Starting every pass as early as its order allows never hurts, and then each start is the
    length of a path: from a ready time or a downtime, through each stockpile at most once."""
    stops = (stop.end_time for machine in instance.reclaimers for stop in stops_of(machine))
    begin = max([*stops, *ready_times(instance).values()])
    journeys = (len(instance.stockpiles) + 2) * longest_journey(instance)
    return begin + journeys + sum(pile.duration for pile in instance.stockpiles)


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
    yield from (pile.duration for pile in piles)
    yield from ready_times(instance).values()
    yield from (vessel.max_pause or 0.0 for vessel in instance.vessels)
    yield from (time for stop in stops for time in (stop.start_time, stop.end_time))
    places = {instance.safety_gap, *(machine.home for machine in instance.reclaimers)}
    places.update(stop.position for stop in stops)
    places.update(pile.length for pile in piles)
    places.update(instance.grid_step if pile.start is None else pile.start for pile in piles)
    yield from (place / instance.travel_speed for place in sorted(places))
    if len(instance.reclaimers) > len(instance.rails):  # one pass may trail another
        for pace in sorted({pile.duration / pile.length for pile in piles}):
            yield from (place * pace for place in sorted(places))
