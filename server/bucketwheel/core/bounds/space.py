"""Stockpiles that no machine can reach, and pads that are too full."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from bucketwheel.core.bounds.access import SLACK, Access, Crew
from bucketwheel.core.bounds.earliest import Earliest
from bucketwheel.core.bounds.holds import hold_of, is_there, taken_at_outset
from bucketwheel.core.checker.ground import closed
from bucketwheel.core.checker.sweeps import Hold
from bucketwheel.core.model import Instance, Stockpile
from bucketwheel.core.operations import Operation
from bucketwheel.core.wording import figure, listed, quoted

Stretch = tuple[float, float]
_RANKS = 40
"""How many of the longest stockpiles are counted against the places that would hold them."""


def free_stretches(instance: Instance) -> dict[str, list[Stretch]]:
    """By pad and from left to right, where a stockpile that is there at minute 0 can be put."""
    return {pad: _gaps(instance, holds) for pad, holds in taken_at_outset(instance).items()}


def _gaps(instance: Instance, holds: Iterable[Hold]) -> list[Stretch]:
    margins = ((hold, instance.stockpile_spacing if hold.stockpile else 0.0) for hold in holds)
    taken = sorted((hold.left - margin, hold.right + margin) for hold, margin in margins)
    gaps, reached = [], 0.0
    for left, right in [*taken, (instance.pad_length, instance.pad_length)]:
        if reached < left:
            gaps.append((reached, left))
        reached = max(reached, right)
    return gaps


def reach_obstacles(access: Access) -> Iterator[str]:
    stranded = [each for each in access.instance.operations if not access.able[each.number]]
    for each in stranded:
        yield from _no_machine(access, each)
    for each in stranded:
        yield _out_of_reach(access, each)


def _no_machine(access: Access, operation: Operation) -> Iterator[str]:
    pile, pin = operation.pile, operation.reclaimer
    if access.allowed(pile.pad, pin, stacks=bool(operation.delivery)):
        return
    name, pad = quoted(pile.id), quoted(pile.pad or "")
    if pin:
        yield (
            f"Stockpile {name} is pinned to reclaimer {quoted(pin)}, "
            f"whose rail does not serve pad {pad}."
        )
    elif operation.delivery:
        where = f" beside its pad {pad}" if pile.pad else ""
        yield f"Stockpile {name} has deliveries, but no machine{where} has a stack_rate_tph."
    else:
        yield f"Stockpile {name} cannot be reclaimed: the machines beside pad {pad} only stack."


def _out_of_reach(access: Access, operation: Operation) -> str:
    pile, pin = operation.pile, operation.reclaimer
    if pile.start is None:
        return (
            f"Stockpile {quoted(pile.id)} has no pad: none lies both beside a machine that may "
            "reclaim it and beside those that may stack its deliveries."
        )
    where = f"{quoted(pile.id)} ({figure(pile.span[0])} to {figure(pile.span[1])} m)"
    limits = _limits(
        access.instance, access.allowed(pile.pad, pin, stacks=bool(operation.delivery))
    )
    if pin:
        what = "Stockpile" if operation.is_whole else f"The pass of {operation.name} over stockpile"
        return (
            f"{what} {where} is pinned to reclaimer {quoted(pin)}, but the other machine "
            f"blocks it even when parked at the end of the rail: {limits}."
        )
    who = "machine that stacks" if operation.delivery else "reclaimer"
    return f"No {who} can reach all of stockpile {where}: {limits}."


def _limits(instance: Instance, machines: Crew) -> str:
    stretches = [
        f"{quoted(m.reclaimer.id)} covers {figure(m.low)} to {figure(m.high)} m" for m in machines
    ]
    return f"with the safety gap of {figure(instance.safety_gap)} m, {listed(stretches)}"


def space_obstacles(earliest: Earliest) -> Iterator[str]:
    """Every argument here holds for any real positions, unless `position_step` is set."""
    unplaced = [pile for pile in earliest.instance.stockpiles if pile.start is None]
    yield from _at_the_outset(earliest.access, [pile for pile in unplaced if is_there(pile)])
    yield from _never_free(earliest, [pile for pile in unplaced if not is_there(pile)])


def _alike(piles: Iterable[Stockpile]) -> dict[tuple[str | None, str | None], list[Stockpile]]:
    """By pad and pin."""
    alike = defaultdict(list)
    for pile in piles:
        alike[pile.pad, pile.reclaimer].append(pile)
    return alike


def _never_free(earliest: Earliest, piles: Sequence[Stockpile]) -> Iterator[str]:
    """One that is yet to be built can wait for any ground but what is taken for good."""
    instance = earliest.instance
    lasting = defaultdict(list)
    for closure in instance.closures:
        if closure.end_time == math.inf:
            lasting[closure.pad].append(closed(closure))
    for pile in instance.stockpiles if piles else ():
        if pile.dedicated:
            lasting[pile.pad or ""].append(hold_of(pile))
    fed = {pad for stream in instance.stacker_streams for pad in stream.pads}
    for (pad, pin), alike in _alike(piles).items():
        pile, machines = max(alike, key=lambda p: p.length), earliest.access.allowed(pad, pin)
        end = earliest.end(instance.operations.whole(pile)) - instance.leeway
        stretches = {
            name: _gaps(instance, (closure for closure in lasting[name] if closure.since < end))
            if name in fed or not fed
            else []
            for name in {name for machine in machines for name in machine.rail.pads}
        }
        yield from _homeless(instance, pile, machines, stretches, "stretch of open ground")


def _at_the_outset(access: Access, unplaced: Sequence[Stockpile]) -> Iterator[str]:
    """These are all on the pads at minute 0, whatever is reclaimed or built afterwards."""
    instance, alike = access.instance, _alike(unplaced)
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
    instance: Instance,
    pile: Stockpile,
    machines: Crew,
    stretches: dict[str, list[Stretch]],
    kind: str = "free stretch",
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
            f"Stockpile {quoted(pile.id)} ({figure(pile.length)} m) does not fit: the longest "
            f"{kind} that it may use is {figure(longest)} m{_on_grid(instance)}."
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
    # A stockpile blocks its spacing, and on a grid whole steps, unless it is last in its stretch.
    spacing = instance.stockpile_spacing
    apart = f" at a spacing of {figure(spacing)} m" if spacing else ""
    blocked = [_blocked(instance, pile.length + spacing) for pile in piles]
    spare = sorted((size - pile.length for size, pile in zip(blocked, piles, strict=True)))
    needed = sum(blocked) - sum(spare[::-1][: len(room)])
    if needed > sum(room) + SLACK * (len(piles) + len(room)):
        yield (
            f"{full}: stockpiles {listed(names)} need {figure(needed)} m{_on_grid(instance)}"
            f"{apart}, "
            f"and only {figure(sum(room))} m are free."
        )
    for count, pile in enumerate(piles[:_RANKS], start=1):
        if pile.length <= 2 * SLACK:
            break
        places = sum(
            int((size + spacing + SLACK) / (pile.length + spacing - SLACK)) for size in room
        )
        if places < count:
            yield (
                f"{full}: stockpiles {listed(names[:count])} are each at least "
                f"{figure(pile.length)} m long, and there is room for only {places} of them{apart}."
            )


def _blocked(instance: Instance, length: float) -> float:
    step = instance.position_step
    return max(length, math.ceil((length - SLACK) / step) * step) if step else length


def _on_grid(instance: Instance) -> str:
    step = instance.position_step
    return f" with positions in steps of {figure(step)} m" if step else ""
