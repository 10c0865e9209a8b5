"""Two segments on one rail: travel between them if one machine makes both, else keeping clear."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ortools.sat.python.cp_model import LiteralT

from bucketwheel.toolkit import TOUCHING, Machine, clearing_lag

from .linear import Linear
from .variables import Segment, Standstill, Variables


class Order(NamedTuple):
    """If the two have to take turns and `chosen` holds, `first` goes first."""

    first: Segment
    second: Segment
    chosen: LiteralT
    certain: bool = False
    """If it is chosen, other rules make `first` end before `second` starts."""


class Clearance:
    def __init__(self, variables: Variables) -> None:
        self.model, self.clock, self.grid = variables.model, variables.clock, variables.grid
        self.gap = variables.access.instance.safety_gap
        self.speed = variables.access.speed

    def travel(self, orders: Sequence[Order], when: Sequence[LiteralT]) -> None:
        one, other = orders[0].first, orders[0].second
        shared = [machine for machine in one.machines if machine in other.machines]
        if not shared:
            return
        together = self.model.new_bool_var("")
        for machine in shared:
            self.model.add_bool_and(together).only_enforce_if(
                one.machines[machine], other.machines[machine], *when
            )
        for machine, taken in one.machines.items():
            self.model.add_bool_and(other.machines.get(machine, False)).only_enforce_if(
                together, taken
            )
        for order in orders:
            ahead = (order.second.origin - order.first.target) * (1 / self.speed)
            journeys = [way for way in (ahead, ahead * -1) if way.most > 0] or [Linear(0.0)]
            if max(way.least for way in journeys) < 0:
                journeys.append(Linear(0.0))  # implied, but known before any direction is
            for journey in journeys:
                self._wait(order, journey + order.first.duration, [together])
                for machine in shared:
                    if (duration := order.first.durations[machine]) > order.first.duration:
                        self._wait(order, journey + duration, [together, one.machines[machine]])

    def keep_clear(
        self, orders: Sequence[Order], machines: dict[Segment, Machine], when: Sequence[LiteralT]
    ) -> None:
        """For one way of sharing the two segments between the two machines of a rail."""
        left, right = sorted(machines, key=lambda segment: machines[segment].side)
        intrusion = left.left + (left.length + self.gap) - right.left
        if intrusion.most <= TOUCHING:
            return
        when = [*when, *(segment.machines[machine] for segment, machine in machines.items())]
        open_orders = []
        for any_pace in orders:
            first, second = (segment.on(machines[segment]) for segment in any_pace[:2])
            order, sign = (
                any_pace._replace(first=first, second=second),
                machines[any_pace.first].sign,
            )
            crossing = self._crossing(order, sign)
            if order.certain or crossing.least >= 0:
                self._wait(order, crossing * (1 / self.speed) + order.first.duration, when)
            elif not intrusion.terms:
                self._clear_given(order, sign, when)
            else:
                open_orders.append((order, sign))
        if open_orders:
            apart = self.model.new_bool_var("")
            cells, limit = self.grid.not_positive(intrusion)
            self.model.add(cells <= limit).only_enforce_if(apart)
            for order, sign in open_orders:
                self._clear_decided(order, sign, [*when, ~apart])

    def _crossing(self, order: Order, sign: int) -> Linear:
        """How far the first machine must back off from its target for the second to begin."""
        return (order.first.target - order.second.origin) * sign + self.gap

    def _clear_given(self, order: Order, sign: int, when: Sequence[LiteralT]) -> None:
        first, second = order.first, order.second
        lags = {}
        for ways in product(first.directions, second.directions):
            own = [sign * end.constant + self.gap for end in first.ends(ways[0])]
            other = [sign * end.constant for end in second.ends(ways[1])]
            lags[ways] = clearing_lag(
                own[0], own[1], first.duration, other[0], other[1], second.duration, self.speed
            )
        least = min(lags.values())
        if least > -math.inf:
            self._wait(order, Linear(least), when)
        for ways, lag in lags.items():
            if lag > least:
                directions = first.directions[ways[0]], second.directions[ways[1]]
                self._wait(order, Linear(lag), [*when, *directions])

    def _clear_decided(self, order: Order, sign: int, when: Sequence[LiteralT]) -> None:
        """A line separates the two: at travel speed, or along one of the passes."""
        first, second = order.first, order.second
        ways_out = [self.model.new_bool_var("")]
        backing_off = self._crossing(order, sign) * (1 / self.speed) + first.duration
        self._wait(order, backing_off, ways_out)
        for first_way, second_way in product(first.directions, second.directions):
            for lag in self._trailing_lags(order, sign, first_way, second_way):
                trailing = self.model.new_bool_var("")
                self.model.add_bool_and(
                    first.directions[first_way], second.directions[second_way]
                ).only_enforce_if(trailing)
                self._wait(order, lag, [trailing])
                ways_out.append(trailing)
        self.model.add_bool_or(ways_out).only_enforce_if(order.chosen, *when)

    def _trailing_lags(
        self, order: Order, sign: int, first_way: bool, second_way: bool
    ) -> Iterator[Linear]:
        """`clearing_lag` as a least of linear lags, where the first ends short of the second."""
        first, second = order.first, order.second
        own = [end * sign + self.gap for end in first.ends(first_way)]
        other = [end * sign for end in second.ends(second_way)]
        retreats = bool(first.length) and first_way != (sign > 0)
        advances = bool(second.length) and second_way != (sign > 0)
        first_pace = first.duration / first.length if retreats else 0.0
        second_pace = second.duration / second.length if advances else 0.0
        if retreats and advances and first_pace > second_pace:
            # The second gains on the first, so they are closest when one of them ends.
            yield (own[0] - other[1]) * first_pace - second.duration
            yield (own[1] - other[0]) * second_pace + first.duration
        elif retreats:
            yield (own[0] - other[0]) * first_pace
            if advances and first_pace < second_pace:
                yield (own[0] - other[0]) * second_pace
        elif advances:
            yield (own[1] - other[0]) * second_pace + first.duration

    def _wait(self, order: Order, lag: Linear, when: Sequence[LiteralT]) -> None:
        give = self.clock.give if isinstance(order.second, Standstill) else 0
        held = order.second.start + give - order.first.start >= self.clock.at_most(lag)
        self.model.add(held).only_enforce_if(order.chosen, *when)
