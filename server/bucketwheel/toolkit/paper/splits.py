"""Two machines that split each pad between them, and each go out and back once."""

from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from bucketwheel.core import Instance, Schedule, Stockpile, build_schedule
from bucketwheel.core.geometry import TOUCHING
from bucketwheel.toolkit.paper.tours import drive, out_and_back, rows_of

Split = tuple[int, int]
"""How many stockpiles of each pad go to the left machine."""

SLIVER = 1e-7
"""Metres of a stockpile that are not worth cutting off."""


class Routing(NamedTuple):
    makespan: float
    split: Split
    left_back: int = 1
    """The pad that the left machine reclaims on its way back."""
    right_out: int = 0
    """The pad that the right machine reclaims on its way out."""
    wait: float = 0.0
    """How long the right machine stays at home."""


class Row:
    """A pad. Its `work` is the time that reclaiming takes on top of travelling the same way."""

    def __init__(self, instance: Instance, piles: list[Stockpile]) -> None:
        self.piles = piles
        # These three are indexed by the number of stockpiles that go to the left machine.
        self.left_reach = [0.0, *(pile.span[1] for pile in piles)]
        self.right_reach = [*(pile.span[0] for pile in piles), instance.pad_length]
        extra = (max(0.0, pile.duration - pile.length / instance.travel_speed) for pile in piles)
        self.work = list(accumulate(extra, initial=0.0))
        ends = zip(self.left_reach, self.right_reach, strict=True)
        self.overlap = sum(max(0.0, end - next_start) for end, next_start in ends)
        """Neighbours may overlap by rounding. Backing up for that takes time that adds up."""
        self.corners = np.maximum.accumulate(np.ravel([self.left_reach, self.right_reach], "F"))

    def count_before(self, place: float) -> int:
        return bisect_right(self.left_reach, place + SLIVER) - 1

    def across(self, place: float) -> Stockpile | None:
        count = self.count_before(place)
        cut = count < len(self.piles) and self.right_reach[count] < place - SLIVER
        return self.piles[count] if cut else None


class Splits:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.rows = [Row(instance, piles) for piles in rows_of(instance)]
        self.places = np.union1d(*(row.corners for row in self.rows))
        self.work_before = np.array(
            [np.interp(self.places, row.corners, np.repeat(row.work, 2)) for row in self.rows]
        )
        tours = 2 * self.places / instance.travel_speed + self.work_before.sum(axis=0)
        self.half_tour = float(tours[-1] / 2)
        self.middle = float(np.interp(self.half_tour, tours, self.places))
        """Where to cut the yard so that both machines take equally long to get there and back."""

    @cached_property
    def preemptive_optimum(self) -> float:
        """The paper's K*, which no schedule beats.

        If every place is visited, the machines share a tour of the whole yard. If not, they keep to
        either side of an empty stretch, which is better only for the stretch around the middle.
        """
        if any(row.across(self.middle) for row in self.rows):
            return self.half_tour
        first, second = (row.count_before(self.middle) for row in self.rows)
        return min(self.half_tour, max(self.tour_times((first, second))))

    def rounded_split(self) -> Split:
        """Give the stockpiles across the middle to the machine that had more of them."""
        cut = [row.across(self.middle) for row in self.rows]
        spans = [pile.span for pile in cut if pile]
        lead = sum(2 * self.middle - left - right for left, right in spans)
        if len(spans) == 2:
            lefts, rights = (abs(one - other) for one, other in zip(*spans, strict=True))
            lead += (lefts - rights) * self.instance.reclaim_speed / self.instance.travel_speed
        first, second = (
            row.count_before(self.middle) + (pile is not None and lead >= -SLIVER)
            for row, pile in zip(self.rows, cut, strict=True)
        )
        return first, second

    def tour_times(self, split: Split) -> tuple[float, float]:
        """How long each machine takes if it never waits."""
        (first, second), speed = self.rows, self.instance.travel_speed
        left_turn, right_turn = self._turns(split)
        left_work = first.work[split[0]] + second.work[split[1]]
        right_work = first.work[-1] + second.work[-1] - left_work
        right_way = self.instance.pad_length - right_turn
        return 2 * left_turn / speed + left_work, 2 * right_way / speed + right_work

    def best_routing(self, split: Split) -> Routing:
        """The left machine has the shared stretch first: the other way is the same run backwards.

        The right one must reach each shared place after the left has left it. The left leaves it
        its way home before its tour ends, and the right reaches it its way out after it sets off.
        Together those two ways are one pad length of travel, and the work along them.
        """
        left_time, right_time = self.tour_times(split)
        left_turn, right_turn = self._turns(split)
        if left_turn - right_turn <= TOUCHING:
            return Routing(max(left_time, right_time), split)
        low, high = np.searchsorted(self.places, (right_turn, left_turn))
        before = self.work_before[:, low : high + 1]
        taken = np.array([[row.work[count]] for row, count in zip(self.rows, split, strict=True)])
        total = np.array([[row.work[-1]] for row in self.rows])
        way_home, way_out = np.minimum(before, taken), total - np.maximum(before, taken)
        slack = (way_home[:, None] + way_out[None, :]).min(axis=2)
        left_back, right_out = divmod(int(slack.argmax()), 2)
        margin = 4 * sum(row.overlap for row in self.rows)
        crossing = (self.instance.pad_length - margin) / self.instance.travel_speed
        wait = max(0.0, left_time - crossing - float(slack.max()))
        return Routing(max(left_time, wait + right_time), split, left_back, right_out, wait)

    def schedule(self, routing: Routing) -> Schedule:
        shares = list(zip(self.rows, routing.split, strict=True))
        lefts = [row.piles[:count] for row, count in shares]
        rights = [row.piles[count:] for row, count in shares]
        left_steps = out_and_back(lefts[1 - routing.left_back], lefts[routing.left_back])
        right_steps = out_and_back(rights[routing.right_out], rights[1 - routing.right_out], side=1)
        left, right = self.instance.reclaimers
        passes = drive(self.instance, left, left_steps).passes
        passes += drive(self.instance, right, right_steps, routing.wait).passes
        return build_schedule(self.instance, passes)

    def _turns(self, split: Split) -> tuple[float, float]:
        first, second = self.rows
        return (
            max(first.left_reach[split[0]], second.left_reach[split[1]]),
            min(first.right_reach[split[0]], second.right_reach[split[1]]),
        )
