"""Random numbers from a state of the search's own, so that a seed alone decides its course."""

import numpy as np
from numpy.typing import NDArray

from bucketwheel.toolkit.compilation import fused

Dice = NDArray[np.uint64]


@fused
def uniform(dice: Dice) -> float:
    """From 0 up to 1: the top bits of Knuth's 64-bit linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(dice[0] >> np.uint64(11))) * 2.0**-53


@fused
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@fused
def chance(dice: Dice, probability: float) -> bool:
    return uniform(dice) < probability


@fused
def nearby(dice: Dice, index: int, count: int) -> int:
    """Another index if there is one: mostly a close one, now and then a distant one."""
    reach = count if chance(dice, 0.1) else 4 << below(dice, 3)
    low, high = max(0, index - reach), min(count - 1, index + reach)
    other = low + below(dice, high - low)
    return min(high, other + (other >= index))
