"""What a user might write instead for vessel delay: plain CP-SAT, in whole minutes.

`solve_assembly` is the usual model of cargo assembly on one pad without travel, after Belov,
Boland, Savelsbergh and Stuckey. `solve_in_windows` is their method for the whole cycle: a few
vessels at a time, around those that are settled. Its passes all run rightward and never trail one
another, which spares it the geometry.
"""

import math
import time
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, IntVar

from bucketwheel.core import Instance, Pass, Placement, Stacking, Stockpile, Vessel

WINDOW = 3


class Outcome(NamedTuple):
    objective: float
    bound: float
    seconds: float
    passes: Sequence[Pass] = ()
    stackings: Sequence[Stacking] = ()


class _Pile:
    """A stockpile's variables, or with `values` its settled choices."""

    def __init__(
        self,
        model: CpModel,
        instance: Instance,
        pile: Stockpile,
        horizon: int,
        values: Sequence[int] | None,
    ) -> None:
        self.pile, self.step = pile, int(instance.stack_step or 1)
        self.grid, self.duration = int(instance.grid_step), math.ceil(pile.duration)
        pads = sum(len(rail.pads) for rail in instance.rails)
        ranges = [
            (math.ceil(pile.earliest_stack / self.step), horizon // self.step),
            (0, horizon),
            (0, int(instance.pad_length - pile.length) // self.grid),
            (0, pads - 1),
            (0, len(instance.reclaimers) - 1),
        ]
        ranges = [(value, value) for value in values] if values else ranges
        self.variables = [model.new_int_var(low, high, "") for low, high in ranges]
        self.slot, self.start, self.cell, self.pad, self.machine = self.variables
        self.stack, self.low = self.step * self.slot, self.grid * self.cell
        self.end, self.high = self.start + self.duration, self.low + int(pile.length)
        self.is_settled = values is not None


def solve_assembly(instance: Instance, seconds: float, workers: int) -> Outcome:
    began, model, horizon = time.monotonic(), CpModel(), _horizon(instance.vessels)
    piles = {pile.id: _Pile(model, instance, pile, horizon, None) for pile in instance.stockpiles}
    held = []
    for each in piles.values():
        days, until = (model.new_int_var(0, horizon // each.step + 1, "") for _ in range(2))
        model.add(each.step * until >= each.end)
        held.append(model.new_interval_var(each.slot, days, until, ""))
    lengths = [int(pile.length) for pile in instance.stockpiles]
    places = [
        model.new_fixed_size_interval_var(x.low, int(x.pile.length), "") for x in piles.values()
    ]
    model.add_no_overlap_2d(held, places)
    model.add_cumulative(held, lengths, int(instance.pad_length))
    passes = [model.new_fixed_size_interval_var(x.start, x.duration, "") for x in piles.values()]
    model.add_cumulative(passes, [1] * len(passes), len(instance.reclaimers))
    _feed(model, list(piles.values()), instance.inbound_rate_tph, None)
    model.minimize(sum(int(v.weight) * _load(model, v, piles) for v in instance.vessels))
    solver, is_found = _solve(model, seconds, workers)
    total = sum(vessel.weight for vessel in instance.vessels)
    objective = solver.objective_value / total if is_found else math.inf
    return Outcome(
        objective, max(0.0, solver.best_objective_bound / total), time.monotonic() - began
    )


def solve_in_windows(instance: Instance, seconds: float, workers: int) -> Outcome:
    """Settles each window in turn, and then frees one after another until the time is up."""
    began, vessels = time.monotonic(), sorted(instance.vessels, key=lambda vessel: vessel.eta)
    settled: dict[str, Sequence[int]] = {}
    firsts = list(range(0, len(vessels), WINDOW))
    each, turn = max(0.1, seconds / len(firsts) / 2), 0
    while turn < len(firsts) or time.monotonic() < began + seconds:
        first = (firsts[turn % len(firsts)] + turn // len(firsts)) % len(vessels)
        limit = each
        while not _settle(
            instance, vessels[first : first + WINDOW], settled, limit, workers
        ) and turn < len(firsts):
            limit *= 2  # it has no plan at all without this window
        turn += 1
    return _outcome(instance, settled, time.monotonic() - began)


def _settle(
    instance: Instance,
    free: Sequence[Vessel],
    settled: dict[str, Sequence[int]],
    seconds: float,
    workers: int,
) -> bool:
    model, horizon = CpModel(), _horizon(instance.vessels)
    names = {name for vessel in free for name in vessel.stockpiles}
    since = min(instance.stockpile_by_id[name].earliest_stack for name in names)
    near = [
        v
        for v in instance.vessels
        if v in free or settled.get(v.stockpiles[-1], (0, -math.inf))[1] > since - 3000
    ]
    piles = {
        name: _Pile(
            model,
            instance,
            instance.stockpile_by_id[name],
            horizon,
            None if name in names else settled[name],
        )
        for vessel in near
        for name in vessel.stockpiles
    }
    for name in names & settled.keys():
        for variable, value in zip(piles[name].variables, settled[name], strict=True):
            model.add_hint(variable, value)
    delays = {vessel.id: _load(model, vessel, piles) for vessel in near}
    model.minimize(total := sum(delays[vessel.id] for vessel in free))
    if names <= settled.keys():
        model.add(total <= sum(_delay(instance, vessel, settled) for vessel in free))
    _terminal(model, instance, near, piles)
    solver, is_found = _solve(model, seconds, workers)
    if is_found:
        settled.update((name, [solver.value(x) for x in piles[name].variables]) for name in names)
    return is_found


def _terminal(
    model: CpModel, instance: Instance, vessels: Sequence[Vessel], piles: dict[str, _Pile]
) -> None:
    pads = [pad for rail in instance.rails for pad in rail.pads]
    stays = []
    for vessel in vessels:
        leaves = piles[vessel.stockpiles[-1]].end + int(instance.berth_turnaround)
        stay = model.new_int_var(0, 10**6, "")
        stays.append(model.new_interval_var(piles[vessel.stockpiles[0]].start, stay, leaves, ""))
    model.add_cumulative(stays, [1] * len(stays), instance.berths or len(stays))
    _feed(model, list(piles.values()), instance.inbound_rate_tph, None)
    for stream in instance.stacker_streams:
        _feed(
            model, list(piles.values()), stream.rate_tph, [pads.index(pad) for pad in stream.pads]
        )
    for one in (each for each in piles.values() if not each.is_settled):
        _own_rules(model, instance, one, pads)
    for one, other in combinations(piles.values(), 2):
        if not (one.is_settled and other.is_settled):
            _pair(model, instance, one, other)


def _own_rules(model: CpModel, instance: Instance, one: _Pile, pads: list[str]) -> None:
    machines = [machine.id for machine in instance.reclaimers]
    beside = [
        (pads.index(pad), machines.index(m.id))
        for r in instance.rails
        for pad, m in product(r.pads, r.reclaimers)
    ]
    model.add_allowed_assignments([one.pad, one.machine], beside)
    for closure in instance.closures:
        low, high = int(closure.start), int(closure.start + closure.length)
        _any(model, one.pad != pads.index(closure.pad), one.high <= low, one.low >= high)
    way = math.ceil(instance.pad_length / instance.travel_speed)
    model.add(one.start >= way)
    for number, machine in enumerate(instance.reclaimers):
        for stop in machine.downtimes:
            _any(
                model,
                one.machine != number,
                one.end + way <= int(stop.start_time),
                one.start >= int(stop.end_time) + way,
            )


def _pair(model: CpModel, instance: Instance, one: _Pile, other: _Pile) -> None:
    """Every rail has two machines, numbered from the left, and every pass runs rightward."""
    spacing, gap, speed = map(
        int, (instance.stockpile_spacing, instance.safety_gap, instance.travel_speed)
    )
    _any(
        model,
        one.pad != other.pad,
        one.high + spacing <= other.low,
        other.high + spacing <= one.low,
        one.end <= other.stack,
        other.end <= one.stack,
    )
    orders = []
    for first, second in ((one, other), (other, one)):
        orders.append(after := model.new_bool_var(""))
        for metres in (first.high - second.low, second.low - first.high):
            model.add(speed * (second.start - first.end) >= metres + gap).only_enforce_if(after)
    for left in range(0, len(instance.reclaimers), 2):
        for mine, theirs in product((left, left + 1), repeat=2):
            apart = [one.high + gap <= other.low] * (mine < theirs) + [
                other.high + gap <= one.low
            ] * (mine > theirs)
            _any(model, one.machine != mine, other.machine != theirs, *apart, given=orders)


def _any(
    model: CpModel,
    *conditions: cp_model.BoundedLinearExpression | bool,
    given: Sequence[IntVar] = (),
) -> None:
    literals = [model.new_bool_var("") for _ in conditions]
    for literal, condition in zip(literals, conditions, strict=True):
        model.add(condition).only_enforce_if(literal)
    model.add_bool_or([*literals, *given])


def _feed(
    model: CpModel, piles: Sequence[_Pile], rate: float | None, pads: list[int] | None
) -> None:
    intervals = []
    for each in piles:
        is_fed = model.new_bool_var("")
        for pad in pads or ():
            model.add(each.pad != pad).only_enforce_if(~is_fed)
        steps = math.ceil((each.pile.stack_time or 0) / each.step)
        intervals.append(
            model.new_optional_fixed_size_interval_var(
                each.slot, steps, is_fed if pads else True, ""
            )
        )
    model.add_cumulative(
        intervals, [math.ceil(x.pile.stack_rate - 1e-6) for x in piles], int(rate or 10**9)
    )


def _load(model: CpModel, vessel: Vessel, piles: dict[str, _Pile]) -> cp_model.LinearExpr:
    """Returns its delay."""
    cargo = [piles[name] for name in vessel.stockpiles]
    model.add(cargo[0].start >= math.ceil(vessel.eta))
    for each in cargo:
        ready = each.stack + math.ceil(each.pile.stack_time or 0)
        model.add((each if vessel.load_as_ready else cargo[0]).start >= ready)
    for first, second in pairwise(cargo):
        model.add_linear_constraint(second.start - first.end, 0, int(vessel.max_pause or 10**6))
    if vessel.deadline is not None:
        model.add(cargo[-1].end <= int(vessel.deadline))
    return cargo[-1].end - math.ceil(vessel.eta) - sum(each.duration for each in cargo)


def _delay(instance: Instance, vessel: Vessel, settled: dict[str, Sequence[int]]) -> int:
    before = sum(
        math.ceil(instance.stockpile_by_id[name].duration) for name in vessel.stockpiles[:-1]
    )
    return settled[vessel.stockpiles[-1]][1] - before - math.ceil(vessel.eta)


def _horizon(vessels: Sequence[Vessel]) -> int:
    return int(max(vessel.deadline or vessel.eta + 40_000 for vessel in vessels))


def _solve(model: CpModel, seconds: float, workers: int) -> tuple[cp_model.CpSolver, bool]:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    return solver, solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)


def _outcome(instance: Instance, settled: dict[str, Sequence[int]], seconds: float) -> Outcome:
    pads, passes, stackings = [pad for rail in instance.rails for pad in rail.pads], [], []
    for pile in instance.stockpiles:
        slot, start, cell, pad, machine = settled[pile.id]
        place = Placement(pile.id, pads[pad], cell * instance.grid_step)
        passes.append(Pass.over(pile, instance.reclaimers[machine], start, placement=place))
        stackings.append(Stacking(pile.id, slot * (instance.stack_step or 1)))
    delay = sum(_delay(instance, vessel, settled) for vessel in instance.vessels)
    return Outcome(delay / len(instance.vessels), 0.0, seconds, passes, stackings)
