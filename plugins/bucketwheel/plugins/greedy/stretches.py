"""The free stretches of the pads, and what fits in each on the grid."""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from bucketwheel.core import Instance, Placement
from bucketwheel.plugins.greedy.work import SLACK, machines_of

REARRANGED = 6
"""Every order is tried in a stretch with up to this many stockpiles, if the wished one fails."""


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
    def __init__(self, instance: Instance, pad: str, low: float, high: float, shared: bool) -> None:
        self.pad, self.high, self.step = pad, high, instance.grid_step
        margin = max(0.0, instance.safety_gap - instance.rail_overrun) if shared else 0.0
        self.left_reach = min(high, instance.pad_length - margin)
        """The left machine can work up to here, and the right one from `right_first` on."""
        self.first, self.right_first = self._above(low), self._above(max(low, margin))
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
    machines = {machine.id: machine for machine in machines_of(instance)}
    every_pad = tuple(pad for rail in instance.rails for pad in rail.pads)
    items = []
    for pile in instance.stockpiles:
        if pile.start is None:
            pin = machines.get(pile.reclaimer or "")
            pads = instance.rails[pin.rail].pads if pin else every_pad
            side = pin.side if pin and pin.other is not None else None
            if pile.pad:
                pads = (pile.pad,) if pile.pad in pads else ()
            cells = max(1, math.ceil((pile.length - SLACK) / instance.grid_step))
            items.append(Item(pile.id, pile.length, cells, pads, side))
    return items


def free_stretches(instance: Instance) -> list[Stretch]:
    """Pad by pad, left to right."""
    length, margin = instance.pad_length, instance.safety_gap - instance.rail_overrun
    taken: dict[str | None, list[tuple[float, float]]] = {}
    for pile in instance.stockpiles:
        if pile.start is not None:
            taken.setdefault(pile.pad, []).append(pile.span)
    stretches = []
    for rail in instance.rails:
        shared = len(rail.reclaimers) == 2
        # With so wide a gap, no pass can cross the middle of the pad.
        beyond_reach = [(length - margin, margin)] if shared and 2 * margin >= length else []
        for pad in rail.pads:
            low = 0.0
            for start, end in sorted([*taken.get(pad, []), *beyond_reach, (length, length)]):
                if start > low + SLACK:
                    stretches.append(Stretch(instance, pad, low, start, shared))
                low = max(low, end)
    return stretches
