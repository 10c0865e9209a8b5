"""A Lagrangian bound on vessel delay, without travel and collisions.

Put a price on each minute of the berths, of each rail, and of each machine that has work of its
own. A vessel's cost is the start of its last pass plus its bill. No schedule uses more than the
capacity, so the sum of those starts is at least the sum of the costs less the rent of all capacity,
and each vessel's least cost can be found as if it were alone. That holds for any prices;
subgradient steps look for good ones.

Time is cut into slots and rounded down, which keeps every real schedule for the reason in `clock`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bucketwheel.toolkit import Access, cargo_of, earliest_starts

from .objective import ideal_last_start

Minutes = NDArray[np.float64]
Table = NDArray[np.float64]
"""A row for each resource, of which the first is the berths, and a column for each slot."""

_MOST_SLOTS = 3000
_STEPS = 250
_MEMORY = 0.9
"""Steps follow a running mean of the overuse, which zigzags far less than the overuse itself."""


class Tariff(NamedTuple):
    bound: float
    rent: float
    slot: float
    costs: list[Minutes]
    """For each vessel, its least cost by the slot in which its last pass starts."""

    def intercept(self, vessel: int, slope: float) -> float:
        """Its cost is at least this plus `slope` times that start. Past the end of `costs` the
        cost rises minute for minute, so the slope may be at most 1."""
        costs = self.costs[vessel]
        starts = (np.arange(len(costs)) + (slope > 0)) * self.slot
        return float((costs - slope * starts).min())


def best_tariff(access: Access, should_stop: Callable[[], bool]) -> Tariff:
    market = _Market(access)
    prices = direction = best = np.zeros_like(market.capacity)
    highest = -math.inf
    for step in range(_STEPS):
        bound, overuse = market.settle(prices)
        if bound > highest:
            highest, best = bound, prices
        if should_stop():
            break
        direction = _MEMORY * direction + (1 - _MEMORY) * overuse
        prices = np.maximum(0.0, prices + direction * (1 - step / _STEPS) ** 2)
        prices[:, market.priced_slots :] = 0.0
    rent = float((best * market.capacity).sum()) * market.slot
    costs = [_costs(cargo, _paid(best))[-1][cargo[-1].duration :] for cargo in market.cargoes]
    return Tariff(highest, rent, market.slot, [cost * market.slot for cost in costs])


class _Load(NamedTuple):
    """A stockpile, in slots."""

    earliest: int
    duration: int
    resources: list[int]


class _Market:
    def __init__(self, access: Access) -> None:
        instance, starts = access.instance, earliest_starts(access)
        cargoes = [cargo_of(instance, vessel) for vessel in instance.vessels]
        stay = max(sum(pile.duration for pile in cargo) for cargo in cargoes)
        # Later minutes are free, and leave room for any vessel. Any choice of them is valid.
        busy = 1.2 * max(_end_of_backlog(access, starts), *starts.values()) + stay
        self.slot = _round_up((busy + stay) / _MOST_SLOTS)
        self.priced_slots = self._slots(busy) + 1
        self.ideal = sum(ideal_last_start(instance, vessel) for vessel in instance.vessels)
        shape = 1 + len(access.workloads), self.priced_slots + self._slots(stay) + 2
        self.capacity = np.full(shape, float(instance.berths or len(cargoes)))
        needs: dict[str, list[int]] = {pile.id: [] for pile in instance.stockpiles}
        for row, (crew, piles) in enumerate(access.workloads.items(), start=1):
            self.capacity[row] = len(crew)
            for down in (down for machine in crew for down in machine.reclaimer.downtimes):
                begins = self._slots(down.start_time + instance.leeway)
                self.capacity[row, begins : self._slots(down.end_time)] -= 1
            for pile in piles:
                needs[pile.id].append(row)
        self.cargoes = [
            [_Load(self._slots(starts[p.id]), self._slots(p.duration), needs[p.id]) for p in cargo]
            for cargo in cargoes
        ]

    def settle(self, prices: Table) -> tuple[float, Table]:
        """The bound at these prices, and by how much the vessels' choices exceed the capacity."""
        paid, overuse = _paid(prices), -self.capacity
        total = float((prices * overuse).sum())
        for cargo in self.cargoes:
            costs = _costs(cargo, paid)
            total += float(costs[-1].min())
            start, ends = paid.shape[1], []
            for load, cost in zip(reversed(cargo), reversed(costs), strict=True):
                ends.append(int(cost[: start + 1].argmin()))
                start = ends[-1] - load.duration
                for row in load.resources:
                    overuse[row, start : ends[-1]] += 1
            overuse[0, start : ends[0]] += 1
        return (total * self.slot - self.ideal) / len(self.cargoes), overuse

    def _slots(self, minutes: float) -> int:
        return math.floor(minutes / self.slot + 1e-12)


def _end_of_backlog(access: Access, starts: dict[str, float]) -> float:
    """Roughly when the busiest machines, or the berths, catch up."""
    latest = 0.0
    for crew, piles in access.workloads.items():
        end, at_once = 0.0, min(len(crew), access.instance.berths or len(crew))
        for start, duration in sorted((starts[pile.id], pile.duration) for pile in piles):
            end = max(end, start) + duration / at_once
        latest = max(latest, end)
    return latest


def _paid(prices: Table) -> Table:
    """The price of all slots before each one."""
    return np.pad(prices.cumsum(axis=1), ((0, 0), (1, 0)))


def _costs(cargo: list[_Load], paid: Table) -> list[Minutes]:
    """For each pass, by the slot at which it ends, the vessel's least cost up to there."""
    size = paid.shape[1]
    costs, so_far = [], -paid[0]
    for earliest, duration, resources in cargo:
        starts, ends = slice(earliest, size - duration), slice(earliest + duration, size)
        cost = np.full(size, np.inf)
        cost[ends] = so_far[starts]
        for row in resources:
            cost[ends] += paid[row, ends] - paid[row, starts]
        costs.append(cost)
        so_far = np.minimum.accumulate(cost)
    costs[-1] += paid[0] + np.arange(size) - cargo[-1].duration
    return costs


def _round_up(minutes: float) -> float:
    """To 1, 2 or 5 times a power of ten, of which people's figures tend to be multiples."""
    power = 10.0 ** math.floor(math.log10(minutes))
    return next(power * digit for digit in (1, 2, 5, 10, 20) if power * digit >= minutes)
