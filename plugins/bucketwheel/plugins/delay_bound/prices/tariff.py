"""Looks for good prices, in rounds that grow longer and finer."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from bucketwheel.toolkit import Table

from ..pools import Call, Pools
from .bidding import Books, trade
from .market import BERTHS, CREWS, FEED, GROUND, Market, horizon_of, market_of

_MOST_CELLS = 4_000_000
_WORK_PER_CALL = 200_000
"""Slots times rows, between two looks at the clock."""


class Tariff:
    def __init__(self, pools: Pools, calls: Sequence[Call]) -> None:
        self.pools, self.calls = pools, calls
        self.bound = 0.0
        """On the sum of these vessels' delays, with weights whose mean at the terminal is 1."""
        self.market: Market | None = None
        self.prices: Table = None
        """The best of the last round, in the slots of its `market`."""
        loads = [load for call in calls for load in call.loads]
        self.work = sum(load.duration for load in loads) / len(loads)
        # A round figure, so that people's times still fall on the edges of slots.
        unit, from_outset = (
            2 * _round_up(self.work),
            pools.ground or any(c.vessel.berthed for c in calls),
        )
        self.origin = 0.0 if from_outset else calls[0].release // unit * unit

    def improve(self, slots_per_pass: float, steps: int) -> Iterator[None]:
        """One round, which goes on from the prices of the last, and pauses now and then."""
        rows = CREWS + len(self.pools.crews) + max(len(call.loads) for call in self.calls)
        finest = (sum(horizon_of(self.pools, self.calls)) - self.origin) * rows / _MOST_CELLS
        slot = _round_up(max(self.work / slots_per_pass, finest))
        market = market_of(self.pools, self.calls, slot, self.origin)
        books, highest = self._books(market), -math.inf
        sizes = (1 - np.arange(steps) / steps) ** 1.5 / (1 if self.market is None else 3)
        self.market, self.prices = market, books.best
        at_once = 1 + _WORK_PER_CALL // market.capacity.size
        for first in range(0, steps, at_once):
            highest = trade(market, books, sizes[first : first + at_once], highest)
            self.bound = max(self.bound, highest * (1 - 1e-9))
            yield

    def _books(self, market: Market) -> Books:
        prices = np.zeros_like(market.capacity)
        if (old := self.market) is not None:
            middles = (np.arange(market.priced) + 0.5) * market.slot / old.slot
            prices[:, : market.priced] = self.prices[:, np.minimum(middles.astype(int), old.priced)]
        paid, used, direction = (np.zeros_like(prices) for _ in range(3))
        longest = int((market.buyers["end"] - market.buyers["first"]).max())
        costs = np.zeros((longest, prices.shape[1]))
        return Books(
            prices,
            paid,
            used,
            direction,
            prices.copy(),
            costs,
            _scales(market),
        )


def _scales(market: Market) -> Table:
    """A pile holds ground and feed far longer than a berth, so their prices are far lower."""
    lots, scales = market.lots, np.ones(len(market.capacity))
    held = max(1.0, float(lots["duration"].mean())) / max(1.0, float(lots["stack_time"].mean()))
    for row, amounts in ((GROUND, lots["ground"]), (FEED, lots["draw"])):
        scales[row] = min(1.0, held) / float(np.mean(amounts**2)) if amounts.any() else 0.0
    scales[BERTHS] = market.capacity[BERTHS].min() < len(market.buyers)
    return scales


def _round_up(minutes: float) -> float:
    """To 1, 2 or 5 times a power of ten, of which people's figures tend to be multiples."""
    power = 10.0 ** math.floor(math.log10(minutes))
    return next(power * digit for digit in (1, 2, 5, 10, 20) if power * digit >= minutes)
