"""All the vessels at once: first pooled and then, where that is of use, with places."""

import math
from collections.abc import Generator, Iterator

from bucketwheel.core import Finding

from ..pools import Pools
from ..standing import Standing
from .clock import clock_of
from .model import Model
from .places import Places, can_place
from .solving import Result, solve

_MOST_STOCKPILES = 100


class Whole:
    def __init__(self, pools: Pools, standing: Standing) -> None:
        self.pools, self.standing, self.clock = pools, standing, clock_of(pools)
        self.is_finished = len(pools.instance.stockpiles) > _MOST_STOCKPILES
        self._pooled: tuple[Model, list[int]] | None = None
        """The optimum without places."""
        self.has_bound = False
        """It has solved the pooled terminal, which no parts of it can better."""
        self._turn, self._ceiling = 0, math.inf

    def round(self, seconds: float) -> Iterator[Finding]:
        self._turn += 1
        if self._pooled is None:
            model = self._model()
            result = yield from self._prove(model, seconds)
            self.has_bound = result.is_solved
            if result.is_solved and result.values and can_place(self.pools.instance):
                self._pooled = model, result.values
            else:
                self.is_finished = result.is_solved
        if self._pooled and not self.standing.is_over():
            yield from self._place(*self._pooled, seconds)

    def _place(self, pooled: Model, values: list[int], seconds: float) -> Iterator[Finding]:
        """The same delays may be had with places. If they are not found, search all that is left."""
        for keeps_delays in (True, False):
            model = self._model()
            places = Places(model)
            for old, new in zip(pooled.slots, model.slots, strict=True):
                model.cp.add_hint(new.start, values[old.start.index])
                if old.stack_point is not None and new.stack_point is not None:
                    model.cp.add_hint(new.stack_point, values[old.stack_point.index])
            if keeps_delays:
                for old_delay, delay, weight in zip(
                    pooled.lateness, model.lateness, model.weights, strict=True
                ):
                    if weight:
                        model.cp.add(delay == values[old_delay.index])
                result = solve(model, self.standing, seconds, self._turn)
            else:
                model.cp.add(
                    model.objective
                    >= round(
                        sum(
                            w * values[x.index]
                            for w, x in zip(pooled.weights, pooled.lateness, strict=True)
                        )
                    )
                )
                result = yield from self._prove(model, seconds)
                self.is_finished = result.is_solved
            if result.values:
                yield from self.standing.offer(*places.plan(result.values))
            if self.standing.is_over():
                return

    def _model(self) -> Model:
        self._ceiling = self.standing.ceiling
        return Model(self.pools, self.clock, self.pools.calls, self._ceiling)

    def _prove(self, model: Model, seconds: float) -> Generator[Finding, None, Result]:
        result = solve(model, self.standing, seconds, self._turn)
        if min(result.bound, self._ceiling) < math.inf:
            yield from self.standing.prove(min(result.bound, self._ceiling))
        return result
