"""Random sizes for moves."""

import math

from bucketwheel.toolkit import Dice, chance, portable, uniform


@portable(inline=True)
def between(dice: Dice, low: float, high: float) -> float:
    """Each doubling is as likely as the next."""
    return float(low * math.exp(uniform(dice) * math.log(high / low)))


@portable(inline=True)
def either_way(dice: Dice, size: float) -> float:
    return size if chance(dice, 0.5) else -size
