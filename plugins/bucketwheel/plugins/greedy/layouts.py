"""Places for the stockpiles that have none: the wished ones if possible, else any that fit."""

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

from bucketwheel.core import Instance, Placement, Run
from bucketwheel.plugins.greedy.packing import backtrack, fill
from bucketwheel.plugins.greedy.stretches import Item, Stretch, free_stretches, items_of
from bucketwheel.plugins.greedy.wishes import Wish, batches_in_time, is_ordered, wishes
from bucketwheel.plugins.greedy.work import Layout

LOOK_AHEAD = 8
"""How many stretches a stockpile may skip to get onto the pad that it wishes for."""
REPACKED = (0, 4, 16)
"""How many stockpiles give up their wished place in each stretch, in turn, to make room."""
SHUFFLED = 1500
"""Random layouts are tried until about this many stockpiles have been placed."""
BACKTRACKED, BACKTRACK_STEPS = 40, 20_000


def layouts(instance: Instance, run: Run) -> Iterator[Layout]:
    """The most promising first. Later ones matter only if the first allows no schedule."""
    items = items_of(instance)
    if not items:
        yield {}
        return
    stretches = free_stretches(instance)
    room = sum(stretch.room + 1 for stretch in stretches)
    if not all(item.pads for item in items) or sum(item.cells for item in items) > room:
        return
    for wished in _packings(instance, items, stretches, run):
        if wished is not None and (layout := _arrange(stretches, wished)) is not None:
            yield layout
        if run.should_stop():
            return


def _packings(
    instance: Instance, items: list[Item], stretches: list[Stretch], run: Run
) -> Iterator[list[Wish] | None]:
    """Fill the stretches in one way after another, giving the wishes that order each, or None."""
    wished = wishes(instance, items, stretches)
    for repacked in REPACKED:
        homeless = _grant(stretches, wished)
        for stretch in stretches:
            homeless += [stretch.pop() for _ in range(min(repacked, len(stretch.items)))]
        yield wished if fill(stretches, homeless) else None
    batches = batches_in_time(instance, items)
    if is_ordered(instance):  # the legs are lost, so advance along all the pads at once
        row = [item for batch in batches for item in batch]
        wished = [Wish(item, "", 0, depth) for depth, item in enumerate(row)]
    _clear(stretches)
    yield wished if fill(stretches, items) else None
    rng = Random(run.seed)
    for attempt in range(1 + SHUFFLED // len(items)):
        shuffled = list(_at_random(batches if attempt % 4 else [[item] for item in items], rng))
        _clear(stretches)
        homeless = _grant(stretches, shuffled) if attempt % 2 else items
        yield (shuffled if attempt else wished) if fill(stretches, homeless, rng) else None
    if len(items) <= BACKTRACKED and len(stretches) <= BACKTRACKED:
        _clear(stretches)
        steps = count()
        packings = backtrack(stretches, items, lambda: next(steps) < BACKTRACK_STEPS)
        for _ in zip(range(SHUFFLED // len(items)), packings, strict=False):
            yield wished


def _at_random(batches: Sequence[Sequence[Item]], rng: Random) -> Iterator[Wish]:
    """Each batch stays together, so that a vessel's pauses can be short."""
    for batch in batches:
        pad, side, depth = rng.choice(batch[0].pads), rng.randrange(2), rng.random()
        for item in batch:  # equal depths keep their order
            pad = pad if pad in item.pads else rng.choice(item.pads)
            yield Wish(item, pad, side, depth)


def _clear(stretches: Sequence[Stretch]) -> None:
    for stretch in stretches:
        stretch.clear()


def _grant(stretches: Sequence[Stretch], wished: Sequence[Wish]) -> list[Item]:
    """Fill the pads from both ends, and return the items for which there was no room."""
    _clear(stretches)
    ahead: dict[tuple[str, int], list[Stretch]] = {}
    for side, row in enumerate((stretches[::-1], stretches)):
        for stretch in row:
            ahead.setdefault((stretch.pad, side), []).append(stretch)
    homeless = []
    for item, pad, side, _ in sorted(wished, key=lambda wish: wish.depth):
        row = ahead.get((pad, side), [])
        nearest = next((s for s in row[: -LOOK_AHEAD - 1 : -1] if s.takes(item)), None)
        if nearest is None:
            homeless.append(item)
        else:
            nearest.add(item)
        if len(row) > 1 and nearest is not row[-1]:
            row.pop()
    return homeless


def _arrange(stretches: Sequence[Stretch], wished: Sequence[Wish]) -> Layout | None:
    place = {item.id: (side, -depth if side else depth) for item, _, side, depth in wished}
    layout: dict[str, Placement] = {}
    for stretch in stretches:
        row = sorted(stretch.items, key=lambda item: place[item.id])
        placements = stretch.arrange(row, sum(place[item.id][0] == 0 for item in row))
        if placements is None:
            return None
        layout.update((placement.stockpile, placement) for placement in placements)
    return layout
