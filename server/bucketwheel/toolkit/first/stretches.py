"""The free stretches of the pads, and what fits in each on the grid."""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from bucketwheel.core import Instance, Placement, Rail
from bucketwheel.core.bounds.holds import is_there
from bucketwheel.core.bounds.space import free_stretches
from bucketwheel.core.geometry import reach
from bucketwheel.toolkit.timing.tables import SLACK

REARRANGED = 6
"""Every order is tried in a stretch with up to this many stockpiles, if the intended one fails."""


class Item(NamedTuple):
    """A stockpile that needs a place."""

    id: str
    length: float
    cells: int
    """Grid steps from its start to the first place where another could start."""
    pads: tuple[str, ...]
    side: int | None
    """That of the machine which it is pinned to, on a rail that has two."""


class Stretch:
    def __init__(
        self,
        instance: Instance,
        pad: str,
        span: tuple[float, float],
        left_end: float,
        right_start: float,
    ) -> None:
        low, high = span
        self.pad, self.high, self.step = pad, high + instance.stockpile_spacing, instance.grid_step
        self.left_reach = min(high, left_end) + instance.stockpile_spacing
        """The left machine can work up to here, and the right one from `right_first` on."""
        self.first, self.right_first = self._above(low), self._above(max(low, right_start))
        self.clear()

    def clear(self) -> None:
        self.items: list[Item] = []
        self.room = self._below(self.high) - self.first
        """Whole cells left."""
        self.overhangs = 0
        self.pinned = [0, 0]

    def add(self, item: Item) -> None:
        self.items.append(item)
        self._count(item, 1)

    def pop(self) -> Item:
        self._count(self.items[-1], -1)
        return self.items.pop()

    def _count(self, item: Item, sign: int) -> None:
        self.room -= sign * item.cells
        self.overhangs += sign * self.may_overhang(item)
        if item.side is not None:
            self.pinned[item.side] += sign * item.cells

    def may_overhang(self, item: Item) -> bool:
        """Whether, as the last one, it can end in the part of a cell at the end of the stretch."""
        return self._below(self.high - item.length) + item.cells > self._below(self.high)

    def takes(self, item: Item) -> bool:
        if self.pad not in item.pads or item.cells > self.room + 1:
            return False
        if item.cells > self.room and not (self.overhangs or self.may_overhang(item)):
            return False
        # A cell of grace on both sides: `arrange` has the last word.
        if item.side == 0:
            return self.first + self.pinned[0] + item.cells <= self._below(self.left_reach) + 1
        if item.side == 1:
            return self.right_first + self.pinned[1] + item.cells <= self._below(self.high) + 1
        return True

    def arrange(self, row: Sequence[Item], from_left: int) -> list[Placement] | None:
        """Pack the first `from_left` of the row to the left, and the rest to the right."""
        for order in self._orders(row):
            if (cells := self._lowest(order)) is not None:
                limit = self.high
                for index in range(len(order) - 1, from_left - 1, -1):
                    cells[index] = self._highest(order[index], limit)
                    limit = cells[index] * self.step
                return [
                    Placement(item.id, self.pad, round(cell * self.step, 10))
                    for item, cell in zip(order, cells, strict=True)
                ]
        return None

    def _orders(self, row: Sequence[Item]) -> Iterator[Sequence[Item]]:
        yield row
        by_pin = sorted(row, key=lambda item: 0.5 if item.side is None else item.side)
        yield by_pin
        yield sorted(by_pin, key=lambda item: item.side != 0 and self.may_overhang(item))
        if len(row) <= REARRANGED:
            yield from permutations(row)

    def _lowest(self, row: Sequence[Item]) -> list[int] | None:
        cells, cell = [], self.first
        for item in row:
            if item.side == 1 or cell > self._below(self.left_reach - item.length):
                cell = max(cell, self.right_first)
            if cell > self._below((self.left_reach if item.side == 0 else self.high) - item.length):
                return None
            cells.append(cell)
            cell += item.cells
        return cells

    def _highest(self, item: Item, limit: float) -> int:
        cell = self._below(limit - item.length)
        if item.side == 0 or cell < self.right_first:
            return min(cell, self._below(self.left_reach - item.length))
        return cell

    def _above(self, position: float) -> int:
        return math.ceil((position - SLACK) / self.step)

    def _below(self, position: float) -> int:
        return math.floor((position + SLACK) / self.step)


def items_of(instance: Instance) -> list[Item]:
    """Each is longer by the spacing, and so is each stretch, since the last needs none."""
    every_pad = tuple(pad for rail in instance.rails for pad in rail.pads)
    fed = {pad for stream in instance.stacker_streams for pad in stream.pads}
    pins = {
        machine.id: (rail.pads, side if _is_shared(instance, rail) else None)
        for rail in instance.rails
        for side, machine in enumerate(rail.reclaimers)
    }
    items = []
    for pile in instance.stockpiles:
        if pile.start is None and is_there(pile):
            pads, side = pins.get(pile.reclaimer or "", (every_pad, None))
            if pile.pad:
                pads = (pile.pad,) if pile.pad in pads else ()
            if fed and (pile.stack_start or 0.0) + (pile.stack_time or 0.0) > 0:
                pads = tuple(pad for pad in pads if pad in fed)
            length = pile.length + instance.stockpile_spacing
            cells = max(1, math.ceil((length - SLACK) / instance.grid_step))
            items.append(Item(pile.id, length, cells, pads, side))
    return items


def stretches_of(
    instance: Instance,
) -> list[Stretch]:
    """Pad by pad, left to right."""
    free, stretches = free_stretches(instance), []
    for rail in instance.rails:
        shared = _is_shared(instance, rail)
        left_end, right_start = reach(instance, rail, 0)[1], reach(instance, rail, int(shared))[0]
        # With so wide a gap, no pass can cross the middle of the pad.
        halves = [(0.0, left_end), (right_start, math.inf)]
        for pad in rail.pads:
            for low, high in free[pad]:
                for first, last in halves if left_end <= right_start else [(low, high)]:
                    if min(high, last) > max(low, first) + SLACK:
                        span = max(low, first), min(high, last)
                        stretches.append(Stretch(instance, pad, span, left_end, right_start))
    return stretches


def _is_shared(instance: Instance, rail: Rail) -> bool:
    return len(rail.reclaimers) == 2 and not instance.ignore_travel
