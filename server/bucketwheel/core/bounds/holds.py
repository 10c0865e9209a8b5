"""The ground that is certain to be taken, whatever a solver decides."""

import math

from bucketwheel.core.checker.ground import closed
from bucketwheel.core.checker.sweeps import Hold
from bucketwheel.core.model import Instance, Stockpile


def is_there(pile: Stockpile) -> bool:
    """Whether it holds its ground at minute 0, built or not."""
    if pile.deliveries:
        return pile.dedicated or pile.stock > 0
    return pile.stack_time is None or (pile.stack_start is not None and pile.stack_start <= 0)


def was_there(pile: Stockpile) -> bool:
    """Whether it has always held its ground, so that all such stockpiles lie apart."""
    return pile.stack_time is None and (not pile.deliveries or is_there(pile))


def hold_of(pile: Stockpile, since: float = -math.inf, until: float = math.inf) -> Hold:
    """Of a stockpile whose position is given."""
    left, right = pile.footprint or pile.span
    return Hold(pile.pad or "", left, right, since, until, pile.id, pile.keeps_spacing)


def taken_at_outset(instance: Instance) -> dict[str, list[Hold]]:
    """By pad and from left to right: the given stockpiles and the closures of minute 0."""
    holds = [hold_of(p) for p in instance.stockpiles if p.start is not None and is_there(p)]
    holds += [closed(closure) for closure in instance.closures if not closure.start_time]
    taken: dict[str, list[Hold]] = {pad: [] for pad in instance.pads}
    for hold in sorted(holds):
        taken[hold.pad].append(hold)
    return taken
