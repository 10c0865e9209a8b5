"""Placing stockpiles side by side on the instance's grid."""

import math
from collections.abc import Iterable
from dataclasses import replace

from bucketwheel.core import Instance, Stockpile
from bucketwheel.core.geometry import TOUCHING
from bucketwheel.core.wording import quoted


def cells_of(instance: Instance, pile: Stockpile) -> int:
    """From its start to the first place at which a neighbour can start."""
    return max(1, math.ceil((pile.length - TOUCHING) / instance.grid_step))


def spare_of(instance: Instance, pile: Stockpile) -> float:
    """The metres of its last cell that it leaves empty."""
    spare = cells_of(instance, pile) * instance.grid_step - pile.length
    return spare if spare > TOUCHING else 0.0


def off_the_step(instance: Instance) -> str | None:
    """Packing is exact when lengths fill their cells. The default grid leaves under 1 mm each."""
    if instance.position_step is not None:
        for pile in instance.stockpiles:
            if spare_of(instance, pile):
                return f"the length of stockpile {quoted(pile.id)} is no multiple of position_step"
    return None


def pack(
    instance: Instance, piles: Iterable[Stockpile], pad: str, cell: int = 0
) -> list[Stockpile]:
    """The stockpiles placed from left to right, the first one at `cell`."""
    row = []
    for pile in piles:
        row.append(replace(pile, pad=pad, start=round(cell * instance.grid_step, 12)))
        cell += cells_of(instance, pile)
    return row


def fits(instance: Instance, piles: Iterable[Stockpile]) -> bool:
    return all(pile.span[1] <= instance.pad_length + 100 * TOUCHING for pile in piles)
