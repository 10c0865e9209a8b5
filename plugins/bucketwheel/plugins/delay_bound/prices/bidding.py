"""Each vessel's cheapest plan at given prices, and the step of the prices that follows."""

import math
from typing import Any, NamedTuple

from bucketwheel.toolkit import NONE, Table, allocation_free, portable

from .market import BERTHS, FEED, GROUND, Market

Record = Any
_MEMORY = 0.9
"""Steps follow a running mean of the overuse, which zigzags far less than the overuse itself."""


class Books(NamedTuple):
    """All but the last two are by row and slot."""

    prices: Table
    paid: Table
    """The price of all slots before each one."""
    used: Table
    """By how much the use changes at each slot."""
    direction: Table
    best: Table
    costs: Table
    """For each of a vessel's passes, by the slot at which it starts, the least cost so far."""
    scales: Table
    """For each row, how far a unit of overuse moves its prices."""


@allocation_free
def trade(market: Market, books: Books, steps: Table, highest: float) -> float:
    """Take these steps, and return the highest bound so far on the sum of the weighted delays."""
    for step in steps:
        bound = -_tally(market, books)
        for index in range(len(market.buyers)):
            bound += _bid(market, books, market.buyers[index])
        bound *= market.slot
        for row in range(len(books.prices)):
            prices, direction, used = books.prices[row], books.direction[row], 0.0
            for slot in range(market.priced if books.scales[row] else 0):
                if bound > highest:
                    books.best[row, slot] = prices[slot]
                used += books.used[row, slot]
                overuse = used - market.capacity[row, slot]
                overuse = max(overuse, 0.0) if prices[slot] == 0 else overuse
                direction[slot] = _MEMORY * direction[slot] + (1 - _MEMORY) * overuse + 1e-30
                prices[slot] = max(
                    0.0, prices[slot] + step * books.scales[row] * direction[slot] - 1e-12
                )
        highest = max(highest, bound)
    return highest


@portable
def _tally(market: Market, books: Books) -> float:
    """Add up the prices, and return the rent."""
    rent = 0.0
    for row in range(len(books.prices)):
        paid = 0.0
        for slot in range(books.prices.shape[1] if books.scales[row] else 0):
            books.paid[row, slot], books.used[row, slot] = paid, 0.0
            paid += books.prices[row, slot]
            rent += books.prices[row, slot] * market.capacity[row, slot]
    return rent


@portable
def _bid(market: Market, books: Books, buyer: Record) -> float:
    """Its least cost, in slots. Its use is entered in the books."""
    last, paid = market.lots[buyer.end - 1], books.paid[BERTHS]
    latest = min(buyer.latest, last.earliest + buyer.reach)
    _fill_costs(market, books, buyer, latest)
    costs, least, chosen = books.costs[buyer.end - 1 - buyer.first], math.inf, NONE
    for start in range(last.earliest, latest + 1):
        cost = costs[start] + paid[start + last.duration + market.turnaround]
        cost += _delay(market, buyer, start)
        if cost < least:
            least, chosen = cost, start
    # Whatever lies out of reach costs at least its delay.
    beyond = _delay(market, buyer, latest + 1) if latest < buyer.latest else math.inf
    wanted = 1.05 * least / buyer.weight if buyer.weight and least < math.inf else math.inf
    buyer.reach = int(min(wanted + 8, 2.0 * buyer.reach + 64, len(paid)))
    if chosen != NONE:
        _enter_use(market, books, buyer, chosen)
    least = min(least, beyond)
    return least if least < math.inf else 0.0  # it misses its deadline, which others will show


@portable(inline=True)
def _delay(market: Market, buyer: Record, start: int) -> float:
    return float(
        buyer.weight * (max(start * market.slot, buyer.least_start) - buyer.ideal) / market.slot
    )


