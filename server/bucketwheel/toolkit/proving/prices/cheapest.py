"""Each demand's cheapest plan at given prices, and the step of the prices that follows.

The steps of a demand form a tree, so one sweep from the leaves gives the least cost of the last.
"""

import math
from typing import Any, NamedTuple

from bucketwheel.toolkit.compilation import allocation_free, portable
from bucketwheel.toolkit.proving.prices.tables import ROUNDING, Tables
from bucketwheel.toolkit.timing.tables import NONE, Table

Record = Any
_NEVER = 1 << 30
_MEMORY = 0.9
"""Steps follow a running mean of the overuse, which zigzags far less than the overuse itself."""


class Books(NamedTuple):
    prices: Table
    """Like the next five, by row and slot."""
    paid: Table
    """The price of all slots before each one."""
    used: Table
    """By how much the use changes at each slot."""
    direction: Table
    best: Table
    scales: Table
    """How far a unit of overuse moves a price."""
    before: Table
    """By step of one demand and slot of its start: the least cost of the steps that it follows."""
    costs: Table
    """By step and slot of its end: the same with its own. The last step goes by its start."""
    chosen: Table
    """Likewise, the way that costs that."""
    early: Table
    """By step: no start before its earliest slot costs less."""
    scratch: Table


@allocation_free
def adjust(tables: Tables, books: Books, sizes: Table, highest: float) -> float:
    """Take steps of these sizes, and return the highest bound so far, in slots."""
    for size in sizes:
        bound = -tally(tables, books)
        for index in range(len(tables.demands)):
            bound += settle(tables, books, index)
        for row in range(len(books.prices)):
            prices, direction, used = books.prices[row], books.direction[row], 0.0
            for slot in range(tables.priced):
                used += books.used[row, slot]
                if books.scales[row, slot] == 0:
                    continue
                if bound > highest:
                    books.best[row, slot] = prices[slot]
                overuse = used - tables.capacity[row, slot]
                overuse = max(overuse, 0.0) if prices[slot] == 0 else overuse
                direction[slot] = _MEMORY * direction[slot] + (1 - _MEMORY) * overuse + 1e-30
                prices[slot] = max(
                    0.0, prices[slot] + (size * direction[slot] - 1e-12) * books.scales[row, slot]
                )
        highest = max(highest, bound)
    return highest


@allocation_free
def tally(tables: Tables, books: Books) -> float:
    """Add up the prices, and return the rent."""
    rent = 0.0
    for row in range(len(books.prices)):
        paid = 0.0
        for slot in range(books.prices.shape[1]):
            books.paid[row, slot], books.used[row, slot] = paid, 0.0
            paid += books.prices[row, slot]
            rent += books.prices[row, slot] * tables.capacity[row, slot]
    return rent


@allocation_free
def settle(tables: Tables, books: Books, index: int) -> float:
    """A demand's least cost. Its use is entered in the books."""
    demand = tables.demands[index]
    if demand.first_copy < demand.end_copy:
        demand.reach = tables.last_start
    last, costs = tables.steps[demand.end - 1], books.costs[demand.end - 1 - demand.first]
    _open_windows(tables, books, demand)
    for number in range(demand.first, demand.end):
        step, own = tables.steps[number], number - demand.first
        if step.calendar == NONE:
            _fill_costs(tables, books, demand, step, own)
        else:
            _fill_by_calendar(tables, books, demand, step, own)
        if step.following != NONE:
            _pass_on(tables, books, step, own, step.following - demand.first)
    if demand.first_copy < demand.end_copy:
        return _settle_copies(tables, books, demand)
    least, last.start = math.inf, NONE
    for start in range(last.earliest, last.until + 1):
        if costs[start] < least:
            least, last.start = costs[start], start
    beyond = (
        _if_late(tables, books, demand, last.until + 1) if last.until < last.latest else math.inf
    )
    costs[max(last.until, last.earliest - 1) + 1] = beyond
    demand.reach = _reach(tables, books, demand, least)
    if least < math.inf:
        _enter_use(tables, books, demand)
    least = min(least, beyond)
    return least if least < math.inf else 0.0  # it misses a deadline, which others will show


