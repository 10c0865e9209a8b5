"""The yard as each machine sees it, with its own home at 0.

Time is counted in metres of travel, so a tour takes its distance plus `effort` for each metre that
it reclaims.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bucketwheel.core import Instance

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Codes = NDArray[np.int8]
Flags = NDArray[np.bool_]

LEFT, RIGHT = 0, 1


class Visit(NamedTuple):
    pile: int
    outward: bool
    """Reclaimed away from the machine's home."""


class Yard:
    def __init__(self, instance: Instance) -> None:
        piles, rail = instance.stockpiles, instance.rails[0]
        self.instance = instance
        self.pad_length = instance.pad_length
        self.effort = max(0.0, instance.travel_speed / instance.reclaim_speed - 1)
        self.lengths: Floats = np.array([pile.length for pile in piles], np.float64)
        starts = np.array([pile.start for pile in piles], np.float64)
        ends = starts + self.lengths
        self.near: tuple[Floats, Floats] = (starts, self.pad_length - ends)
        self.far: tuple[Floats, Floats] = (ends, self.pad_length - starts)
        self.on_first_pad: Flags = np.array([pile.pad == rail.pads[0] for pile in piles], bool)
        self.pinned: list[Flags] = [
            np.array([pile.reclaimer == machine.id for pile in piles], bool)
            for machine in rail.reclaimers
        ]
        self.outward_order: list[Ints] = [
            np.lexsort((-far, near)) for near, far in zip(self.near, self.far, strict=True)
        ]

    @property
    def least_total(self) -> float:
        """Both machines' times together, if between them they visit the whole rail."""
        return 2 * self.pad_length + self.effort * float(self.lengths.sum())
