"""Searches at rising widths, on the whole yard or, if it is long, on stretches of it."""

import time
from collections.abc import Iterator, Sequence

import numpy as np

from bucketwheel.core import Finding, Pass, Sailing
from bucketwheel.toolkit.proving import Call, Pools, Tariff

from ..standing import Standing
from .branching import Branching
from .problem import MOST_PASSES, WAYS, rails_of
from .stretch import Stretch

_FIRST_WIDTH, _GROWTH = 150, 5
_MOST_LABELS = 16_000_000
"""On all levels together. It keeps a search within a worker's memory."""


def takes(pools: Pools) -> bool:
    """With stacking, it ignores the ground and the feeds, and is only a bound."""
    instance = pools.instance
    is_placed = all(load.pile.start is not None for call in pools.calls for load in call.loads)
    is_apt = not instance.fixed_order and not any(pile.deliveries for pile in instance.stockpiles)
    return is_placed and is_apt and all(len(call.loads) <= 40 for call in pools.calls)


class Orders:
    def __init__(self, pools: Pools, standing: Standing, tariff: Tariff) -> None:
        self.pools, self.standing, self.rails = pools, standing, rails_of(pools)
        self.stretches = [Stretch(pools, self.rails, calls) for calls in _cut(pools.calls, tariff)]
        self.branching: Branching | None = None
        self.width, self.is_finished = _FIRST_WIDTH, False
        passes = sum(len(call.loads) for call in pools.calls)
        self.most_width = _MOST_LABELS // max(40, min(passes, MOST_PASSES))

    def round(self) -> Iterator[Finding]:
        began, run = time.monotonic(), self.standing.run
        yield from self._whole() if len(self.stretches) == 1 else self._in_stretches()
        # A search that is cut short shows little, so the last one is made to fit.
        fitting = 0.8 * run.time_left() / (time.monotonic() - began + 1e-3)
        self.is_finished |= self.width == self.most_width
        growth = _GROWTH if fitting > 2 * _GROWTH else max(1.2, min(fitting, 2 * _GROWTH))
        self.width = min(self.most_width, int(self.width * growth))

    def _whole(self) -> Iterator[Finding]:
        (stretch,), standing = self.stretches, self.standing
        if self.branching is None:
            stretch.solve_suffixes(self.width, standing.is_over)
            outcome = stretch.solve(0, self.width, standing.ceiling, standing.is_over)
            yield from self._offer([outcome.path])
            yield from standing.prove(stretch.suffixes[0])
            if outcome.is_exact:
                problem, estimates = stretch.tables(0)
                self.branching = Branching(problem, self.rails, estimates, stretch.suffixes[0])
        if branching := self.branching:
            for outcome in branching.outcomes(
                self.width, lambda: standing.ceiling, standing.is_over
            ):
                yield from self._offer([outcome.path])
                yield from standing.prove(branching.bound)
            self.is_finished = branching.is_closed

    def _in_stretches(self) -> Iterator[Finding]:
        """Their vessels differ, so their bounds add up."""
        standing, stretches = self.standing, self.stretches
        unsettled = [each for each in stretches if each.suffixes[0] < each.costs[0] - 1e-6]
        for stretch in unsettled:
            if not standing.is_over():
                stretch.solve_suffixes(self.width, standing.is_over)
                stretch.solve(0, self.width, np.inf, standing.is_over)
                yield from standing.prove(sum(each.suffixes[0] for each in stretches))
        yield from self._offer([stretch.path for stretch in stretches])
        self.is_finished = not unsettled

    def _offer(self, paths: Sequence[list[tuple[int, float]]]) -> Iterator[Finding]:
        """Each stretch follows the one before, and stockpiles with no vessel come last."""
        instance, able = self.pools.instance, self.pools.access.able
        if not all(paths) or any(p.start is None or p.stack_time for p in instance.stockpiles):
            return
        passes, offset, free = {}, 0.0, dict.fromkeys(self.pools.access.machines, 0.0)
        for stretch, path in zip(self.stretches, paths, strict=True):
            work = [load.operation for call in stretch.calls for load in call.loads]
            for way, start in path:
                takers = able[(one := work[way // WAYS]).number]
                taker = takers[-1 if way % WAYS >= 2 else 0]
                if takers[0].rail is not takers[-1].rail:
                    taker = min(takers, key=free.__getitem__)
                made = Pass.making(one, taker.reclaimer, offset + start, rightward=way % 2 == 0)
                passes[one], free[taker] = made, made.end_time
            offset = max(free.values())
        for one in instance.operations:
            if one not in passes:
                start = one.fixed_pass.start_time if one.fixed_pass else offset
                passes[one] = Pass.making(one, able[one.number][0].reclaimer, start)
                offset = max(offset, passes[one].end_time)
        sailings = [
            Sailing(call.vessel.id, "", self.pools.earliest.quay.sailing(call.vessel, end))
            for call in self.pools.calls
            for end in [passes[call.loads[-1].operation].end_time]
        ]
        yield from self.standing.offer(list(passes.values()), (), sailings)


def _cut(calls: Sequence[Call], tariff: Tariff) -> Iterator[Sequence[Call]]:
    """Where prices are lowest, since the least of a queue is lost there."""
    prices = sum(map(tariff.prices, (tariff.pools.berths, *tariff.pools.crews)), np.zeros(1))
    prices = prices[np.minimum([tariff.slots.at(call.release) for call in calls], len(prices) - 1)]
    passes, first = np.cumsum([0, *(len(call.loads) for call in calls)]), 0
    while passes[-1] - passes[first] > MOST_PASSES:
        last = int(np.searchsorted(passes, passes[first] + MOST_PASSES, side="right")) - 1
        least = first + max(1, (last - first) // 3)
        end = last - int(prices[least : last + 1][::-1].argmin())
        yield calls[first:end]
        first = end
    yield calls[first:]
