"""Finds room for stockpiles on tight pads."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from random import Random

from bucketwheel.toolkit.first.stretches import Item, Stretch

WINDOW = 48
"""How many stockpiles a subset sum chooses from; any others are taken longest first."""
BITS = 1 << 22
"""A subset sum over more cells than this is made on a coarser grid."""


def fullest(items: Sequence[Item], room: int) -> list[int]:
    """The indexes of items that fill as much of the room as can be, early ones for preference."""
    room = min(room, sum(item.cells for item in items))
    if room <= 0:
        return []
    unit = 1 + room // BITS
    sizes, top = [-(-item.cells // unit) for item in items], room // unit
    mask, sums = (2 << top) - 1, [1]
    for size in sizes:
        sums.append((sums[-1] | sums[-1] << size) & mask if size <= top else sums[-1])
        if sums[-1] >> top:
            break
    total, chosen = sums[-1].bit_length() - 1, []
    for index in range(len(sums) - 2, -1, -1):
        if not sums[index] >> total & 1:
            chosen.append(index)
            total -= sizes[index]
    return chosen


def fill(stretches: Sequence[Stretch], items: Sequence[Item], rng: Random | None = None) -> bool:
    """Fill the smallest stretches to the brim, with the items that have least choice first."""
    kinds: dict[tuple[tuple[str, ...], int | None], list[Item]] = {}
    for item in sorted(items, key=_cells):
        kinds.setdefault((item.pads, item.side), []).append(item)
    for pads, side in sorted(kinds, key=lambda kind: (len(kind[0]), kind[1] is None)):
        pool = kinds[pads, side]
        usable = [stretch for stretch in stretches if stretch.pad in pads]
        for stretch in sorted(usable, key=lambda s: rng.random() if rng else s.room):
            _fill_one(stretch, pool, rng)
        if pool:
            return False
    return True


def _cells(item: Item) -> int:
    return item.cells


def _fill_one(stretch: Stretch, pool: list[Item], rng: Random | None) -> None:
    """Move items from the pool, which is sorted by size, into the stretch."""
    count = bisect_right(pool, stretch.room, key=_cells)
    if (
        count
        and not rng
        and pool[count - 1].cells == stretch.room
        and stretch.takes(pool[count - 1])
    ):
        stretch.add(pool.pop(count - 1))
    count = bisect_right(pool, stretch.room + 1, key=_cells)
    if not count:
        return
    picked = {rank * (count - 1) // (WINDOW - 1) for rank in range(WINDOW)}
    window = [pool.pop(index) for index in sorted(picked, reverse=True)]
    if rng:
        rng.shuffle(window)
    # Subset sums are densest at half of the window's length, so leave that much room for it.
    reserve = sum(map(_cells, window)) // 2
    while stretch.room > reserve and (count := bisect_right(pool, stretch.room, key=_cells)):
        if not stretch.takes(pool[count - 1]):
            break
        stretch.add(pool.pop(count - 1))
    chosen = fullest(window, stretch.room + 1)
    if not stretch.overhangs and not any(stretch.may_overhang(window[i]) for i in chosen):
        chosen = fullest(window, stretch.room)
    for index in [*chosen, *sorted(set(range(len(window))).difference(chosen))]:
        item = window[index]
        if stretch.takes(item):
            stretch.add(item)
        else:
            pool.insert(bisect_right(pool, item.cells, key=_cells), item)


def backtrack(
    stretches: Sequence[Stretch], items: Sequence[Item], may_go_on: Callable[[], bool]
) -> Iterator[None]:
    """Put the items into the stretches in every way, pausing at each."""
    row = sorted(items, key=lambda item: (len(item.pads), -item.cells))
    smallest = min(map(_cells, row))

    def place(index: int, needed: int) -> Iterator[None]:
        if index == len(row):
            yield
            return
        usable = sum(stretch.room + 1 for stretch in stretches if stretch.room + 1 >= smallest)
        if needed > usable or not may_go_on():
            return
        for stretch in sorted(stretches, key=lambda stretch: stretch.room):
            if stretch.takes(row[index]):
                stretch.add(row[index])
                yield from place(index + 1, needed - row[index].cells)
                stretch.pop()

    return place(0, sum(map(_cells, row)))
