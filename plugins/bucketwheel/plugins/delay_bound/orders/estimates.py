"""What the rest of a list must cost at least, as tables."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import Table
from bucketwheel.toolkit.proving import Call, Pool, Tariff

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
    """The tariff prices only the berths and the crews."""
    pools, slots = tariff.pools, tariff.slots
    prices = {pool: tariff.prices(pool) * slots.minutes for pool in (pools.berths, *pools.crews)}
    paid = {pool: row.cumsum() - row for pool, row in prices.items()}
    size = len(paid[pools.berths])
    # Past the end of its table a vessel cannot sail at all, so any cost is low enough.
    tides = {x.id: np.nan_to_num(slots.openings(x, size), posinf=0.0) for x in pools.instance.tides}
    costs = np.array([row for call in tariff.calls for row in _costs(tariff, paid, tides, call)])
    berths = paid[pools.berths][-1] - paid[pools.berths]
    # A vessel that holds a berth pays up to its departure, and the berth is for rent thereafter.
    costs[~problem.legs["needs_berth"]] -= berths[0] * (len(problem.berths) > 0)
    releases = [min(slots.at(call.release), len(berths) - 1) for call in tariff.calls]
    unhindered = np.append(costs[problem.ships["first"], releases][::-1].cumsum()[::-1], 0.0)
    machines = np.zeros((len(pools.instance.reclaimers), len(berths)))
    for rents, machine in zip(machines, pools.instance.reclaimers, strict=True):
        for crew in pools.crews:
            rents += prices[crew] * (machine.id in crew.machines)
        for stop in machine.downtimes:
            first, end = (
                max(0.0, t - slots.origin) / slots.minutes for t in (stop.start_time, stop.end_time)
            )
            rents[math.ceil(first) : int(end)] = 0
    machines = np.ascontiguousarray(machines[:, ::-1].cumsum(axis=1)[:, ::-1])
    return Estimates(costs, unhindered, berths, machines, 1 / slots.minutes, slots.origin, suffixes)


def _costs(
    tariff: Tariff, paid: Mapping[Pool, Table], tides: Mapping[str, Table], call: Call
) -> list[Table]:
    """`Estimates.costs` for one vessel. `paid` has the price of all slots before each one, and
    `tides` the first sailing from each slot on."""
    pools, slots, last = tariff.pools, tariff.slots, call.loads[-1]
    berths, turnaround = paid[pools.berths], pools.instance.berth_turnaround
    starts = np.arange(len(berths))

    def at(table: Table, moments: Table) -> Table:
        return table[np.minimum(moments, len(table) - 1).astype(int)]

    sails = starts + last.duration / slots.minutes
    leaves = starts + slots.within(last.duration + turnaround)
    if call.tide:
        opens = at(tides[call.tide.id], starts + slots.within(last.duration))
        sails = np.maximum(sails, opens)
        leaves = np.maximum(leaves, opens // 1 + slots.within(turnaround))
    delay = np.maximum(slots.origin + sails * slots.minutes, call.sails) - call.due
    cost, rows = pools.weight(call) * delay + at(berths, leaves), list[Table]()
    for load in reversed(call.loads):
        ends = starts + slots.within(load.duration)
        cost = at(rows[-1], ends) if rows else cost
        for crew in load.crews:
            cost = cost + at(paid[crew], ends) - paid[crew]
        if load is call.loads[0] and not call.vessel.berthed:
            cost = cost - berths
        rows.append(np.minimum.accumulate(cost[::-1])[::-1])
    return rows[::-1]
