"""What the rest of a list must cost at least, as tables."""

import math
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import NONE, Table

from ..prices.market import BERTHS, CREWS
from ..prices.tariff import Tariff
from .problem import Problem


class Estimates(NamedTuple):
    """Two bounds. One is by prices: each vessel's least cost from its head on, less the rent of
    what is still free. The other is by what the vessels from each one on cost by themselves."""

    costs: Table
    """By pass and slot: its vessel's delay and bill, if the pass starts in that slot or later."""
    unhindered: Table
    """By vessel: the sum of those costs from it on, each from its release."""
    berth_rents: Table
    """Of one berth, from each slot on."""
    machine_rents: Table
    per_slot: float
    origin: float
    suffixes: Table


def estimates_of(problem: Problem, tariff: Tariff, suffixes: Table) -> Estimates:
    market, pools = tariff.market, tariff.pools
    assert market is not None
    prices = tariff.prices * market.slot
    paid = np.pad(prices.cumsum(axis=1), ((0, 0), (1, 0)))
    size = prices.shape[1]
    slots, rows = np.arange(size), list[Table]()

    def later(table: Table, by: int) -> Table:
        return table[np.minimum(slots + by, size - 1)]

    for buyer in market.buyers:
        lots = market.lots[buyer["first"] : buyer["end"]]
        delay = buyer["weight"] * (
            np.maximum(slots * market.slot, buyer["least_start"]) - buyer["ideal"]
        )
        cost, own = (
            delay + later(paid[BERTHS], lots[-1]["duration"] + market.turnaround),
            list[Table](),
        )
        for turn, lot in reversed(list(enumerate(lots))):
            cost = later(own[-1], lot["duration"]) if own else cost
            for row in {lot["crew"], lot["other_crew"], lot["last_crew"]} - {NONE}:
                cost = cost + later(paid[row], lot["duration"]) - paid[row, :size]
            if not turn and not buyer["berthed"]:
                cost = cost - paid[BERTHS, :size]
            own.append(np.minimum.accumulate(cost[::-1])[::-1])
        rows += reversed(own)
    costs = np.array(rows)
    # A vessel that holds a berth pays up to its departure, and the berth is for rent thereafter.
    costs[~problem.legs["needs_berth"]] -= paid[BERTHS, -1] * (len(problem.berths) > 0)
    releases = np.minimum(
        ((problem.ships["release"] - market.origin) / market.slot).astype(int), size - 1
    )
    unhindered = np.append(costs[problem.ships["first"], releases][::-1].cumsum()[::-1], 0.0)
    machines = np.zeros((len(pools.instance.reclaimers), size))
    for rents, machine in zip(machines, pools.instance.reclaimers, strict=True):
        for row, crew in enumerate(pools.crews, start=CREWS):
            rents += prices[row] * (machine.id in crew.machines)
        for stop in machine.downtimes:
            first, end = (
                max(0.0, t - market.origin) / market.slot for t in (stop.start_time, stop.end_time)
            )
            rents[math.ceil(first) : int(end)] = 0
    machines = np.ascontiguousarray(machines[:, ::-1].cumsum(axis=1)[:, ::-1])
    berths = paid[BERTHS, -1] - paid[BERTHS, :size]
    return Estimates(costs, unhindered, berths, machines, 1 / market.slot, market.origin, suffixes)
