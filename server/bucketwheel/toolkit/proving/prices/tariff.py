"""Looks for good prices, in rounds that grow longer and finer."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from bucketwheel.core import Instance, Rail, Reclaimer, Stockpile, Tide, Vessel
from bucketwheel.toolkit.proving.capacity import Pool
from bucketwheel.toolkit.proving.pools import Call, Pools
from bucketwheel.toolkit.proving.prices.cheapest import Books, adjust, settle, tally
from bucketwheel.toolkit.proving.prices.demands import Demand, Demands, Hold, Step
from bucketwheel.toolkit.proving.prices.slotting import fitted, points_of_stacking, round_up
from bucketwheel.toolkit.proving.prices.tables import (
    Slots,
    Tables,
    TableWriter,
    first_minute,
    least_minutes,
    uses_of,
)
from bucketwheel.toolkit.timing.tables import Table

_MOST_CELLS = 4_000_000
_WORK_PER_CALL = 200_000
"""Slots times rows, between two looks at the clock."""
_LOOK_BACK = 3
"""Times the longest that a stockpile takes to build."""
_LONGEST_STACKING = 8
"""In passes. Where passes are shorter still, stacking sets the pace."""
_LONGEST_TIDE = 1500
"""Minutes. A table with windows that are years apart must not stretch the slots as far."""
_SHARING = 5
_LEAST_AWAITED = 0.01


class Surcharge(NamedTuple):
    """By how much the sum of the weighted delays exceeds the bound, going by one vessel's time.

    That is its sailing if it `may_wait`, and else the start of its last pass. Surcharges add up.
    """

    times: Table
    amounts: Table
    """From each time until the next. From the last on it rises at least by the vessel's weight."""


