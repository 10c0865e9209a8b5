"""When a stockpile is stacked, in the model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar

from bucketwheel.core import Instance, Stockpile

from .clock import GRACE, ModelClock
from .linear import Linear, Term, Ticks


@dataclass(frozen=True)
class StackingTime:
    start: Ticks
    minutes: float
    """For which it draws, from minute 0 on."""
    give: int = 0
    """Unless it may begin at any time, its start is a limit for what it follows."""
    exact: Linear | None = None
    """The start in minutes, if it is on the grid."""
    slot: IntVar | None = None
    """The point of the grid on which it begins, counted from the first after minute 0."""

    @property
    def takes_hold(self) -> Ticks:
        """From when its ground and its share of the feeds are surely its own."""
        return self.start + self.give

    def value(self, clock: ModelClock, values: Sequence[int]) -> float:
        """The minute of a decided start."""
        if self.exact and self.slot is not None:
            return self.exact.constant + self.exact.terms[0].coefficient * values[self.slot.index]
        assert isinstance(self.start, IntVar)
        return values[self.start.index] / clock.rate


def stacking_of(
    model: CpModel, instance: Instance, clock: ModelClock, pile: Stockpile, latest: float
) -> StackingTime | None:
    """Its pass starts at minute `latest` or sooner."""
    if pile.stack_time is None:
        return None
    if (fixed := pile.stack_start) is not None:
        since = max(0.0, fixed)
        return StackingTime(clock.ticks(since), fixed + pile.stack_time - since, clock.give)
    first, last = pile.earliest_stack, max(pile.earliest_stack, latest - pile.stack_time)
    if (step := instance.stack_step) is None:
        ticks = model.new_int_var(clock.ticks(first), clock.ticks(last) + 1, "")
        return StackingTime(ticks, pile.stack_time)
    origin = instance.stack_origin + step * math.ceil((-GRACE - instance.stack_origin) / step)
    lowest, top = (math.ceil((time - GRACE - origin) / step) for time in (first, last))
    slot = model.new_int_var(lowest, top, "")
    if instance.shifts:
        _keep_shifts(model, instance, slot, origin, top)
    exact = Linear(origin, (Term(step, slot, top),))
    ticks = model.new_int_var(-1, clock.ticks(exact.most) + 1, "")
    model.add(ticks >= clock.at_most(exact))
    model.add(-ticks >= clock.at_most(exact * -1))
    return StackingTime(ticks, pile.stack_time, clock.give, exact, slot)


def _keep_shifts(model: CpModel, instance: Instance, slot: IntVar, origin: float, top: int) -> None:
    """The grid has the starts of shifts by both clocks. Each counts only while its clock does."""
    shifts, step = instance.shifts, instance.stack_step
    assert shifts
    assert step
    period = round(shifts.step / step)
    changes = [
        top + 1 if time == math.inf else min(top + 1, math.ceil((time - GRACE - origin) / step))
        for time in (shifts.since, shifts.until)
    ]
    spans = zip(pairwise([-1, *changes, top + 1]), (0.0, shifts.later_by, 0.0), strict=True)
    shift, choices = model.new_int_var(-1, top // period + 1, ""), []
    for (low, high), later_by in spans:
        if low < high:
            choices.append(is_then := model.new_bool_var(""))
            phase = round((shifts.origin + later_by - origin) / step) % period
            model.add(slot == phase + period * shift).only_enforce_if(is_then)
            model.add_linear_constraint(slot, low, high - 1).only_enforce_if(is_then)
    model.add_exactly_one(choices)
