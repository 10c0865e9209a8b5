"""Why there is no schedule: a few rules that cannot all hold, from CP-SAT's assumptions."""

import time
from dataclasses import replace

from ortools.sat.python import cp_model

from bucketwheel.core import Instance
from bucketwheel.toolkit import Access, Crew, figure, listed, ready_times

from .budget import Budget, BudgetedSession
from .clock import ModelClock
from .constraints import Constraints
from .grid import Grid
from .variables import Variables

_SHARE_OF_TIME = 0.5
"""The proof is in hand, and must not be lost for the sake of its wording."""
_MOST_SECONDS = 10.0
_MOST_RULES = 12


def explain(instance: Instance, clock: ModelClock, grid: Grid, budget: Budget) -> str:
    """For an instance whose model on this clock and grid is known to be infeasible."""
    latest = time.monotonic() + min(_MOST_SECONDS, _SHARE_OF_TIME * budget.run.time_left())
    rules = _Conflict(instance, clock, grid, budget, latest).smallest()
    if not rules:
        return "An exhaustive search shows that no schedule keeps all the rules together."
    if instance.position_step and any(pile.start is None for pile in instance.stockpiles):
        return (
            f"With positions in steps of {figure(instance.position_step)} m, "
            f"no schedule keeps all of this: {listed(rules, most=_MOST_RULES)}."
        )
    return f"No schedule keeps all of this: {listed(rules, most=_MOST_RULES)}."


class _Conflict:
    def __init__(
        self, instance: Instance, clock: ModelClock, grid: Grid, budget: Budget, latest: float
    ) -> None:
        self.budget, self.latest = budget, latest
        self.model = cp_model.CpModel()
        self.switches: dict[str, cp_model.IntVar] = {}
        # Nothing but the switched constraints may rely on a rule: not even the variables' domains.
        access = Access(instance)
        variables = Variables(self.model, access, clock, grid)
        windows = [(ready, clock.horizon) for ready in _ready_times(instance)]
        variables.add_all(_unpinned(access), windows)
        Constraints(variables, self._switch).add_all(self._is_late)

    def smallest(self) -> list[str]:
        """Drop one rule after another for as long as the rest still conflict."""
        rules = self._conflict_among(list(self.switches))
        for rule in rules[::-1]:
            if rule in rules and not self._is_late():
                rules = self._conflict_among([other for other in rules if other != rule]) or rules
        return rules

    def _conflict_among(self, rules: list[str]) -> list[str]:
        self.model.clear_assumptions()
        self.model.add_assumptions(self.switches[rule] for rule in rules)
        session = BudgetedSession(self.model, self.budget)
        session.parameters.num_workers = 1  # only then does it narrow the assumptions down
        if session.finish(self._is_late) != cp_model.INFEASIBLE:
            return []
        core = set(session.solver.sufficient_assumptions_for_infeasibility())
        return [rule for rule in rules if self.switches[rule].index in core]

    def _switch(self, rule: str) -> cp_model.IntVar:
        if rule not in self.switches:
            self.switches[rule] = self.model.new_bool_var("")
        return self.switches[rule]

    def _is_late(self) -> bool:
        return time.monotonic() > self.latest or self.budget.is_spent()


def _unpinned(access: Access) -> list[Crew]:
    """The machines that could make each pass if nothing were pinned."""
    instance, machines = access.instance, {each.reclaimer.id: each for each in access.machines}
    piles = tuple(
        replace(
            pile,
            reclaimer=None,
            deliveries=tuple(replace(x, reclaimer=None) for x in pile.deliveries),
        )
        for pile in instance.stockpiles
    )
    vessels = tuple(
        replace(vessel, parcels=tuple(replace(each, reclaimer=None) for each in vessel.parcels))
        for vessel in instance.vessels
    )
    able = Access(replace(instance, stockpiles=piles, vessels=vessels)).able
    return [tuple(machines[each.reclaimer.id] for each in crew) for crew in able]


def _ready_times(instance: Instance) -> list[float]:
    """By operation, without the wait for deliveries."""
    piles = tuple(replace(pile, deliveries=()) for pile in instance.stockpiles)
    by_pile = ready_times(replace(instance, stockpiles=piles))
    ready = [x.ready_time if x.delivery else by_pile[x.pile.id] for x in instance.operations]
    for vessel in instance.vessels:
        cargo = [each.number for each in instance.operations.cargo(vessel)]
        awaited = cargo[:1] if vessel.load_as_ready else cargo
        ready[cargo[0]] = max(vessel.eta, *(ready[number] for number in awaited))
    return ready