@portable(inline=True)
def _settle_copies(tables: Tables, books: Books, demand: Record) -> float:
    """Each takes the cheapest start from its own earliest on. After the last, nothing changes."""
    total, least, start, slot = 0.0, math.inf, NONE, tables.steps[demand.first].until
    for copy in range(demand.end_copy - 1, demand.first_copy - 1, -1):
        while slot >= tables.copies[copy]:
            if books.costs[0, slot] <= least:
                least, start = books.costs[0, slot], slot
            slot -= 1
        total += least
        way = tables.ways[books.chosen[0, start]]
        for index in range(way.first, way.end):
            change = tables.changes[index]
            books.used[change.row, change.at + (0 if change.is_fixed else start)] += change.amount
    return total


@portable(inline=True)
def _open_windows(tables: Tables, books: Books, demand: Record) -> None:
    for number in range(demand.end - 1, demand.first - 1, -1):
        step = tables.steps[number]
        if step.following == NONE:
            until = min(step.earliest + demand.reach, tables.last_start)
        else:
            until = tables.steps[step.following].until - tables.ways[step.first].slots
        step.until = min(step.latest, until)
        if not (step.is_first and step.calendar != NONE):
            _fill(books.before[number - demand.first, step.earliest : max(0, step.until + 1)], 0.0)
        books.early[number - demand.first] = 0.0 if step.is_clipped else math.inf


@portable(inline=True)
def _fill_costs(tables: Tables, books: Books, demand: Record, step: Record, own: int) -> None:
    is_last, count = step.following == NONE, max(0, step.until + 1 - step.earliest)
    ends = step.earliest + count + tables.ways[step.end - 1].slots
    _fill(books.costs[own, step.earliest : ends], math.inf)
    for index in range(step.first, step.end):
        way, costs = tables.ways[index], books.scratch[:count]
        _bill(tables, books, step, way, books.before[own, step.earliest :], costs)
        for slot in range(count if is_last else 0):
            if costs[slot] < math.inf:
                costs[slot] += _delay(tables, demand, step, way, step.earliest + slot)
        first = step.earliest + (0 if is_last else way.slots)
        least, chosen = books.costs[own, first:], books.chosen[own, first:]
        for slot in range(count):
            if costs[slot] < least[slot]:
                least[slot], chosen[slot] = costs[slot], index


@portable(inline=True)
def _bill(
    tables: Tables, books: Books, step: Record, way: Record, before: Table, costs: Table
) -> None:
    """Of a way, by its start."""
    constant, count = 0.0, len(costs)
    for slot in range(count):
        costs[slot] = before[slot]
    for index in range(way.first, way.end if count else 0):
        change = tables.changes[index]
        amount = change.amount
        paid = books.paid[change.row, change.at + (0 if change.is_fixed else step.earliest) :]
        if change.is_fixed or paid[0] == paid[count - 1]:
            constant -= amount * paid[0]
        else:
            for slot in range(count):
                costs[slot] -= amount * paid[slot]
    for slot in range(count):
        costs[slot] += constant


@portable(inline=True)
def _fill_by_calendar(tables: Tables, books: Books, demand: Record, step: Record, own: int) -> None:
    """Few starts are allowed, so only theirs are worked out, and only theirs read later."""
    way, allowed = tables.ways[step.first], tables.allowed[step.calendar]
    if step.following == NONE:
        _fill(books.costs[own, step.earliest : max(0, step.until + 1)], math.inf)
    start = allowed[step.earliest]
    while start <= step.until:
        cost = 0.0 if step.is_first else books.before[own, start]
        for index in range(way.first, way.end):
            change = tables.changes[index]
            cost -= (
                change.amount
                * books.paid[change.row, change.at + (0 if change.is_fixed else start)]
            )
        slot = start + way.slots
        if step.following == NONE:
            slot, cost = start, cost + _delay(tables, demand, step, way, start)
        books.costs[own, slot], books.chosen[own, slot] = cost, step.first
        start = allowed[start + 1]