class Tariff:
    def __init__(
        self, pools: Pools, calls: Sequence[Call], only: Collection[Pool] | None = None
    ) -> None:
        """For these vessels by themselves. With `only`, all other pools are free."""
        self.pools, self.calls = pools, calls
        self.bound = 0.0
        """On the sum of these vessels' delays, with weights whose mean at the terminal is 1."""
        demands = Demands(pools)
        self._demands = [*map(demands.of_vessel, calls), *(() if only else demands.of_trains())]
        self._uses = {
            pool: holds
            for pool, holds in _by_pool(self._demands, only).items()
            if pool.outages or sum(hold.amount for hold in holds) > pool.capacity
        }
        """Of the pools that could run short."""
        self._by_trains = _by_pool(self._demands[len(calls) :], only)
        loads = [load for call in calls for load in call.loads]
        stacking = fmean(load.pile.stack_time or 0.0 for load in loads)
        self._pass = max(fmean(load.duration for load in loads), stacking / _LONGEST_STACKING)
        """Minutes, to which the slots and the steps are scaled."""
        self._work = max(self._pass, fmean(call.work for call in calls))
        self._look_back = _LOOK_BACK * max(map(_building_time, self._demands))
        self._look_back += pools.instance.stack_step or 0.0
        self._room = max(sum(x.ways[-1].minutes for x in d.steps) for d in self._demands)
        self._busy = self._end_of_backlog() + max(self._work, *(call.work for call in calls))
        # A round figure, so that people's times still fall on the edges of slots.
        unit = 2 * round_up(self._pass)
        first = max(0.0, min(first_minute(demand, self._look_back) for demand in self._demands))
        self.slots = Slots(first // unit * unit, math.inf, pools.instance.leeway)
        """Those of the last round."""
        self._points = points_of_stacking(pools.instance, self.slots.origin, self._busy)
        self._tables: Tables | None = None
        self._prices: Table = None

    @staticmethod
    def prepare() -> None:
        """Compile now what the first round would."""
        piles = Stockpile("P", 1.0, 1.0), Stockpile("Q", 1.0, 1.0)
        instance = Instance(
            pad_length=9.0,
            travel_speed=1.0,
            stockpiles=piles,
            rails=(Rail(("A",), (Reclaimer("R", 0.0, 0.0),)),),
            vessels=tuple(Vessel(pile.id, 0.0, (pile.id,)) for pile in piles),
        )
        pools = Pools(instance)
        tariff = Tariff(pools, pools.calls)
        list(tariff.improve(1, 1))
        tariff.surcharges()

    def improve(self, slots_per_pass: float, steps: int) -> Iterator[None]:
        """One round, which goes on from the prices of the last, and pauses now and then."""
        rows = len(self._uses) + max(len(demand.steps) for demand in self._demands)
        finest = (self._busy + 2 * self._room - self.slots.origin) * rows / _MOST_CELLS
        least = max(self._pass / slots_per_pass, finest)
        slots = self.slots._replace(
            minutes=fitted(least, self.pools, self.calls, self.slots.origin)
        )
        writer = TableWriter(list(self._uses), slots, self._busy, self._room)
        for demand in self._demands:
            writer.add(demand, self._look_back)
        tables, highest = writer.tables(), -math.inf
        books = self._books(tables, slots)
        # Whole trains swing to and fro at the first prices, so there the steps begin smaller.
        sizes = _sizes(steps) / (3 if self._tables else 2 if self._by_trains else 1)
        self._tables, self._prices, self.slots = tables, books.best, slots
        at_once = 1 + _WORK_PER_CALL // (tables.capacity.size + 100 * len(tables.steps))
        for first in range(0, steps, at_once):
            highest = adjust(tables, books, sizes[first : first + at_once], highest)
            self.bound = max(self.bound, highest * slots.minutes * (1 - 1e-9))
            yield

    def prices(self, pool: Pool) -> Table:
        """The best of the last round, by slot: what a unit costs a minute. The last is 0."""
        rows = list(self._uses)
        return self._prices[rows.index(pool)] if pool in rows else np.zeros(self._prices.shape[1])

    def rents(self) -> dict[Pool, float]:
        """What all of each pool costs at those prices."""
        assert self._tables is not None
        rents = (self._prices * self._tables.capacity).sum(axis=1) * self.slots.minutes
        return dict(zip(self._uses, map(float, rents), strict=True))

    def bound_by(self, pools: Collection[Pool], steps: int) -> float:
        """A bound that would hold if all other pools were ample, from the last round's prices."""
        assert self._tables is not None
        tables = self._tables._replace(demands=self._tables.demands.copy())
        books, is_free = self._books(tables, self.slots), [x not in pools for x in self._uses]
        books.prices[is_free] = books.scales[is_free] = 0.0
        return float(adjust(tables, books, _sizes(steps) / 3, -math.inf) * self.slots.minutes)

    def surcharges(self) -> tuple[float, list[Surcharge]]:
        """The bound at the best prices of the last round, and a surcharge for each vessel."""
        tables, (origin, minutes, _) = self._tables, self.slots
        assert tables is not None
        books, surcharges = self._books(tables, self.slots), []
        bound = -tally(tables, books)
        for index, demand in enumerate(tables.demands):
            demand["reach"] = tables.last_start
            bound += (least := settle(tables, books, index))
            if index < len(self.calls):
                last = tables.steps[demand["end"] - 1]
                slots = np.arange(last["earliest"], max(last["until"] + 1, last["earliest"]) + 1)
                costs = books.costs[demand["end"] - 1 - demand["first"], slots]
                surcharges.append(Surcharge(origin + slots * minutes, (costs - least) * minutes))
        return bound * minutes - 1e-9 * abs(bound * minutes), surcharges

    def _end_of_backlog(self) -> float:
        """Roughly when the busiest pool catches up."""
        busy: float = max(max([x.steps[-1].earliest, *x.copies]) for x in self._demands)
        for pool, holds in self._uses.items():
            end = 0.0
            pieces = (
                (hold.until.earliest, hold.amount * _usual_minutes(hold))
                for hold in holds
                if isinstance(hold.until, Step) and isinstance(hold.since, Step)
            )
            for start, amount in sorted(pieces):
                end = max(end, start) + 1.1 * amount / pool.capacity
            busy = max(busy, end)
        return busy + self.pools.instance.berth_turnaround

    def _books(self, tables: Tables, slots: Slots) -> Books:
        prices, scales = np.zeros_like(tables.capacity), np.zeros_like(tables.capacity)
        if (old := self._tables) is not None:
            middles = (np.arange(tables.priced) + 0.5) * slots.minutes / self.slots.minutes
            prices[:, : tables.priced] = self._prices[
                :, np.minimum(middles.astype(int), old.priced)
            ]
        for row, pool in enumerate(self._uses):
            if pool.is_for_stacking and len(self._points):
                prices[row], scales[row] = self._at_points(row, slots, prices.shape[1])
            else:
                scales[row] = 1.0
            scales[row] *= self._scale(pool)
        shape = max(len(demand.steps) for demand in self._demands), prices.shape[1]
        return Books(
            prices,
            paid=np.zeros_like(prices),
            used=np.zeros_like(prices),
            direction=np.zeros_like(prices),
            best=prices.copy(),
            scales=scales,
            before=np.zeros(shape),
            costs=np.zeros(shape),
            chosen=np.zeros(shape, np.int32),
            early=np.zeros(shape[0]),
            scratch=np.zeros(shape[1]),
        )

    def _at_points(self, row: int, slots: Slots, size: int) -> tuple[Table, Table]:
        """A row's prices and scales, if only the slots of `_points` have any."""
        new, step = slots.of(self._points), self.pools.instance.stack_step or 0.0
        scales = np.zeros(size)
        scales[new] = max(1.0, step / slots.minutes)
        if self._tables is None:
            return np.zeros(size), scales
        old = self.slots.of(self._points)
        rents = self._prices[row, old] * self.slots.minutes / np.bincount(old)[old]
        return np.bincount(new, rents / slots.minutes, size), scales

    def _scale(self, pool: Pool) -> float:
        """What is held far longer than a berth, as ground is, has far lower prices. So has what
        is mostly used by trains that no vessel awaits, since those move at any price."""
        holds = self._uses[pool]
        amounts = np.array([hold.amount for hold in holds])
        held = fmean(map(least_minutes, holds))
        work = self._work + self.pools.instance.berth_turnaround
        awaited = max(_LEAST_AWAITED, 1 - len(self._by_trains.get(pool, ())) / len(holds))
        return float(awaited * min(1.0, work / (held + 1e-9)) * amounts.sum() / (amounts**3).sum())


def _sizes(steps: int) -> Table:
    return (1 - np.arange(steps) / steps) ** 1.5


def _by_pool(demands: Sequence[Demand], only: Collection[Pool] | None) -> dict[Pool, list[Hold]]:
    uses: dict[Pool, list[Hold]] = defaultdict(list)
    for hold in (hold for demand in demands for hold in uses_of(demand)):
        if hold.amount and (only is None or hold.pool in only):
            uses[hold.pool].append(hold)
    return uses


def _building_time(demand: Demand) -> float:
    """Roughly. Trains for one stockpile share the machines and feeds with those for others."""
    done: dict[Step | None, float] = defaultdict(float)
    for step in (step for step in demand.steps if step.builds):
        minutes = step.minutes * (_SHARING if step.following and step.following.builds else 1)
        done[step.following] = max(done[step.following], done[step] + minutes)
    return max(done.values(), default=0.0)


def _usual_minutes(hold: Hold) -> float:
    """With half a tide's wait, and shared out between the ways that each count as taken."""
    assert isinstance(hold.until, Step)
    tide, minutes = hold.until.calendar, least_minutes(hold)
    if hold.since is hold.until:
        return minutes / len(hold.until.ways)
    if isinstance(tide, Tide) and tide.windows:
        period = (tide.windows[-1].end_time - tide.windows[0].start_time) / len(tide.windows)
        minutes += min(period, _LONGEST_TIDE) / 2
    return minutes
