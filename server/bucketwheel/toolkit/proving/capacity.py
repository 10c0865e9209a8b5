"""A pooled capacity, and the further ones that follow because what it holds comes whole."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

_MOST_UNITS = 24
"""To a pad or a feed. With more, little is lost by pooling."""
_MOST_COUNTS = 2
_LEAST_FILLING = 1.01
"""A count is kept if the usual mix fills it so many times as fast as it does the plain pool."""


class Outage(NamedTuple):
    start: float
    """With the leeway, unless it is under way at minute 0."""
    end: float
    amount: float


@dataclass(eq=False)
class Pool:
    capacity: float
    outages: list[Outage] = field(default_factory=list)
    machines: tuple[str, ...] = ()
    resource: str = ""
    """For a planner, such as "the berths". Several pools may stand for one."""
    part: str = ""
    """Likewise, if it is only a part of that."""
    unit: float = 0.0
    """If there is one, only the whole units in a length or a draw count."""
    is_for_stacking: bool = False
    """Ground or a feed, which stacking takes only at the points of its grid."""

    def taken_by(self, size: float) -> float:
        return math.floor(size / self.unit) if self.unit else size


def counts(
    pool: Pool, parts: Sequence[float], uses: Iterable[tuple[float, float]]
) -> Iterator[Pool]:
    """Pools that count whole units, for one that consists of these parts: pads, or streams.

    Each use, a size for some minutes, lies within one part. Whatever the unit, the whole units of
    the uses in a part add up to no more than those of the part (a dual feasible function). With
    units just over a k-th of a part, that is k - 1: three that nearly fit are two.
    """
    minutes: dict[float, float] = {}
    for size, time in uses:
        minutes[size] = minutes.get(size, 0.0) + time
    plain = sum(size * time for size, time in minutes.items()) / pool.capacity
    fillings: dict[Pool, float] = {}
    for part in sorted(set(parts))[-3:] if plain else ():
        for share in range(2, _MOST_UNITS + 1):
            count = replace(pool, unit=part / share * (1 + 1e-9))
            # Rounding may only add to a capacity.
            count.capacity = sum(count.taken_by(each * (1 + 1e-12)) for each in parts)
            filled = sum(count.taken_by(size) * time for size, time in minutes.items())
            fillings[count] = filled / count.capacity / plain
    for count in sorted(fillings, key=fillings.__getitem__, reverse=True)[:_MOST_COUNTS]:
        if fillings[count] > _LEAST_FILLING:
            count.outages = [x._replace(amount=count.taken_by(x.amount)) for x in pool.outages]
            yield count