@portable(inline=True)
def _next_end(tables: Tables, step: Record, slot: int) -> int:
    """The first slot from this one on for which it has a cost, or one that is never reached."""
    slots = tables.ways[step.first].slots
    start = max(slot - slots, step.earliest)
    if step.calendar != NONE and start <= step.until:
        start = tables.allowed[step.calendar, start]
    is_within = start + slots <= step.until + tables.ways[step.end - 1].slots
    return int(start + slots) if is_within and step.earliest <= step.until else _NEVER


@portable(inline=True)
def _pass_on(tables: Tables, books: Books, step: Record, own: int, to: int) -> None:
    """Add the least cost of ending by each start of the following step to what that follows."""
    following, way = tables.steps[step.following], tables.ways[step.first]
    for index in range(way.first, way.end if step.is_clipped else 0):
        change = tables.changes[index]
        if change.if_early:
            books.early[own] -= change.amount * books.paid[change.row, step.earliest]
    costs, before, least = books.costs[own], books.before[to], books.early[own]
    end = _next_end(tables, step, 0)
    while end < following.earliest:
        least, end = min(least, costs[end]), _next_end(tables, step, end + 1)
    books.early[to] += least
    for slot in range(following.earliest, following.until + 1):
        if slot == end:
            least, end = min(least, costs[end]), _next_end(tables, step, end + 1)
        before[slot] += least


@portable(inline=True)
def _delay(tables: Tables, demand: Record, step: Record, way: Record, start: int) -> float:
    begins = float(start) if step.calendar == NONE else tables.openings[step.calendar, start]
    if begins == math.inf:
        return math.inf
    return float(demand.weight * (max(begins + way.length, demand.floor) - demand.due))


@portable
def _if_late(tables: Tables, books: Books, demand: Record, start: int) -> float:
    """No bill is negative, so a last step from this slot on costs at least this."""
    step = tables.steps[demand.end - 1]
    way = tables.ways[step.first]
    cost = _delay(tables, demand, step, way, start)
    for index in range(way.first, way.end):
        change = tables.changes[index]
        if change.if_late:
            slot = change.at + (0 if change.is_fixed else start)
            cost -= change.amount * books.paid[change.row, slot]
    return cost


@portable(inline=True)
def _reach(tables: Tables, books: Books, demand: Record, least: float) -> int:
    """A little past where being late costs more than the cheapest plan."""
    earliest = tables.steps[demand.end - 1].earliest
    most, reach = min(2 * demand.reach + 64, tables.last_start - earliest), 4
    while reach < most and _if_late(tables, books, demand, earliest + reach) < least - ROUNDING:
        reach += 4 + reach // 16
    # Without a weight, that can leap to any time as the prices change.
    kept = demand.reach - (1 + demand.reach // 16 if demand.weight else 0)
    return int(max(reach + reach // 16 + 8, kept))


@portable(inline=True)
def _enter_use(tables: Tables, books: Books, demand: Record) -> None:
    """From the last step back, each as late as is no dearer."""
    for number in range(demand.end - 1, demand.first - 1, -1):
        step, own = tables.steps[number], number - demand.first
        slot = step.start
        if step.following != NONE:
            following = tables.steps[step.following]
            by = following.earliest - 1 if following.start == NONE else following.start
            least, slot, end = books.early[own], NONE, _next_end(tables, step, 0)
            while end <= by:
                if books.costs[own, end] <= least and books.costs[own, end] < math.inf:
                    least, slot = books.costs[own, end], end
                end = _next_end(tables, step, end + 1)
        way = tables.ways[step.first if slot == NONE else books.chosen[own, slot]]
        step.start = slot if slot == NONE or step.following == NONE else slot - way.slots
        for index in range(way.first, way.end):
            change = tables.changes[index]
            if slot != NONE:
                at = change.at + (0 if change.is_fixed else step.start)
                books.used[change.row, at] += change.amount
            elif change.if_early:
                books.used[change.row, step.earliest] += change.amount


@portable(inline=True)
def _fill(table: Table, value: float) -> None:
    for index in range(len(table)):
        table[index] = value
