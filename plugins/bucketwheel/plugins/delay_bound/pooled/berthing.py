"""Ground alone, where each vessel leaves as soon as its one stockpile is built: a quay.

Each stockpile is then a box of fixed size, in points of the stacking grid and metres. A vessel's
delay is a small whole number, which suits a search by cores: it finds a few vessels of which one
must wait, raises the bound, and so never multiplies one busy spell's choices by another's.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from ortools.sat.python import cp_model

from bucketwheel.core import Finding
from bucketwheel.toolkit.proving import Call, Pools, Session

from ..standing import Standing
from .clock import clock_of
from .model import Model, Slot
from .places import Places, can_place

_MOST_POINTS = 100_000
_ROUNDING = 1e-9
_SHORT = 0.1
"""Of a step of the grid. Longer passes would queue for machines, which are left out here."""


def takes(pools: Pools) -> bool:
    instance, step = pools.instance, pools.instance.stack_step
    if not step or not can_place(instance):
        return False
    is_brief = clock_of(pools).horizon < _MOST_POINTS * step
    return is_brief and all(_is_a_box(pools, call, step) for call in pools.calls)


def _is_a_box(pools: Pools, call: Call, step: float) -> bool:
    """Whether it can sail when its one stockpile is built, from a point of the grid, and passed."""
    instance, pile = pools.instance, call.loads[0].pile
    if len(call.loads) > 1 or pile.stack_start is not None or call.work > _SHORT * step:
        return False
    start, minutes = pools.earliest.stack_starts[pile.id], pile.stack_time or 0.0
    is_on_a_point = abs(math.remainder(start - instance.stack_origin, step)) < _ROUNDING
    is_awaited = call.sails < start + minutes + call.work + _ROUNDING
    return is_on_a_point and is_awaited and minutes > _SHORT * step


class Boxes(Model):
    """Its clock ticks once for each point of the grid."""

    def __init__(self, pools: Pools, ceiling: float) -> None:
        clock = replace(clock_of(pools), rate=1 / (pools.instance.stack_step or 1), step=1)
        super().__init__(pools, clock, pools.calls, ceiling)

    def _vessel(self, call: Call, spare: float) -> cp_model.IntVar:
        """Each point by which its stacking is put off delays it by a whole step."""
        cp, clock, pools, (load,) = self.cp, self.clock, self.pools, call.loads
        pile, weight, minutes = load.pile, pools.weight(call), load.pile.stack_time or 0.0
        first = clock.point(pools.earliest.stack_starts[pile.id])
        most = clock.ticks(min(clock.horizon, max(0.0, spare) / weight if weight else math.inf)) + 1
        lateness, point = cp.new_int_var(0, most, ""), cp.new_int_var(first, first + most, "")
        cp.add(point == first + lateness)
        held = cp.new_fixed_size_interval_var(point, clock.points(minutes + load.duration), "")
        for ground, amount in pools.holds(load):
            self._uses[ground].append((held, amount))
        for feed, amount in pools.draws(pile, pile.stack_rate):
            draws = cp.new_fixed_size_interval_var(point, clock.points(minutes), "")
            self._uses[feed].append((draws, amount))
        self.slots.append(Slot(load, None, point, held))
        return lateness


def findings(pools: Pools, standing: Standing) -> Iterator[Finding]:
    """First the ground as one length, whose optimum is often the real one, and then the places."""
    least = 0
    for has_places in (False, True):
        model = Boxes(pools, ceiling := standing.ceiling)
        places = Places(model) if has_places else None
        model.cp.add(model.objective >= least)
        session = Session(model.cp, standing.run)
        session.parameters.optimize_with_core = True
        session.parameters.linearization_level = 0
        for _ in session.watch(standing.is_over):
            if session.bound > 0 and (not places or standing.is_on_grid()):
                yield from standing.prove(min(ceiling, model.cost(session.bound)))
        if places and session.status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            yield from standing.offer(*places.plan(list(session.solver.response_proto.solution)))
        if session.status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            return
        bound = model.cost(session.bound) if session.status == cp_model.OPTIMAL else ceiling
        if not places or standing.is_on_grid():
            yield from standing.prove(min(ceiling, bound))
        if session.status == cp_model.INFEASIBLE or standing.is_over():
            return
        least = round(session.bound)
