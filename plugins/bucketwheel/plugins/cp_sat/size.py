"""Whether the model, which grows with the square of the stockpiles on a rail, is worth building."""

from collections import Counter

from bucketwheel.core import Instance

_MOST_PAIRS = 5000
_COST_OF_DECIDED_POSITIONS = 4
"""A pair with a position to decide has several ways of keeping clear, each with a literal."""


def declines(instance: Instance) -> str | None:
    placed = Counter(x.pile.pad for x in instance.operations if x.pile.start is not None)
    unplaced = Counter(x.pile.pad for x in instance.operations if x.pile.start is None)
    pairs = 0.0
    for rail in instance.rails:
        given = sum(placed[pad] for pad in rail.pads)
        decided = sum(unplaced[pad] for pad in (None, *rail.pads))
        stops = sum(1 + len(machine.downtimes) for machine in rail.reclaimers)
        pairs += given * (given / 2 + stops)
        pairs += decided * (decided / 2 + given + stops) * _COST_OF_DECIDED_POSITIONS
    if pairs <= _MOST_PAIRS:
        return None
    return (
        "its model compares every two stockpiles of a rail, and would be too large: it takes about "
        "100 with given positions, or 50 whose positions it decides"
    )
