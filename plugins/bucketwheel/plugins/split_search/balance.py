"""How evenly the stockpiles that both machines can take may be shared out: a subset sum."""

from collections.abc import Sequence
from itertools import accumulate

from bucketwheel.toolkit import paper

BITS = 1 << 24
"""The most memory for one table. Past it the unit grows, and the bound is a little weaker."""
WIDEST = 1 << 17


class Balance:
    def __init__(self, lengths: Sequence[float], grid_step: float, effort: float) -> None:
        self.effort = effort
        widest = max(1, min(WIDEST, BITS // (len(lengths) + 1)))
        self.unit = max(grid_step, sum(lengths) / widest)
        self.rest = [*accumulate(reversed(lengths), initial=0.0)][::-1]
        # Bit k of sums[i] is set if some of lengths[i:] add up to k units, give or take error[i].
        self.sums, self.error = [1], [0.0]
        for length in reversed(lengths):
            units = round(length / self.unit)
            self.sums.append(self.sums[-1] | self.sums[-1] << units)
            self.error.append(self.error[-1] + abs(length - units * self.unit))
        self.sums.reverse()
        self.error.reverse()

    def least_maximum(self, first: int, left: float, right: float) -> float:
        """A bound on the larger load once lengths[first:] are added; exact for data on the grid."""
        rest = self.effort * self.rest[first]
        if abs(left - right) >= rest:
            return max(left, right)
        # Each metre by which the left machine's part misses the even share adds to one load.
        even = (right + rest - left) / (2 * self.effort) / self.unit
        below, above = paper.nearest_sums(self.sums[first], int(even))
        miss = even - below if above is None else min(even - below, above - even)
        certain_miss = max(0.0, miss * self.unit - self.error[first])
        return (left + right + rest) / 2 + self.effort * certain_miss
