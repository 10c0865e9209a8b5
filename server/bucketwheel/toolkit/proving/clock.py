"""From minutes to whole ticks, without ever cutting off a real schedule.

A real time `t` stands as `floor(t * rate)`. Because `floor(a + b) >= floor(a) + floor(b)`, a rule
"at least so long after" still holds between the images when its lag is rounded down, and so does
any sum of such lags. Rounding up would prove false optima: seven passes of 60/7 minutes would no
longer fit into an hour.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

_NOISE = 1e-11
"""Minutes by which floating point may miss a whole tick."""


@dataclass(frozen=True, kw_only=True)
class Clock:
    rate: float
    """Ticks a minute."""
    leeway: float
    exact: bool = False
    """Every lag is a whole number of ticks."""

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


def whole_rate(times: Iterable[float], most: int) -> tuple[int, bool]:
    """Up to `most` ticks a minute that make most of the times whole, and whether all of them."""
    rate, exact = 1, True
    for minutes in dict.fromkeys(times):
        fraction = Fraction(minutes).limit_denominator(most)
        common = math.lcm(rate, fraction.denominator)
        if common <= most and abs(fraction - minutes) <= _NOISE / 10:
            rate = common
        else:
            exact = False
    return rate, exact
