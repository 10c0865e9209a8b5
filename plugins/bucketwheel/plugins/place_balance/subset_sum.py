"""The subsets whose sums lie nearest to a target on either side, as lists of indices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bucketwheel.toolkit import paper

MOST_BITS = 2**31
"""Sizes times their sum. The reachable sums take at most half as many bits: 128 MB."""

MOST_TO_LIST = 40
"""Each half of that many sizes has a million subsets."""


def subsets_around(sizes: Sequence[int], target: int) -> list[list[int]] | None:
    """The largest within the target and the smallest past it, if any. None if it is too hard."""
    target = min(max(target, 0), sum(sizes))
    if len(sizes) * sum(sizes) <= MOST_BITS:
        return _by_bitsets(sizes, target)
    return _by_halves(sizes, target) if len(sizes) <= MOST_TO_LIST else None


def _by_bitsets(sizes: Sequence[int], target: int) -> list[list[int]]:
    order = sorted(range(len(sizes)), key=sizes.__getitem__)
    reachable = [1]
    for index in order:
        reachable.append(reachable[-1] | reachable[-1] << sizes[index])
    sums = [total for total in paper.nearest_sums(reachable[-1], target) if total is not None]
    subsets: list[list[int]] = []
    for wanted in sums:
        subsets.append([])
        for index, without in zip(order[::-1], reachable[-2::-1], strict=True):
            if not without >> wanted & 1:
                subsets[-1].append(index)
                wanted -= sizes[index]
    return subsets


def _by_halves(sizes: Sequence[int], target: int) -> list[list[int]]:
    """For few sizes, however fine the grid: match each subset of one half with the other's best."""
    half = len(sizes) // 2
    first, second = _all_sums(sizes[:half]), _all_sums(sizes[half:])
    order = second.argsort()
    past = np.searchsorted(second[order], target - first, side="right")
    subsets = []
    for rank in (past - 1, past):
        (masks,) = np.nonzero((rank >= 0) & (rank < len(order)))
        if len(masks):
            partners = order[rank[masks]]
            best = abs(first[masks] + second[partners] - target).argmin()
            mask = int(masks[best]) | int(partners[best]) << half
            subsets.append([index for index in range(len(sizes)) if mask >> index & 1])
    return subsets


def _all_sums(sizes: Sequence[int]) -> NDArray[np.int64]:
    """The bits of a sum's index say which sizes it has."""
    sums = np.zeros(1, np.int64)
    for size in sizes:
        sums = np.concatenate([sums, sums + size])
    return sums
