"""One packing, from loose to tight, which one thread works on."""

import copy
import math
import time
from typing import Self

import numpy as np

from bucketwheel.core import Instance, Objective

from ..plans import Plan
from ..tables import State
from .kernel import start, sweep
from .layout import last_minute, packing_of, plan_of
from .tables import Packing

_SWEEP = 60
"""Moves for each vessel, between two changes of the fines."""
_MOST_PASSES = 2500
"""Beyond that its sets of boxes are slow to look at."""
_MOST_SLOTTED = 25_000
"""Times of a pass, over all the pools of the quay: their slots then take 60 MB."""
_JAMMED, _FEW = 0.45, 10
"""Of the stockpiles, the share and the number that may still overlap at the end."""
_MARKS = (0.0, 0.6, 0.85, 1.0)
"""Shares of the time. Vessels give way one by one, the last overlaps go, and it cools."""
_HEAT = (0.08, 0.08, 0.05, 0.005)
"""At each mark, in times of a pass."""
_FINE, _HARSHNESS = (0.1, 0.65, 3.0, 10.0), (0.3, 0.4, 0.7, 0.7)
_RISE, _FALL = (0.1, 0.09, 0.26, 0.3), (0.025, 0.01, 0.004, 0.0005)
"""Of a severity, in a sweep."""


def can_pack(instance: Instance, state: State) -> bool:
    """It knows no trains, levels, fixed order or cost of a change. `state` has some plan."""
    has_stock = any(pile.deliveries or pile.dedicated for pile in instance.stockpiles)
    is_plain = instance.objective is Objective.VESSEL_DELAY and not instance.fixed_order
    slotted = (len(state.berths) + 2) * last_minute(state) / state.status[0]["work"]
    is_dense = slotted <= min(_MOST_SLOTTED, 1000 + 200 * instance.pass_count)
    is_plain &= not state.status[0]["change_cost"]
    return bool(is_plain and is_dense and not has_stock and instance.pass_count <= _MOST_PASSES)


class Packer:
    def __init__(self, state: State, seed: int) -> None:
        """From the accepted plan of that state."""
        self._state, self.packing = state, packing_of(state, seed)
        start(self.packing)
        self.bytes = sum(table.nbytes for table in self.packing)
        self.fined = math.inf
        """What its overlaps cost."""
        self._clear: tuple[float, Packing] | None = None
        """The cheapest that it has been with no overlap."""

    def twin(self, seed: int) -> Self:
        """The same, with luck of its own."""
        twin = copy.copy(self)
        twin.packing = Packing._make(table.copy() for table in self.packing)
        twin.packing.dice[0] = seed
        return twin

    def run(self, moves: float, progress: float, until: float = math.inf) -> int:
        """Whole sweeps, for so many moves or until then. Returns how many moves that was."""
        packing, done = self.packing, 0
        packing.terms["temperature"] = _at(progress, _HEAT) * packing.status["work"]
        packing.terms["fine"], each = _at(progress, _FINE), _SWEEP * len(packing.ships)
        packing.terms["harshness"] = _at(progress, _HARSHNESS)
        rise, fall = 1 + _at(progress, _RISE), 1 - _at(progress, _FALL)
        while not done or (done < moves and time.monotonic() < until):
            self.fined, done = sweep(packing, each, rise, fall), done + each
            if not self.fined and (not self._clear or packing.terms["cost"][0] < self._clear[0]):
                kept = packing._replace(boxes=packing.boxes.copy(), ships=packing.ships.copy())
                self._clear = packing.terms["cost"][0], kept
        return done

    @property
    def is_jammed(self) -> bool:
        """In a queue of many days, vessels give way too slowly for the overlaps ever to go."""
        terms = self.packing.terms[0]
        return bool(not self._clear and terms["suspects"] > max(_FEW, _JAMMED * terms["piles"]))

    def plans(self) -> list[Plan]:
        """As it is, which may be with clashes; and as it was at its best without."""
        packings = [self.packing, *(self._clear[1:] if self._clear else ())]
        return [plan_of(packing, self._state) for packing in packings]


def _at(progress: float, figures: tuple[float, ...]) -> float:
    return math.exp(np.interp(progress, _MARKS, np.log(figures)))
