"""Where each stockpile would lie if there were room: out on one pad and back on the other.

Each machine gets a share of the work, packed from its own end of the yard in two legs of equal
length, so that it can reclaim all the way out and all the way back.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple

from bucketwheel.core import Instance, Rail
from bucketwheel.core.bounds.earliest import ready_times
from bucketwheel.toolkit.first.packing import WINDOW, fullest
from bucketwheel.toolkit.first.stretches import Item, Stretch

SPLITS = 10_000
"""This, over the square of the number of stockpiles, is how many ways to share them are tried."""


class Target(NamedTuple):
    item: Item
    pad: str
    side: int
    depth: float
    """How far from that side's end of the pad."""


def targets(
    instance: Instance, items: Sequence[Item], stretches: Sequence[Stretch]
) -> list[Target]:
    in_order = is_ordered(instance)
    found: list[Target] = []
    shares = _by_rail(instance, batches_in_time(instance, items), stretches)
    for rail, batches in zip(instance.rails, shares, strict=True):
        for side, share in enumerate(_by_side(instance, rail, batches)):
            pads = rail.pads[::-1] if side and not in_order else rail.pads
            if len(pads) == 1:
                found += _leg(share, pads[0], side)
                continue
            bound = [[item for item in share if item.pads == (pad,)] for pad in pads]
            free = [item for item in share if len(item.pads) > 1]
            lead = _length(bound[0]) - _length(bound[1])
            if in_order and (bound[0] or bound[1]):
                found += _in_turn(share, _cut(free, lead)[0], pads, side)
                continue
            out, back = _cut(free, lead) if in_order else _halve(free, lead)
            found += _leg(bound[0] + out, pads[0], side)
            found += _leg((back + bound[1])[::-1], pads[1], side)
    return found


def is_ordered(instance: Instance) -> bool:
    """Whether the rules have a say in the order of the work."""
    has_releases = any(pile.ready_time > 0 for pile in instance.stockpiles)
    return instance.fixed_order or bool(instance.vessels) or has_releases


def batches_in_time(instance: Instance, items: Sequence[Item]) -> list[list[Item]]:
    """Each vessel's items, and each other item alone, in the likely order of reclaiming."""
    if instance.fixed_order:
        return [[item] for item in items]
    ready, by_id = ready_times(instance), {item.id: item for item in items}
    shipped = {name for vessel in instance.vessels for name in vessel.stockpiles}
    batches = [[by_id[name] for name in v.stockpiles if name in by_id] for v in instance.vessels]
    batches += [[item] for item in items if item.id not in shipped]
    return sorted(filter(None, batches), key=lambda batch: ready[batch[0].id])


def _by_rail(
    instance: Instance, batches: list[list[Item]], stretches: Sequence[Stretch]
) -> list[list[list[Item]]]:
    """Each batch goes to the least busy rail that has room."""
    rails = instance.rails
    if len(rails) == 1:
        return [batches]
    rail_of = {pad: index for index, rail in enumerate(rails) for pad in rail.pads}
    room, work = [0] * len(rails), [0.0] * len(rails)
    for stretch in stretches:
        room[rail_of[stretch.pad]] += stretch.room
    for pile in instance.stockpiles:
        if pile.start is not None:
            work[rail_of[pile.pad or ""]] += pile.duration
    shares: list[list[list[Item]]] = [[] for _ in rails]
    for batch in batches:
        needed = _length(batch)
        best = min(
            range(len(rails)), key=lambda r: (room[r] < needed, work[r] / len(rails[r].reclaimers))
        )
        parts: dict[int, list[Item]] = {}
        for item in batch:
            rail = best if rails[best].pads[0] in item.pads else rail_of[item.pads[0]]
            parts.setdefault(rail, []).append(item)
            room[rail] -= item.cells
            work[rail] += instance.stockpile_by_id[item.id].duration
        for rail, part in parts.items():
            shares[rail].append(part)
    return shares


def _by_side(instance: Instance, rail: Rail, batches: list[list[Item]]) -> list[list[Item]]:
    items = [item for batch in batches for item in batch]
    if len(rail.reclaimers) == 1:
        return [items]
    if instance.fixed_order:  # only one machine works at a time, so a second tour gains nothing
        return [[item for item in items if (item.side or 0) == side] for side in (0, 1)]
    if not is_ordered(instance):
        return min(_splits(items), key=lambda sides: max(_tour(instance, one) for one in sides))
    sides: list[list[Item]] = [[], []]
    lengths = [0, 0]
    for batch in batches:
        shorter = int(lengths[1] < lengths[0])
        for item in batch:
            side = shorter if item.side is None else item.side
            sides[side].append(item)
            lengths[side] += item.cells
    return sides


def _splits(items: list[Item]) -> Iterator[list[list[Item]]]:
    """Even shares for two machines. With few stockpiles, only some of them halve well in turn."""
    left, right, free = ([item for item in items if item.side == side] for side in (0, 1, None))
    rng = Random(0)
    for attempt in range(1 + min(len(free) ** 2, SPLITS // max(1, len(free)) ** 2)):
        more_left, more_right = _halve(free, _length(left) - _length(right) + attempt // 4)
        yield [left + more_left, right + more_right]
        rng.shuffle(free)


def _tour(instance: Instance, items: list[Item]) -> float:
    out, back = _halve(items, 0)
    travel = abs(_length(out) - _length(back)) * instance.grid_step / instance.travel_speed
    return travel + sum(instance.stockpile_by_id[item.id].duration for item in items)


def _cut(items: list[Item], lead: int) -> tuple[list[Item], list[Item]]:
    """A head and a tail that are as even as can be, when the head starts `lead` cells ahead."""
    heads = list(accumulate((item.cells for item in items), initial=0))
    cut = min(range(len(heads)), key=lambda index: abs(lead + 2 * heads[index] - heads[-1]))
    return items[:cut], items[cut:]


def _halve(items: list[Item], lead: int) -> tuple[list[Item], list[Item]]:
    """Like `_cut`, but in any order. The second part is the longer if they must differ."""
    window, rest = items[:WINDOW], items[WINDOW:]
    first, second = _cut(rest, lead)
    room = (_length(items) - lead) // 2 - _length(first)
    chosen = set(fullest(window, room))
    for index, item in enumerate(window):
        (first if index in chosen else second).append(item)
    return first, second


def _leg(items: Sequence[Item], pad: str, side: int) -> Iterator[Target]:
    depths = accumulate((item.cells for item in items), initial=0)
    return (Target(item, pad, side, depth) for item, depth in zip(items, depths, strict=False))


def _in_turn(
    share: list[Item], free_out: list[Item], pads: Sequence[str], side: int
) -> Iterator[Target]:
    """Two legs in which those with a pad of their own lie where the machine is at their turn."""
    pad_of = {item.id: item.pads[0] if len(item.pads) == 1 else pads[1] for item in share}
    pad_of.update((item.id, pads[0]) for item in free_out)
    out, back = _cut(share, 0)
    for leg in (out, back[::-1]):
        for target in _leg(leg, "", side):
            yield target._replace(pad=pad_of[target.item.id])


def _length(items: Sequence[Item]) -> int:
    return sum(item.cells for item in items)
