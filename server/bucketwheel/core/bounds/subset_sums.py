"""Totals that no choice of stockpiles adds up to."""

from collections.abc import Sequence

_MOST_BITS = 1 << 17
_MOST_VALUES = 400
"""Among more, nearly every total occurs."""


def nearest_sums(sums: int, target: int) -> tuple[int, int | None]:
    """Of the sums whose bits are set: the largest within the target, and the smallest past it."""
    higher = sums >> (target + 1)
    below = (sums ^ higher << (target + 1)).bit_length() - 1
    return below, target + (higher & -higher).bit_length() if higher else None


class SubsetSums:
    def __init__(self, values: Sequence[float]) -> None:
        self.total = sum(values)
        self.sums = 0
        if not self.total or len(values) > _MOST_VALUES:
            return
        finest = self.total / min(_MOST_BITS, 1024 << len(values))
        units = [unit for unit in (1.0, 0.1, 0.01) if unit >= finest] + [finest]
        self.error, self.unit = min((_rounding(values, unit), unit) for unit in units)
        # Bit k is set if some of the values add up to k units, give or take the error.
        self.sums = 1
        for value in values:
            self.sums |= self.sums << round(value / self.unit)

    def around(self, target: float) -> tuple[float, float]:
        """Every subset sum is at most the first or at least the second; the target lies between."""
        if not self.sums:
            return target, target
        lower, higher = nearest_sums(self.sums, int(max(0.0, target) / self.unit))
        if higher is None:
            return target, target
        below, above = lower * self.unit + self.error, higher * self.unit - self.error
        return (below, above) if below <= target <= above else (target, target)

    def larger_half(self) -> float:
        """However the values are shared between two, one gets at least this."""
        below, above = self.around(self.total / 2)
        return min(self.total - below, above)


def _rounding(values: Sequence[float], unit: float) -> float:
    return sum(abs(value - round(value / unit) * unit) for value in values)
