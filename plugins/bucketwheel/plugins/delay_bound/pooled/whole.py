"""All the vessels at once, in stages that each add to the model and start from the last one's plan.

First come those that have any weight, then all, and then, where that is of use, the places.
"""

from collections.abc import Iterator

from bucketwheel.core import Finding
from bucketwheel.toolkit.proving import Pools

from ..standing import Standing
from .clock import clock_of
from .model import Model
from .parts import Parts
from .places import Places, can_place
from .solving import solve

_MOST_PASSES = 100
_WEIGHTED, _ALL, _PLACED, _DONE = range(4)


class Whole:
    def __init__(self, pools: Pools, standing: Standing, parts: Parts) -> None:
        self._parts = parts
        self.pools, self.standing, self.clock = pools, standing, clock_of(pools)
        self._stage = _ALL if all(call.vessel.weight for call in pools.calls) else _WEIGHTED
        if sum(len(call.loads) for call in pools.calls) > _MOST_PASSES:
            self._stage = _DONE
        self.has_bound = False
        """It has solved the pooled terminal, which neither prices nor parts of it can better."""
        self._solved: tuple[Model, list[int]] | None = None
        self._turn = 0

    @property
    def is_finished(self) -> bool:
        return self._stage == _DONE

    def round(self, seconds: float) -> Iterator[Finding]:
        """As many stages as are solved in so many seconds each."""
        while not (self.is_finished or self.standing.is_over()):
            stage, self._turn = self._stage, self._turn + 1
            if self._solved:  # the same delays can often be had, and are far quicker to look for
                yield from self._attempt(seconds, keeps_delays=True)
            if self._stage == stage and not self.standing.is_over():
                yield from self._attempt(seconds, keeps_delays=False)
            if self._stage == stage:
                return

    def _attempt(self, seconds: float, *, keeps_delays: bool) -> Iterator[Finding]:
        ceiling = self.standing.ceiling
        calls = [call for call in self.pools.calls if call.vessel.weight or self._stage > _WEIGHTED]
        model = Model(self.pools, self.clock, calls, ceiling)
        places = Places(model) if self._stage == _PLACED else None
        if self._solved:
            _start_from(model, *self._solved, keeps_delays=keeps_delays)
        elif self._stage == _ALL and not can_place(self.pools.instance):
            # Only in the last stage: a later one takes this one's own optimum as its floor.
            model.add_parts(*self._parts.around_cuts(0, len(calls)))
        result = solve(model, self.standing, seconds, self._turn)
        if places and result.values:
            yield from self.standing.offer(*places.plan(result.values))
        if not keeps_delays and (not places or self.standing.is_on_grid()):
            yield from self.standing.prove(min(result.bound, ceiling))
        if result.is_solved and result.values:
            self._solved, self.has_bound = (model, result.values), self._stage > _WEIGHTED
            is_last = self._stage == _ALL and not can_place(self.pools.instance)
            self._stage = _DONE if is_last else self._stage + 1
        elif result.is_solved and not keeps_delays:
            self._stage, self.has_bound = _DONE, True


def _start_from(model: Model, solved: Model, values: list[int], *, keeps_delays: bool) -> None:
    """The solved model has the same weighted vessels and fewer rules, so its optimum is a floor."""
    slots = {slot.load.operation: slot for slot in model.slots}
    for old in solved.slots:
        new = slots[old.load.operation]
        for hinted, known in ((new.start, old.start), (new.stack_point, old.stack_point)):
            if hinted is not None and known is not None:
                model.cp.add_hint(hinted, values[known.index])
    late = [(w, values[x.index]) for w, x in zip(solved.weights, solved.lateness, strict=True) if w]
    model.cp.add(model.objective >= sum(weight * ticks for weight, ticks in late))
    if keeps_delays:
        weighted = (x for w, x in zip(model.weights, model.lateness, strict=True) if w)
        for lateness, (_, ticks) in zip(weighted, late, strict=True):
            model.cp.add(lateness == ticks)
