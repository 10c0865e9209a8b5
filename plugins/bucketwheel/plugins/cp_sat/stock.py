"""The rules of a dedicated stockpile: one machine at a time, and a level within its range."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise, product

from ortools.sat.python.cp_model import LiteralT

from bucketwheel.core import Stockpile
from bucketwheel.toolkit import figure, quoted

from .variables import Job, Switch, Variables

_MOST_UNITS = 1 << 36
"""Of all that comes and goes, if its tonnes are not whole."""


class Stock:
    def __init__(self, variables: Variables, switch: Switch, pile: Stockpile) -> None:
        self.model, self.switch, self.pile = variables.model, switch, pile
        self.deliveries = variables.deliveries(pile)
        jobs = variables.jobs.values()
        self.parcels = [job for job in jobs if job.pile is pile and job.operation.parcel]
        self.goes_first: dict[tuple[Job, Job], LiteralT] = {}
        """For each two passes over it but two deliveries, in both orders."""
        tonnes = [pile.stock, *(abs(x.operation.tonnes) for x in (*self.deliveries, *self.parcels))]
        self._slack = 2e-6 + 2e-12 * sum(tonnes)
        is_whole = all(each == round(each) for each in tonnes) and sum(tonnes) < _MOST_UNITS
        self._scale = 1.0 if is_whole else 2.0 ** math.floor(math.log2(_MOST_UNITS / sum(tonnes)))

    def add_all(self) -> None:
        self.one_at_a_time()
        for parcel in self.parcels:
            self.never_empty(parcel)
        if self.pile.capacity < math.inf:
            self.never_overfull()

    def one_at_a_time(self) -> None:
        rule = self.switch(f"one machine at a time works on stockpile {quoted(self.pile.id)}")
        for one, other in self._pairs():
            chosen = self.model.new_bool_var("")
            for first, second, literal in ((one, other, chosen), (other, one, ~chosen)):
                self.goes_first[first, second] = literal
                self.model.add(second.start >= first.end).only_enforce_if(literal, rule)
        for parcel, (earlier, later) in product(self.parcels, pairwise(self.deliveries)):
            ahead = self.goes_first[later, parcel], self.goes_first[earlier, parcel]
            self.model.add_implication(*ahead)

    def never_empty(self, parcel: Job) -> None:
        """Like `never_overfull`, it rounds up on both sides, which cuts off no schedule."""
        others = (job for job in (*self.deliveries, *self.parcels) if job is not parcel)
        changes = sum(
            self._up(job.operation.tonnes) * self.goes_first[job, parcel] for job in others
        )
        least = self._up(-self.pile.stock - parcel.operation.tonnes - self._slack)
        rule = self.switch(f"no parcel takes more than stockpile {quoted(self.pile.id)} holds")
        self.model.add(changes >= least).only_enforce_if(rule)

    def never_overfull(self) -> None:
        pile, excess = self.pile, self.pile.stock - self.pile.capacity - self._slack
        rule = self.switch(f"stockpile {quoted(pile.id)} holds at most {figure(pile.capacity)} t")
        for delivery in self.deliveries:
            if (excess := excess + delivery.operation.tonnes) > 0:
                drawn = sum(
                    self._up(-parcel.operation.tonnes) * self.goes_first[parcel, delivery]
                    for parcel in self.parcels
                )
                self.model.add(drawn >= self._up(excess)).only_enforce_if(rule)

    def _pairs(self) -> Iterator[tuple[Job, Job]]:
        yield from product(self.parcels, self.deliveries)
        yield from combinations(self.parcels, 2)

    def _up(self, tonnes: float) -> int:
        return math.ceil(tonnes * self._scale)
