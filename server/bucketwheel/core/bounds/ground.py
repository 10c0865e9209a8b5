"""Stockpiles whose ground is not free when they need it."""

import math
from collections import defaultdict
from collections.abc import Iterator

from bucketwheel.core.bounds.access import SLACK
from bucketwheel.core.bounds.deadlines import latest_start
from bucketwheel.core.bounds.earliest import Earliest, cargo_of
from bucketwheel.core.bounds.holds import hold_of, was_there
from bucketwheel.core.checker.ground import closed, until
from bucketwheel.core.checker.sweeps import Hold, clashes
from bucketwheel.core.model import Instance, Stockpile, Vessel
from bucketwheel.core.wording import figure, listed, quoted


def ground_obstacles(earliest: Earliest) -> Iterator[str]:
    instance = earliest.instance
    given = [pile for pile in instance.stockpiles if pile.start is not None]
    if instance.closures or any(pile.keeps_spacing or not was_there(pile) for pile in given):
        yield from _waiting_for_each_other(earliest)
        yield from _collisions(earliest, given)
    for vessel in instance.vessels:
        cargo = cargo_of(instance, vessel)
        if not vessel.load_as_ready and not all(map(was_there, cargo)):
            yield from _cargo_at_once(instance, vessel, [p for p in cargo if not p.dedicated])


def _waiting_for_each_other(earliest: Earliest) -> Iterator[str]:
    instance = earliest.instance
    orders = [(f"vessel {quoted(v.id)} loads", v.stockpiles) for v in instance.vessels]
    if instance.fixed_order:
        orders.append(("the fixed order has", tuple(instance.stockpile_by_id)))
    for order, names in orders:
        turn = {name: index for index, name in enumerate(names)}
        for name in names:
            for hold in earliest.in_the_way.get(name, ()):
                if turn.get(hold.stockpile, -1) > turn[name]:
                    yield (
                        f"The ground of stockpile {quoted(name)} is never free: "
                        f"{quoted(hold.stockpile)} lies on it, but {order} {quoted(name)} first."
                    )


def _collisions(earliest: Earliest, given: list[Stockpile]) -> Iterator[str]:
    """A stockpile is on the ground from its latest stacking to the earliest end of its pass."""
    instance, margin = earliest.instance, earliest.instance.leeway
    certain, last_moments, whole = [], [], instance.operations.whole
    for pile in (pile for pile in given if not pile.dedicated):
        end = earliest.end(whole(pile)) - margin
        if (since := _latest_stacking(earliest, pile)) < end:
            certain.append(hold_of(pile, since, end))
        last_moments.append(hold_of(pile, end, end))
    taken = [closed(closure) for closure in instance.closures]
    taken += [hold_of(pile) for pile in given if pile.dedicated]
    # However late it is stacked, it cannot wait for ground that is taken for good.
    lasting = [hold for hold in taken if hold.until == math.inf]
    for holds in (certain + taken, last_moments + lasting if lasting else []):
        for one, other in clashes(holds, instance.stockpile_spacing):
            pile = instance.stockpile_by_id[one.stockpile]
            end = math.inf if pile.dedicated else earliest.end(whole(pile))
            yield _collision(one, other, end, instance.stockpile_spacing)


def _latest_stacking(earliest: Earliest, pile: Stockpile) -> float:
    if was_there(pile):
        return -math.inf
    if pile.stack_start is not None:
        return pile.stack_start
    latest = pile.fixed_pass.start_time - (pile.stack_time or 0.0) if pile.fixed_pass else math.inf
    for each in reversed(earliest.instance.operations.deliveries(pile)):
        latest = latest_start(each, earliest.access.minutes[each.number], latest)
    return latest + earliest.instance.leeway


def _collision(one: Hold, other: Hold, end: float, spacing: float) -> str:
    name, stays = quoted(one.stockpile), f"cannot be reclaimed before minute {figure(end)}"
    if end == math.inf:
        stays = "is dedicated and stays for good"
    if not other.stockpile:
        return (
            f"Stockpile {name} ({figure(one.left)} to {figure(one.right)} m on pad "
            f"{quoted(one.pad)}) {stays}, but {figure(other.left)} to {figure(other.right)} m is "
            f"closed from minute {figure(other.since)} {until(other)}."
        )
    if end == math.inf:
        return f"{_too_close(one, other, spacing)}, and {name} {stays}."
    if other.since <= 0:
        return f"{_too_close(one, other, spacing)}, and both are there at minute 0."
    return (
        f"{_too_close(one, other, spacing)}. {quoted(other.stockpile)} needs its ground from "
        f"minute {figure(round(other.since, 3))}, but {name} {stays}."
    )


def _too_close(one: Hold, other: Hold, spacing: float) -> str:
    how = f"lie closer than the spacing of {figure(spacing)} m"
    if one.overlaps(other):
        how = "share ground"
    names = f"{quoted(one.stockpile)} and {quoted(other.stockpile)}"
    return f"Stockpiles {names} {how} on pad {quoted(one.pad)}"


def _cargo_at_once(instance: Instance, vessel: Vessel, cargo: list[Stockpile]) -> Iterator[str]:
    """All of it is on the pads when its first pass starts."""
    rule = f"vessel {quoted(vessel.id)} starts loading only once all its stockpiles are built"
    spacing = instance.stockpile_spacing
    for one, other in clashes((hold_of(p) for p in cargo if p.start is not None), spacing):
        yield f"{_too_close(one, other, spacing)}, but {rule}. Set load_as_ready if it need not."
    on_pad: dict[str | None, list[Stockpile]] = defaultdict(list)
    for pile in cargo:
        on_pad[pile.pad].append(pile)
    for pad, piles in (on_pad | {None: cargo}).items():
        needed = sum(pile.length for pile in piles)
        room = instance.pad_length * (1 if pad else len(instance.pads))
        if needed > room + 3 * SLACK * len(piles):
            pads = f"pad {quoted(pad)} has" if pad else "the pads have"
            yield (
                f"Stockpiles {listed([quoted(pile.id) for pile in piles])} need {figure(needed)} m "
                f"at once, since {rule}, but {pads} only {figure(room)} m."
            )
