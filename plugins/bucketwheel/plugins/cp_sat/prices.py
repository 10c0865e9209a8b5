"""Prices on the terminal's capacities, as a bound and as a constraint of the model.

A vessel that loads at a costly time uses up the gap at once, long before others queue behind it.
"""

import math
from collections.abc import Callable
from functools import cache
from threading import Thread

import numpy as np
from ortools.sat.python.cp_model import Domain, IntVar

from bucketwheel.core import Instance
from bucketwheel.toolkit import Table
from bucketwheel.toolkit.proving import Pools, Tariff

from .variables import Variables

_LOADING_SECONDS = 0.5
"""Enough to read compiled code from the cache."""
_ROUNDS = ((30, 150), (120, 300))
"""Slots to a pass, and steps."""
_SLOPES = (-32, -16, -8, -4, 4, 8, 12, 16)
_PARTS = 16
"""Slopes are in so many parts of a vessel's weight."""


def are_compiled(*, waits: bool) -> bool:
    """On a fresh install this is the first search that can run, so it does not wait for numba."""
    compiling = _compiling()
    compiling.join(None if waits else _LOADING_SECONDS)
    return not compiling.is_alive()


@cache
def _compiling() -> Thread:
    thread = Thread(target=Tariff.prepare, name="compiling prices")
    thread.start()
    return thread


class Prices:
    def __init__(self, instance: Instance, should_stop: Callable[[], bool]) -> None:
        self.pools = Pools(instance)
        tariff = Tariff(self.pools, self.pools.calls)
        for slots, steps in _ROUNDS:
            any(should_stop() for _ in tariff.improve(slots, steps))
        self.bound = tariff.bound / len(instance.vessels)
        self._base, self._surcharges = tariff.surcharges()

    def limit(self, variables: Variables, ceiling: float) -> None:
        """The vessels' surcharges fit between the bound and the ceiling."""
        model, clock, calls = variables.model, variables.clock, self.pools.calls
        spare = max(0.0, ceiling * len(calls) - self._base) + clock.leeway * len(calls)
        charges = [model.new_int_var(0, clock.ticks(spare) + 1, "") for _ in calls]
        model.add(sum(charges) <= clock.ticks(spare) + 1)
        for call, (times, amounts), charge in zip(calls, self._surcharges, charges, strict=True):
            vessel, weight = call.vessel, self.pools.weight(call)
            timed = variables.sailings.get(vessel.id, variables.cargo(vessel)[-1].start)
            _rule_out(variables, timed, times, amounts > spare)
            for slope in {math.floor(weight * parts) for parts in _SLOPES} - {0}:
                # The worse end of each slot. Past the last, the surcharge keeps up with the slope.
                ends = np.append(times[1:], times[-1]) if slope > 0 else times
                intercept = float((_PARTS * amounts - slope * ends).min())
                if intercept < math.inf:
                    least = clock.ticks(intercept) - _PARTS - abs(slope)
                    model.add(_PARTS * charge >= slope * timed + least)


def _rule_out(variables: Variables, timed: IntVar, times: Table, is_dear: Table) -> None:
    clock, edges = variables.clock, np.flatnonzero(np.diff(is_dear, prepend=True, append=True))
    times = np.append(times, 2 * clock.horizon + times[-1])
    allowed = [
        [clock.ticks(times[first]) - 1, clock.limit(times[end])]
        for first, end in edges.reshape(-1, 2)
    ]
    variables.model.add_linear_expression_in_domain(timed, Domain.from_intervals(allowed))
