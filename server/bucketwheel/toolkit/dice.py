"""Random numbers for compiled code, so that a seed alone decides its course."""

import numpy as np
from numpy.typing import NDArray

from bucketwheel.toolkit.compilation import portable

Dice = NDArray[np.uint64]


@portable(inline=True)
def uniform(dice: Dice) -> float:
    """From 0 up to 1: the top bits of Knuth's 64-bit linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(dice[0] >> np.uint64(11))) * 2.0**-53


@portable(inline=True)
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@portable(inline=True)
def chance(dice: Dice, probability: float) -> bool:
    return uniform(dice) < probability
