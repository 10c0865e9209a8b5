"""Stockpiles that no machine can reach, and pads that are too full."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from bucketwheel.core.bounds.access import SLACK, Access, Crew
from bucketwheel.core.model import Instance, Stockpile
from bucketwheel.core.wording import figure, listed, quoted

Stretch = tuple[float, float]
_RANKS = 40
"""How many of the longest stockpiles are counted against the places that would hold them."""


def free_stretches(instance: Instance) -> dict[str, list[Stretch]]:
    """By pad, what the stockpiles with given positions leave, from left to right."""
    spans: dict[str, list[Stretch]] = {pad: [] for rail in instance.rails for pad in rail.pads}
    for pile in instance.stockpiles:
        if pile.start is not None and pile.pad:
            spans[pile.pad].append(pile.span)
    stretches = {}
    for pad, taken in spans.items():
        edges = [0.0, *(edge for span in sorted(taken) for edge in span), instance.pad_length]
        stretches[pad] = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
    return stretches


def reach_obstacles(access: Access) -> Iterator[str]:
    for pile in access.instance.stockpiles:
        if access.takers[pile.id]:
            continue
        allowed = access.allowed(pile.pad, pile.reclaimer)
        pad, pin = quoted(pile.pad or ""), quoted(pile.reclaimer or "")
        if not allowed:
            yield (
                f"Stockpile {quoted(pile.id)} is pinned to reclaimer {pin}, "
                f"whose rail does not serve pad {pad}."
            )
            continue
        where = f"{quoted(pile.id)} ({figure(pile.span[0])} to {figure(pile.span[1])} m)"
        limits = _limits(access.instance, allowed)
        if pile.reclaimer:
            yield (
                f"Stockpile {where} is pinned to reclaimer {pin}, but the other machine "
                f"blocks it even when parked at the end of the rail: {limits}."
            )
        else:
            yield f"No reclaimer can reach all of stockpile {where}: {limits}."


def _limits(instance: Instance, machines: Crew) -> str:
    stretches = [
        f"{quoted(m.reclaimer.id)} covers {figure(m.low)} to {figure(m.high)} m" for m in machines
    ]
    return f"with the safety gap of {figure(instance.safety_gap)} m, {listed(stretches)}"


def space_obstacles(access: Access) -> Iterator[str]:
    """Every argument here holds for any real positions, unless `position_step` is set."""
    instance = access.instance
    alike: dict[tuple[str | None, str | None], list[Stockpile]] = defaultdict(list)
    for pile in instance.stockpiles:
        if pile.start is None:
            alike[pile.pad, pile.reclaimer].append(pile)
    if not alike:
        return
    stretches = free_stretches(instance)
    confined: dict[tuple[str, ...], list[Stockpile]] = defaultdict(list)
    for (pad, pin), piles in alike.items():
        machines = access.allowed(pad, pin)
        yield from _homeless(instance, max(piles, key=lambda p: p.length), machines, stretches)
        rail_pads = tuple(dict.fromkeys(name for m in machines for name in m.rail.pads))
        for pads in dict.fromkeys(((pad,) if pad else rail_pads, rail_pads, tuple(stretches))):
            confined[pads] += piles
    for pads, piles in confined.items():
        room = [_room(instance, stretch) for pad in pads for stretch in stretches[pad]]
        yield from _too_full(instance, pads, piles, [size for size in room if size > 0])


def _room(instance: Instance, stretch: Stretch) -> float:
    """The metres from the first place at which a stockpile may start to the stretch's end."""
    (low, high), step = stretch, instance.position_step
    return high - (math.ceil((low - SLACK) / step) * step if step else low)


def _homeless(
    instance: Instance, pile: Stockpile, machines: Crew, stretches: dict[str, list[Stretch]]
) -> Iterator[str]:
    free = [
        (stretch, machine)
        for machine in machines
        for pad in ((pile.pad,) if pile.pad else machine.rail.pads)
        for stretch in stretches[pad]
    ]
    longest = max([0.0, *(_room(instance, stretch) for stretch, _ in free)])
    in_reach = (_room(instance, (max(low, m.low), min(high, m.high))) for (low, high), m in free)
    if pile.length > longest + 2 * SLACK:
        yield (
            f"Stockpile {quoted(pile.id)} ({figure(pile.length)} m) does not fit: the longest free "
            f"stretch that it may use is {figure(longest)} m{_on_grid(instance)}."
        )
    elif pile.length > max(in_reach, default=0.0) + 2 * SLACK:
        yield (
            f"Stockpile {quoted(pile.id)} ({figure(pile.length)} m) does not fit anywhere that a "
            f"reclaimer can reach{_on_grid(instance)}: {_limits(instance, machines)}."
        )


def _too_full(
    instance: Instance, pads: Sequence[str], piles: list[Stockpile], room: Sequence[float]
) -> Iterator[str]:
    piles = sorted(piles, key=lambda pile: -pile.length)
    names = [quoted(pile.id) for pile in piles]
    full = (
        f"Pad {quoted(pads[0])} is too full"
        if len(pads) == 1
        else f"Pads {listed([quoted(pad) for pad in pads])} are too full"
    )
    # On a grid a stockpile blocks whole steps, unless it is the last in its stretch.
    blocked = [_blocked(instance, pile.length) for pile in piles]
    spare = sorted((size - pile.length for size, pile in zip(blocked, piles, strict=True)))
    needed = sum(blocked) - sum(spare[::-1][: len(room)])
    if needed > sum(room) + SLACK * (len(piles) + len(room)):
        yield (
            f"{full}: stockpiles {listed(names)} need {figure(needed)} m{_on_grid(instance)}, "
            f"and only {figure(sum(room))} m are free."
        )
    for count, pile in enumerate(piles[:_RANKS], start=1):
        if pile.length <= 2 * SLACK:
            break
        places = sum(int((size + SLACK) / (pile.length - SLACK)) for size in room)
        if places < count:
            yield (
                f"{full}: stockpiles {listed(names[:count])} are each at least "
                f"{figure(pile.length)} m long, and there is room for only {places} of them."
            )


def _blocked(instance: Instance, length: float) -> float:
    step = instance.position_step
    return max(length, math.ceil((length - SLACK) / step) * step) if step else length


def _on_grid(instance: Instance) -> str:
    step = instance.position_step
    return f" with positions in steps of {figure(step)} m" if step else ""
