"""Shares the time between the methods: most goes to the one that last raised the bound most."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bucketwheel.core import Bound, Finding, Infeasible, Instance, Run
from bucketwheel.toolkit import find_obstacle
from bucketwheel.toolkit.proving import Pools, Tariff

from .bottleneck import bottleneck
from .orders.strategy import Orders, takes
from .pooled import berthing
from .pooled.parts import Parts
from .pooled.whole import Whole
from .standing import Standing

_FIRST_SECONDS = 0.25
_FIRST_SLOTS, _FINEST_SLOTS = 30, 600
"""To a pass."""
_MUCH, _NAMING_STEPS = 1.1, 30
_LITTLE = 0.015
"""Of the bound: a round of prices that gains less has levelled off."""


@dataclass
class Method:
    round: Callable[[float], Iterator[Finding]]
    is_finished: Callable[[], bool]
    seconds: float = _FIRST_SECONDS
    """For its next round."""
    spent: float = 0.0
    share: float = 1.0


class Pricing:
    def __init__(self, pools: Pools, standing: Standing) -> None:
        self.tariff, self.standing = Tariff(pools, pools.calls), standing
        self.slots, self.steps, self.is_finished = _FIRST_SLOTS, 150, False
        self.has_levelled_off = False
        # With trains, a step of the prices costs many times as much.
        self._refinement = 2 if _has_trains(pools.instance) else 4

    def round(self, _seconds: float = 0.0) -> Iterator[Finding]:
        before, told = self.tariff.bound, time.monotonic()
        for _ in self.tariff.improve(self.slots, self.steps):
            if self.standing.is_over():
                break
            if time.monotonic() > told + 0.2:
                told = time.monotonic()
                yield from self.standing.prove(self.tariff.bound)
        yield from self._conclude(before)
        self.has_levelled_off = self.slots > _FIRST_SLOTS and self.tariff.bound <= before * (
            1 + _LITTLE
        )
        is_finest = self.slots == _FINEST_SLOTS
        self.is_finished = is_finest and self.tariff.bound <= before * (1 + 1e-4)
        self.slots, self.steps = min(_FINEST_SLOTS, self._refinement * self.slots), 3 * self.steps

    def _conclude(self, before: float) -> Iterator[Finding]:
        """A name comes with the bound, since that may end the call. It takes a few more steps, so
        it is looked for again only when the bound has risen by much."""
        tariff, standing = self.tariff, self.standing
        is_new = tariff.bound > _MUCH * before and not standing.run.should_stop()
        if is_new and (name := bottleneck(tariff, _NAMING_STEPS)):
            yield Bound(tariff.bound / standing.vessels, bottleneck=name)
        yield from standing.prove(tariff.bound)


def findings(instance: Instance, run: Run) -> Iterator[Finding]:
    if not run.best and (obstacle := find_obstacle(instance)):
        yield Infeasible(obstacle)
        return
    standing, pools = Standing(instance, run), Pools(instance)
    pricing = Pricing(pools, standing)
    yield from pricing.round()
    if berthing.takes(pools) and not standing.is_over():
        yield from pricing.round()
        yield from berthing.findings(pools, standing)
    methods = list(_methods(pools, standing, pricing))
    while not standing.is_over() and (methods := [m for m in methods if not m.is_finished()]):
        method = min(methods, key=lambda each: each.spent / each.share)
        began, before = time.monotonic(), standing.bound
        yield from method.round(method.seconds)
        method.spent += time.monotonic() - began
        method.seconds *= 2
        # A proof comes all at once, so a method that has shown nothing yet keeps a share.
        method.share = 1.0 if standing.bound > before * 1.001 else max(0.25, method.share * 0.7)


def _has_trains(instance: Instance) -> bool:
    return any(pile.deliveries for pile in instance.stockpiles)


def _methods(pools: Pools, standing: Standing, pricing: Pricing) -> Iterator[Method]:
    instance, piles = pools.instance, pools.instance.stockpiles
    if _has_trains(instance) and not any(pile.stack_time for pile in piles):
        # Only prices see trains. Once they gain little, the core is worth more to other solvers.
        yield Method(pricing.round, lambda: pricing.has_levelled_off)
        return
    parts = Parts(pools, standing)
    whole = Whole(pools, standing, parts)
    is_beyond_orders = pools.ground or pools.shiploaders or pools.channel or instance.quay
    if takes(pools):
        orders = Orders(pools, standing, pricing.tariff)
        yield Method(lambda _: orders.round(), lambda: orders.is_finished)
    if not takes(pools) or is_beyond_orders or len(piles) > 150:
        yield Method(pricing.round, lambda: pricing.is_finished or whole.has_bound)
    if not takes(pools) or is_beyond_orders:
        yield Method(parts.round, lambda: parts.is_finished or whole.has_bound, 2 * _FIRST_SECONDS)
        yield Method(whole.round, lambda: whole.is_finished, 6 * _FIRST_SECONDS)