@portable(inline=True)
def _fill_costs(market: Market, books: Books, buyer: Record, latest: int) -> None:
    for index in range(buyer.first, buyer.end - 1):
        latest -= market.lots[index].duration
    for index in range(buyer.first, buyer.end):
        lot, costs = market.lots[index], books.costs[index - buyer.first]
        if index == buyer.first:
            for start in range(lot.earliest, latest + 1):
                costs[start] = 0.0 if buyer.berthed else -books.paid[BERTHS, start]
        else:
            previous, before = market.lots[index - 1], books.costs[index - 1 - buyer.first]
            least, seen = math.inf, previous.earliest
            for start in range(lot.earliest, latest + 1):
                while seen + previous.duration <= start:
                    least, seen = min(least, before[seen]), seen + 1
                costs[start] = least
        for row in (lot.crew, lot.other_crew, lot.last_crew):
            for start in range(lot.earliest, latest + 1 if row != NONE else 0):
                costs[start] += books.paid[row, start + lot.duration] - books.paid[row, start]
        for start in range(lot.earliest, latest + 1 if lot.ground else 0):
            costs[start] += lot.ground * books.paid[GROUND, start + lot.duration]
        for other in range(index, buyer.end):
            if market.lots[other].awaited_by == index:
                _add_stacking(market, books, market.lots[other], costs, lot.earliest, latest)
        latest += lot.duration


@portable
def _add_stacking(
    market: Market, books: Books, lot: Record, costs: Table, earliest: int, latest: int
) -> None:
    """The cheapest stacking that is done by each start."""
    first, least = _first_considered(market, books, lot, earliest)
    for start in range(earliest, latest + 1):
        while lot.stack_time and first + lot.stack_time <= start:
            least = min(least, _stacking_cost(books, lot, first, lot.stack_time))
            first = market.next_stack[first + 1]
        costs[start] += least


@portable(inline=True)
def _first_considered(
    market: Market, books: Books, lot: Record, earliest: int
) -> tuple[int, float]:
    """A slot, and a cost that no earlier stacking is below: feeds are free at best."""
    if not lot.stack_time:
        last = len(market.next_stack) - 2
        first = min(lot.first_stack, last)
        return first, _stacking_cost(books, lot, first, min(lot.drawn, last - first))
    first = max(lot.first_stack, earliest - market.look_back)
    least = -lot.ground * books.paid[GROUND, first] if first > lot.first_stack else math.inf
    return int(market.next_stack[first]), float(least)


@portable(inline=True)
def _stacking_cost(books: Books, lot: Record, start: int, duration: int) -> float:
    fed = books.paid[FEED, start + duration] - books.paid[FEED, start]
    return float(lot.draw * fed - lot.ground * books.paid[GROUND, start])


@portable(inline=True)
def _enter_use(market: Market, books: Books, buyer: Record, start: int) -> None:
    leaves = start + market.lots[buyer.end - 1].duration + market.turnaround
    for index in range(buyer.end - 1, buyer.first - 1, -1):
        lot, costs = market.lots[index], books.costs[index - buyer.first]
        if index < buyer.end - 1:
            latest = start = start - lot.duration
            for sooner in range(latest - 1, lot.earliest - 1, -1):
                start = sooner if costs[sooner] < costs[start] else start
        for row in (lot.crew, lot.other_crew, lot.last_crew):
            if row != NONE:
                _use(books, row, start, start + lot.duration, 1.0)
        books.used[GROUND, start + lot.duration] -= lot.ground
        for other in range(index, buyer.end):
            if market.lots[other].awaited_by == index:
                _enter_stacking(market, books, market.lots[other], lot.earliest, start)
    _use(books, BERTHS, 0 if buyer.berthed else start, leaves, 1.0)


@portable(inline=True)
def _enter_stacking(market: Market, books: Books, lot: Record, earliest: int, start: int) -> None:
    first, least = _first_considered(market, books, lot, earliest)
    chosen, duration = first, lot.drawn
    while lot.stack_time and first + lot.stack_time <= start:
        cost = _stacking_cost(books, lot, first, lot.stack_time)
        if cost <= least:
            least, chosen, duration = cost, first, lot.stack_time
        first = market.next_stack[first + 1]
    last = books.used.shape[1] - 1
    books.used[GROUND, min(chosen, last)] += lot.ground
    _use(books, FEED, min(chosen, last), min(chosen + duration, last), lot.draw)


@portable(inline=True)
def _use(books: Books, row: int, start: int, end: int, amount: float) -> None:
    books.used[row, start] += amount
    books.used[row, end] -= amount
