"""Places for the stock at minute 0: their targets if possible, else any that fit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from bucketwheel.core import Instance, Placement, Run, Stockpile
from bucketwheel.core.features import has_port_rules
from bucketwheel.toolkit.first.packing import backtrack, fill
from bucketwheel.toolkit.first.stretches import Item, Stretch, items_of, stretches_of
from bucketwheel.toolkit.first.targets import Target, batches_in_time, is_ordered, targets

Layout = Mapping[str, Placement]

LOOK_AHEAD = 8
"""How many stretches a stockpile may skip to get onto the pad of its target."""
REPACKED = (0, 4, 16)
"""How many stockpiles give up their target in each stretch, in turn, to make room."""
SHUFFLED = 1500
"""Random layouts are tried until about this many stockpiles have been placed."""
BACKTRACKED, BACKTRACK_STEPS = 40, 20_000


def layouts(instance: Instance, run: Run) -> Iterator[Layout]:
    """The most promising first. Later ones matter only if the first allows no schedule."""
    instance = _without_port(instance) if has_port_rules(instance) else instance
    items = items_of(instance)
    if not items:
        yield {}
        return
    for stretches in map(stretches_of, _cautious_first(instance)):
        room = sum(stretch.room + 1 for stretch in stretches)
        if not all(item.pads for item in items) or sum(item.cells for item in items) > room:
            continue
        for aims in _packings(instance, items, stretches, run):
            if aims is not None and (layout := _arrange(stretches, aims)) is not None:
                yield layout
            if run.should_stop():
                return


def _without_port(instance: Instance) -> Instance:
    """The same ground at minute 0, with each pad beside one rail that reclaims."""
    rails, served = [], set[str]()
    for rail in instance.rails:
        pads = tuple(pad for pad in rail.pads if pad not in served)
        if pads and not all(machine.stacks_only for machine in rail.reclaimers):
            rails.append(replace(rail, pads=pads))
            served.update(pads)
    beside = {machine.id: rail.pads for rail in instance.rails for machine in rail.reclaimers}

    def plain(pile: Stockpile) -> Stockpile:
        pad = pile.pad or (beside[pile.reclaimer][0] if pile.reclaimer else None)
        is_kept = any(r.pads == beside.get(pile.reclaimer or "") for r in rails if pad in r.pads)
        is_built_later = pile.deliveries and not (pile.dedicated or pile.stock)
        return Stockpile(
            pile.id,
            pile.length,
            pile.duration,
            pile.pad if is_kept else pad,
            pile.start,
            pile.reclaimer if is_kept else None,
            pile.ready_time,
            stack_time=1.0 if is_built_later else pile.stack_time,
            stack_start=pile.stack_start,
            footprint=pile.footprint,
        )

    return replace(
        instance,
        rails=tuple(rails),
        stockpiles=tuple(plain(p) for p in instance.stockpiles if p.pad in (None, *served)),
        closures=tuple(closure for closure in instance.closures if closure.pad in served),
        position_step=instance.grid_step,
        vessels=(),
    )


def _cautious_first(instance: Instance) -> Iterator[Instance]:
    """Ground that is claimed for later is a last resort, as it has to be cleared in time."""
    if instance.closures or any(pile.stack_time for pile in instance.stockpiles):
        given = (pile for pile in instance.stockpiles if pile.start is not None)
        yield replace(
            instance,
            stockpiles=tuple(replace(pile, stack_time=None, stack_start=None) for pile in given),
            closures=tuple(replace(closure, start_time=0.0) for closure in instance.closures),
            position_step=instance.grid_step,
        )
    yield instance


def _packings(
    instance: Instance, items: list[Item], stretches: list[Stretch], run: Run
) -> Iterator[list[Target] | None]:
    """Fill the stretches in one way after another, giving the targets that order each, or None."""
    aims = targets(instance, items, stretches)
    for repacked in REPACKED:
        homeless = _grant(stretches, aims)
        for stretch in stretches:
            homeless += [stretch.pop() for _ in range(min(repacked, len(stretch.items)))]
        yield aims if fill(stretches, homeless) else None
    batches = batches_in_time(instance, items)
    if is_ordered(instance):  # the legs are lost, so advance along all the pads at once
        row = [item for batch in batches for item in batch]
        aims = [Target(item, "", 0, depth) for depth, item in enumerate(row)]
    _clear(stretches)
    yield aims if fill(stretches, items) else None
    rng = Random(run.seed)
    for attempt in range(1 + SHUFFLED // len(items)):
        shuffled = list(_at_random(batches if attempt % 4 else [[item] for item in items], rng))
        _clear(stretches)
        homeless = _grant(stretches, shuffled) if attempt % 2 else items
        yield (shuffled if attempt else aims) if fill(stretches, homeless, rng) else None
    if len(items) <= BACKTRACKED and len(stretches) <= BACKTRACKED:
        _clear(stretches)
        steps = count()
        packings = backtrack(stretches, items, lambda: next(steps) < BACKTRACK_STEPS)
        for _ in zip(range(SHUFFLED // len(items)), packings, strict=False):
            yield aims


def _at_random(batches: Sequence[Sequence[Item]], rng: Random) -> Iterator[Target]:
    """Each batch stays together, so that a vessel's pauses can be short."""
    for batch in batches:
        pad, side, depth = rng.choice(batch[0].pads), rng.randrange(2), rng.random()
        for item in batch:  # equal depths keep their order
            pad = pad if pad in item.pads else rng.choice(item.pads)
            yield Target(item, pad, side, depth)


def _clear(stretches: Sequence[Stretch]) -> None:
    for stretch in stretches:
        stretch.clear()


def _grant(stretches: Sequence[Stretch], aims: Sequence[Target]) -> list[Item]:
    """Fill the pads from both ends, and return the items for which there was no room."""
    _clear(stretches)
    ahead: dict[tuple[str, int], list[Stretch]] = {}
    for side, row in enumerate((stretches[::-1], stretches)):
        for stretch in row:
            ahead.setdefault((stretch.pad, side), []).append(stretch)
    homeless = []
    for item, pad, side, _ in sorted(aims, key=lambda target: target.depth):
        row = ahead.get((pad, side), [])
        nearest = next((s for s in row[: -LOOK_AHEAD - 1 : -1] if s.takes(item)), None)
        if nearest is None:
            homeless.append(item)
        else:
            nearest.add(item)
        if len(row) > 1 and nearest is not row[-1]:
            row.pop()
    return homeless


def _arrange(stretches: Sequence[Stretch], aims: Sequence[Target]) -> Layout | None:
    place = {item.id: (side, -depth if side else depth) for item, _, side, depth in aims}
    layout: dict[str, Placement] = {}
    for stretch in stretches:
        row = sorted(stretch.items, key=lambda item: place[item.id])
        placements = stretch.arrange(row, sum(place[item.id][0] == 0 for item in row))
        if placements is None:
            return None
        layout.update((placement.stockpile, placement) for placement in placements)
    return layout
