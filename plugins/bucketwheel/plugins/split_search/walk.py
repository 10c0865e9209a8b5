"""Walks the splits of the stockpiles between the machines, in order of their value.

A machine that goes out to `reach` and reclaims `W` metres needs `2 * reach + effort * W`, whatever
the other does. A split's value is the larger of its two loads, so no schedule with that split is
shorter. The walk is a best-first search: it chooses each machine's farthest stockpile, which leaves
only those between the two reaches to be shared out.
"""

import heapq
import math
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np

from .balance import Balance
from .yard import LEFT, RIGHT, Flags, Yard


class Split(NamedTuple):
    value: float
    ranks: tuple[int, int]
    """For each machine, how many stockpiles lie no farther out than its farthest."""
    choices: int
    """Bit i is set if the left machine takes the i-th stockpile that both could."""


class _Overlap(NamedTuple):
    """What follows from the two farthest stockpiles."""

    loads: tuple[float, float]
    shared: list[int]
    balance: Balance


class Walk:
    def __init__(self, yard: Yard) -> None:
        self.yard = yard
        self.splits: list[Split] = []
        self._order = [np.argsort(far, kind="stable") for far in yard.far]
        self._rank = [np.argsort(order) + 1 for order in self._order]
        self._reach = [[0.0, *yard.far[side][self._order[side]].tolist()] for side in (LEFT, RIGHT)]
        self._beyond = [self._work_beyond(side) for side in (LEFT, RIGHT)]
        self._work = yard.effort * float(yard.lengths.sum())
        self._heap: list[tuple[float, int, Callable[[], None]]] = []
        self._newest_first = count(0, -1)  # among equals, dive to a whole split
        self._overlap = lru_cache(32)(self._overlap_of)
        self._seed()

    @property
    def frontier(self) -> float:
        """No split that is still missing from `splits` has a lower value."""
        return self._heap[0][0] if self._heap else math.inf

    @property
    def open_nodes(self) -> int:
        return len(self._heap)

    def step(self) -> None:
        heapq.heappop(self._heap)[-1]()

    def on_left(self, split: Split) -> Flags:
        on_left = self._forced(split.ranks)[LEFT]
        for place, pile in enumerate(self._overlap(split.ranks).shared):
            on_left[pile] = split.choices >> place & 1
        return on_left

    def _push(self, bound: float, expand: Callable[[], None]) -> None:
        # Rounding off float noise lets equal bounds tie; it never raises one.
        mantissa, exponent = math.frexp(bound)
        tidy = math.ldexp(math.floor(mantissa * 2**42), exponent - 42)
        heapq.heappush(self._heap, (tidy, next(self._newest_first), expand))

    def _work_beyond(self, side: int) -> list[float]:
        """By this side's rank, the work that is left to the other machine."""
        yard, order = self.yard, self._order[side]
        unpinned = (yard.lengths * ~yard.pinned[1 - side])[order]
        beyond = np.append(np.cumsum(unpinned[::-1])[::-1], 0.0)
        work: list[float] = (
            yard.effort * (beyond + yard.lengths[yard.pinned[1 - side]].sum())
        ).tolist()
        return work

    def _seed(self) -> None:
        lowest = [int(self._rank[side][self.yard.pinned[side]].max(initial=0)) for side in (0, 1)]
        # The right machine must reach whatever lies beyond the left one.
        wanted = np.append(self._rank[RIGHT][self._order[LEFT]], lowest[RIGHT])
        needed = np.maximum.accumulate(wanted[::-1])[::-1].tolist()
        for left in range(lowest[LEFT], len(needed)):
            self._push_from(left, needed[left])

    def _push_from(self, left: int, right: int) -> None:
        """Queue all splits with this left rank, and this right rank or a higher one."""
        if right < len(self._reach[RIGHT]):
            left_travel, right_travel = 2 * self._reach[LEFT][left], 2 * self._reach[RIGHT][right]
            mean = (left_travel + right_travel + self._work) / 2
            bound = max(mean, left_travel, right_travel + self._beyond[LEFT][left])
            self._push(bound, partial(self._take_ranks, (left, right), bound))

    def _take_ranks(self, ranks: tuple[int, int], bound: float) -> None:
        left, right = ranks
        self._push_from(left, right + 1)
        left_load = 2 * self._reach[LEFT][left] + self._beyond[RIGHT][right]
        self._push(max(bound, left_load), partial(self._open, ranks))

    def _open(self, ranks: tuple[int, int]) -> None:
        on_left, on_right = self._forced(ranks)
        if not (on_left & on_right).any():
            self._push_choices(ranks, 0, 0, *self._overlap(ranks).loads)

    def _forced(self, ranks: tuple[int, int]) -> list[Flags]:
        return [
            self.yard.pinned[side]
            | (self._rank[side] == ranks[side])
            | (self._rank[1 - side] > ranks[1 - side])
            for side in (LEFT, RIGHT)
        ]

    def _overlap_of(self, ranks: tuple[int, int]) -> _Overlap:
        yard, forced = self.yard, self._forced(ranks)
        left, right = (
            2 * self._reach[side][ranks[side]]
            + yard.effort * float(yard.lengths[forced[side]].sum())
            for side in (LEFT, RIGHT)
        )
        shared = np.flatnonzero(~(forced[LEFT] | forced[RIGHT]))
        balance = Balance(yard.lengths[shared].tolist(), yard.instance.grid_step, yard.effort)
        return _Overlap((left, right), shared.tolist(), balance)

    def _push_choices(
        self, ranks: tuple[int, int], made: int, choices: int, left: float, right: float
    ) -> None:
        bound = self._overlap(ranks).balance.least_maximum(made, left, right)
        self._push(bound, partial(self._choose, ranks, made, choices, left, right))

    def _choose(
        self, ranks: tuple[int, int], made: int, choices: int, left: float, right: float
    ) -> None:
        shared = self._overlap(ranks).shared
        if made == len(shared):
            self.splits.append(Split(max(left, right), ranks, choices))
            return
        work = self.yard.effort * float(self.yard.lengths[shared[made]])
        self._push_choices(ranks, made + 1, choices, left, right + work)
        self._push_choices(ranks, made + 1, choices | 1 << made, left + work, right)
