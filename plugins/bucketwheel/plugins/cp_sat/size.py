"""Whether the model, which grows with the square of the passes on a rail, is worth building."""

from collections import Counter

from bucketwheel.core import Instance

_MOST_PAIRS = 5000
_COST_OF_DECIDED_POSITIONS = 4
"""A pair with a position to decide has several ways of keeping clear, each with a literal."""
_SHARE_OF_A_DELIVERY = 0.6
"""Their order and their windows settle most of the pairs that deliveries are in."""


def declines(instance: Instance) -> str | None:
    counts = Counter(
        (each.pile.pad, each.pile.start is not None, bool(each.delivery))
        for each in instance.operations
    )
    pairs = 0.0
    for rail in instance.rails:
        reclaims = any(not machine.stacks_only for machine in rail.reclaimers)
        stacks = _SHARE_OF_A_DELIVERY * any(machine.stack_rate_tph for machine in rail.reclaimers)
        given, decided = (
            sum(
                reclaims * counts[pad, is_given, False] + stacks * counts[pad, is_given, True]
                for pad in (None, *rail.pads)
            )
            for is_given in (True, False)
        )
        stops = sum(1 + len(machine.downtimes) for machine in rail.reclaimers)
        pairs += given * (given / 2 + stops)
        pairs += decided * (decided / 2 + given + stops) * _COST_OF_DECIDED_POSITIONS
    # The same goes for every two vessels at a named berth, and for their sailings.
    pairs += len(instance.vessels) ** 2 / 8 * (len(instance.quay) + bool(instance.sailing_gap))
    if pairs <= _MOST_PAIRS:
        return None
    return (
        "its model compares every two passes of a rail, and would be too large: it takes about "
        "100 with given positions, or 50 whose positions it decides"
    )
