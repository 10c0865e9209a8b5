"""All that a replanning is given, on the new plan's clock."""

import math
from copy import deepcopy
from itertools import pairwise

from bucketwheel.core import Instance, Reclaimer
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec import decode_instance, decode_schedule
from bucketwheel.server.codec.faults import LONGEST_PLAN, Faults
from bucketwheel.server.limits import Limits
from bucketwheel.server.replanning.clocks import SAME, clocks_of, refusal, shifted
from bucketwheel.server.replanning.memory import Memory
from bucketwheel.server.replanning.old_plan import OldPlan, past_last_instants
from bucketwheel.server.replanning.pieces import in_pieces
from bucketwheel.server.replanning.yard_model import model_of
from bucketwheel.v1 import instance_pb2 as pb
from bucketwheel.v1.replanning_pb2 import Concession, History
from bucketwheel.v1.solver_service_pb2 import ReplanRequest

_ANOTHER_YARD = "a plan that was replanned without its history goes with its remainder"


class Situation:
    def __init__(self, request: ReplanRequest, limits: Limits) -> None:
        """Raises `InvalidInput` or `LimitExceeded`."""
        self.warnings: list[str] = []
        self.concessions: list[Concession] = []
        """Those that need no search."""
        request = self._in_its_own_pieces(_vetted(request, limits))
        yard, schedule = request.instance, request.plan.schedule
        self.model: Instance = model_of(yard, request.plan, limits)
        """For defaults and durations. Its times are still the yard's."""
        clocks = clocks_of(request, self.model)
        minute = past_last_instants(schedule, -clocks.plan_start)
        self.clocks = clocks = clocks.later_by(minute + clocks.plan_start)
        self.warnings += filter(None, [clocks.assumption])
        _refuse_another_yards_plan(request, self.model)
        if yard.preemptive:
            yard, schedule = in_pieces(yard, schedule, minute)
            self.model = decode_instance(yard, limits)
        self.yard = shifted(_with_rails(yard, self.model), clocks.yard_start)
        """The news is written into it."""
        self.due = {each.id: each.eta + each.loaded_time for each in self.yard.vessels}
        """When each vessel's delay began to run, before the news."""
        dedicated = {pile.id for pile in yard.stockpiles if pile.dedicated}
        self.plan = OldPlan(schedule, clocks.plan_start, dedicated)
        self.earlier = request.plan.replanning.instance
        """The old plan's remainder, on its own clock. Empty if Solve made that plan."""
        self.history: History = shifted(request.plan.replanning.history, clocks.plan_start)
        self.memory = Memory(() if clocks.yard_is_remainder else self.history.notes)
        self.machines = {each.id: each for rail in self.yard.rails for each in rail.reclaimers}

    def floor(self, time: float) -> float:
        """A time that was left blank binds nothing, wherever the yard's start has been moved."""
        return -math.inf if time == self.clocks.yard_start else time

    def at(self, time: float) -> str:
        """For a refusal, whose reader knows only the yard's clock."""
        return f"minute {figure(round(time - self.clocks.yard_start, 4))}"

    def _in_its_own_pieces(self, request: ReplanRequest) -> ReplanRequest:
        if request.instance.preemptive and request.plan.HasField("replanning"):
            request = deepcopy(request)
            request.instance.CopyFrom(request.plan.replanning.instance)
            self.warnings.append(
                "The yard is preemptive, so its pieces were taken from the old plan, and edits of "
                "the yard were not read."
            )
        return request


def _vetted(request: ReplanRequest, limits: Limits) -> ReplanRequest:
    faults = Faults("")
    if not request.plan.HasField("schedule"):
        faults.add("plan.schedule", "no schedule is given; use the latest plan that has one")
    faults.refuse_unknown_fields(history := request.plan.replanning.history, "plan.replanning")
    faults.raise_any()
    plan = decode_schedule(request.plan.schedule, limits, "plan.schedule")
    limits.enforce("moves", len(history.work) + len(history.notes), "plan.replanning.history")
    figures = [each for route in plan.routes for move in route.moves for each in move[:4]]
    figures += [place.start for place in plan.placements] + [time for _, time in plan.stackings]
    figures += [each for loading in plan.loadings for each in loading[1:]]
    figures += [sailing.sail_time or 0.0 for sailing in plan.sailings]
    for part in (*history.work, *history.departures, *history.notes):
        figures += [value for _, value in part.ListFields() if isinstance(value, float)]
    if not all(abs(each) <= LONGEST_PLAN for each in figures):
        raise refusal("plan", f"has a figure that is not a number or is beyond {LONGEST_PLAN:g}")
    for route in plan.routes:
        ends = [time for move in route.moves for time in move[:2]]
        if any(later < earlier - SAME for earlier, later in pairwise(ends)):
            raise refusal("plan", f"the moves of {quoted(route.reclaimer)} go back in time")
    return request


def _refuse_another_yards_plan(request: ReplanRequest, model: Instance) -> None:
    """Its past would silently be taken as done, or be done again."""
    plan = request.plan
    moves = [move for route in plan.schedule.routes for move in route.moves if move.stockpile]
    names = {move.stockpile for move in moves}
    has_clock = plan.HasField("plan_start") or plan.HasField("replanning")
    machines = {route.reclaimer for route in plan.schedule.routes}
    if machines.isdisjoint(model.reclaimer_by_id):
        raise refusal("plan", "is for another yard: they share no machine")
    if names and names.isdisjoint(model.stockpile_by_id) and not plan.HasField("replanning"):
        raise refusal("plan", "is for another yard: they share no stockpile")
    for route in () if has_clock else plan.schedule.routes:
        machine = model.reclaimer_by_id.get(route.reclaimer)
        if machine and route.moves and abs(route.moves[0].start_position - machine.position) > SAME:
            fault = (
                f"does not fit this yard: it has {quoted(machine.id)} start at "
                f"{figure(route.moves[0].start_position)} m, not at {figure(machine.position)} m"
            )
            raise refusal("plan", f"{fault}; {_ANOTHER_YARD}")


def _with_rails(yard: pb.Instance, model: Instance) -> pb.Instance:
    """With the default rail, pads and machines spelt out, and every home."""
    yard = deepcopy(yard)
    for rail, known in zip(yard.rails or [yard.rails.add()], model.rails, strict=True):
        rail.pads[:] = known.pads
        if not rail.reclaimers:
            rail.reclaimers.extend(pb.Reclaimer(id=each.id) for each in known.reclaimers)
        for machine, own in zip(rail.reclaimers, known.reclaimers, strict=True):
            _fill_in(machine, own)
    return yard


def _fill_in(machine: pb.Reclaimer, known: Reclaimer) -> None:
    machine.home = known.home
    for stop in machine.downtimes:
        if stop.start_time < 0 < stop.end_time:
            stop.position = known.position
