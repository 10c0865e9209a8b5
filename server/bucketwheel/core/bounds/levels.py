"""Dedicated stockpiles: parcels wait for their coal, and deliveries for room."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate

from bucketwheel.core.model import Instance, Stockpile
from bucketwheel.core.operations import Operation
from bucketwheel.core.tolerance import tonnes_slack
from bucketwheel.core.wording import figure, listed, quoted


class Stock:
    """All that comes to one dedicated stockpile, and all that leaves it."""

    def __init__(self, pile: Stockpile, deliveries: list[Operation], parcels: list[Operation]):
        self.pile, self.deliveries, self.parcels = pile, deliveries, parcels
        self.supplied = list(accumulate((each.tonnes for each in deliveries), initial=pile.stock))
        """The tonnes that have come, by the number of deliveries made."""
        self.drawn = -sum(each.tonnes for each in parcels)
        self._pace = min((each.duration / each.tonnes for each in deliveries), default=0.0)
        # Twice the checker's, which adds the same tonnes up in another order.
        self.slack = 2 * tonnes_slack(self.supplied[-1] + self.drawn)

    def deliveries_for(self, tonnes: float) -> int:
        """How many must be made before so many tonnes in all can be drawn."""
        return min(bisect_left(self.supplied, tonnes - self.slack), len(self.deliveries))

    def refill(self, parcel: Operation) -> float:
        """Its share of the minutes between two parcels; negative if it is small.

        The first leaves at most the capacity less its tonnes, and the second needs its own. What is
        lacking has to be stacked in between.
        """
        if not self._pace or self.pile.capacity == math.inf:
            return 0.0
        return (-parcel.tonnes - self.pile.capacity / 2 - self.slack) * self._pace

    def excess(self, deliveries: int) -> float:
        """The tonnes that must be drawn before so many deliveries can be made."""
        return self.supplied[deliveries] - self.pile.capacity - self.slack


class Levels:
    def __init__(self, instance: Instance) -> None:
        piles, parcels = [pile for pile in instance.stockpiles if pile.dedicated], defaultdict(list)
        for each in instance.operations if piles else ():
            if each.parcel:
                parcels[each.pile.id].append(each)
        self.stocks = {
            pile.id: Stock(pile, instance.operations.deliveries(pile), parcels[pile.id])
            for pile in piles
        }

    def awaited(self, cargo: Sequence[Operation]) -> Iterator[tuple[Operation, Operation]]:
        """Parcels of one vessel, each with a delivery that it needs even if no other draws."""
        drawn: dict[str, float] = {}
        for parcel in cargo if self.stocks else ():
            if stock := self.stocks.get(name := parcel.pile.id):
                drawn[name] = drawn.get(name, 0.0) - parcel.tonnes
                if count := stock.deliveries_for(drawn[name]):
                    yield parcel, stock.deliveries[count - 1]

    def least_pause(self, first: Operation, second: Operation) -> float:
        """Between two passes of a vessel, for the trains that have to come in between."""
        stock = (
            self.stocks.get(first.pile.id) if first.pile is second.pile and first.parcel else None
        )
        return max(0.0, stock.refill(first) + stock.refill(second)) if stock else 0.0

    def room_times(self, end: Callable[[Operation], float]) -> Iterator[tuple[Operation, float]]:
        """At best, the parcels that make room are those that can end first."""
        for stock in self.stocks.values():
            if stock.parcels and stock.excess(len(stock.deliveries)) > 0:
                parcels = sorted(stock.parcels, key=end)
                drawn = list(accumulate(-parcel.tonnes for parcel in parcels))
                for count, delivery in enumerate(stock.deliveries, start=1):
                    if (excess := stock.excess(count)) > 0:
                        yield delivery, end(parcels[bisect_left(drawn, excess, hi=len(drawn) - 1)])


def level_obstacles(levels: Levels) -> Iterator[str]:
    for stock in levels.stocks.values():
        pile, supplied = stock.pile, stock.supplied[-1]
        name, capacity = f"stockpile {quoted(pile.id)}", f"{figure(pile.capacity)} t"
        sources = (
            f"its stock of {figure(pile.stock)} t and "
            f"its deliveries of {figure(supplied - pile.stock)} t"
        )
        if stock.drawn > supplied + stock.slack:
            parcels = listed([quoted(each.parcel.id) for each in stock.parcels if each.parcel])
            yield (
                f"The parcels of {name} ({parcels}) take {figure(stock.drawn)} t, "
                f"but {sources} come to only {figure(supplied)} t."
            )
        if stock.excess(len(stock.deliveries)) > stock.drawn:
            yield (
                f"The deliveries to {name} must overflow it: of {sources}, parcels take only "
                f"{figure(stock.drawn)} t. That leaves {figure(supplied - stock.drawn)} t, "
                f"and its capacity is {capacity}."
            )
        for each in (*stock.deliveries, *stock.parcels):
            if abs(each.tonnes) > pile.capacity + 2 * stock.slack:
                yield (
                    f"The capacity of {name} is {capacity}, so it can never hold "
                    f"the {figure(abs(each.tonnes))} t of {each.name}."
                )
