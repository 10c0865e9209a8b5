"""Shares whole numbers between two pads so that the fuller pad holds as little as possible.

Many numbers nearly always have a perfect share, and a few of them are enough to find it. So most
are dealt out greedily, and only a core goes through subset sum. The core doubles until the share is
perfect, or the core is everything, which proves the share too.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .subset_sum import subsets_around


class Bundle(NamedTuple):
    size: int
    members: list[int]


class Partition(NamedTuple):
    first: set[int]
    """The indices of the sizes that go on the first pad."""
    least: int
    """No share has a smaller load on its fuller pad."""


def partition(
    sizes: Sequence[int], loads: tuple[int, int], should_stop: Callable[[], bool]
) -> Partition:
    """`loads` are what the pads hold already."""
    unit, total = math.gcd(*sizes) or 1, sum(sizes)
    ideal = min(total, max(0, (loads[1] - loads[0] + total) // 2)) // unit

    def fuller(units: int) -> int:
        return max(loads[0] + units * unit, loads[1] + total - units * unit)

    least = max(min(fuller(ideal), fuller(ideal + 1)), min(loads) + max(sizes, default=0))
    bundles = _bundles([size // unit for size in sizes])
    count, best = 0, _deal(bundles, (loads[0] - loads[1]) / unit)
    while fuller(_size(best)) > least and not should_stop():
        count = max(16, 2 * count)
        core, rest = bundles[:count], bundles[count:]
        dealt = _deal(rest, (loads[0] - loads[1]) / unit)
        subsets = subsets_around([bundle.size for bundle in core], ideal - _size(dealt))
        if subsets is None:
            break
        shares = [dealt + [core[index] for index in subset] for subset in subsets]
        best = min(best, *shares, key=lambda share: fuller(_size(share)))
        if not rest:
            least = fuller(_size(best))
    return Partition({member for bundle in best for member in bundle.members}, least)


def _size(bundles: Sequence[Bundle]) -> int:
    return sum(bundle.size for bundle in bundles)


def _bundles(sizes: Sequence[int]) -> list[Bundle]:
    """Equal sizes in bundles of 1, 2, 4 and so on, which can make any count. Single ones first."""
    equal = defaultdict(list)
    for index, size in enumerate(sizes):
        equal[size].append(index)
    bundles = []
    for size, indices in equal.items():
        for power in range(len(indices).bit_length()):
            members = indices[2**power - 1 : 2 ** (power + 1) - 1]
            bundles.append(Bundle(size * len(members), members))
    return sorted(bundles, key=lambda bundle: len(bundle.members))


def _deal(bundles: Sequence[Bundle], lead: float) -> list[Bundle]:
    """The first pad's share when each bundle, largest first, goes on the emptier pad."""
    first = []
    for bundle in sorted(bundles, key=lambda bundle: -bundle.size):
        if lead <= 0:
            first.append(bundle)
        lead += bundle.size if lead <= 0 else -bundle.size
    return first
