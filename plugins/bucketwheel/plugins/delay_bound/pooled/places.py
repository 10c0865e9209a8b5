"""With travel ignored, a plan of the pooled terminal lacks little but places."""

import math
from collections.abc import Sequence

from ortools.sat.python.cp_model import Domain

from bucketwheel.core import Instance, Pass, Placement, Sailing, Stacking
from bucketwheel.toolkit import SLACK, Access

from .model import Model, Slot


def can_place(instance: Instance) -> bool:
    shipped = sum(len(vessel.stockpiles) for vessel in instance.vessels)
    is_open = all(pile.start is None and pile.stack_time for pile in instance.stockpiles)
    is_plain = instance.ignore_travel and not instance.closures and not instance.fixed_order
    return is_open and is_plain and shipped == len(instance.stockpiles)


class Places:
    """The pads lie end to end. This too holds for every schedule whose places are on the grid."""

    def __init__(self, model: Model) -> None:
        self.model, instance = model, model.pools.instance
        self.instance, step, spacing = instance, instance.grid_step, instance.stockpile_spacing
        self.pads = instance.pads
        self.width = math.ceil((instance.pad_length + spacing) / step) + 1
        self.cells, boxes = [], []
        for slot in model.slots:
            pile = slot.load.pile
            top = math.floor((instance.pad_length - pile.length + SLACK) / step)
            firsts = (n * self.width for n, pad in enumerate(self.pads) if pile.pad in (None, pad))
            domain = Domain.from_intervals([[first, first + max(0, top)] for first in firsts])
            self.cells.append(cell := model.cp.new_int_var_from_domain(domain, ""))
            size = math.ceil((pile.length + spacing - SLACK) / step)
            boxes.append(model.cp.new_fixed_size_interval_var(cell, size, ""))
        model.cp.add_no_overlap_2d(
            [slot.held for slot in model.slots if slot.held is not None], boxes
        )

    def plan(self, values: Sequence[int]) -> tuple[list[Pass], list[Stacking], list[Sailing]]:
        """Each pass goes to the machine beside it that is free first."""
        clock, access, passes, stackings = self.model.clock, Access(self.instance), [], []
        free = dict.fromkeys(access.machines, 0.0)
        rows = zip(self.model.slots, self.cells, strict=True)
        for slot, cell in sorted(rows, key=lambda row: self._start(row[0], values)):
            pile, (pad, cells) = slot.load.pile, divmod(values[cell.index], self.width)
            able = access.allowed(self.pads[pad], pile.reclaimer) or access.takers[pile.id]
            machine = min(able, key=free.__getitem__)
            place = Placement(pile.id, self.pads[pad], round(cells * self.instance.grid_step, 10))
            start = self._start(slot, values)
            passes.append(Pass.over(pile, machine.reclaimer, start, placement=place))
            free[machine] = passes[-1].end_time
            if slot.stack_point is not None:
                stackings.append(Stacking(pile.id, self._stacked_at(slot, values)))
        times = self.model.sailings.items()
        return passes, stackings, [Sailing(v, "", clock.minute(values[x.index])) for v, x in times]

    def _start(self, slot: Slot, values: Sequence[int]) -> float:
        if slot.start is None:
            return self._stacked_at(slot, values) + (slot.load.pile.stack_time or 0.0)
        return self.model.clock.minute(values[slot.start.index])

    def _stacked_at(self, slot: Slot, values: Sequence[int]) -> float:
        assert slot.stack_point is not None
        clock = self.model.clock
        return clock.minute(values[slot.stack_point.index] * (clock.step or 1))
