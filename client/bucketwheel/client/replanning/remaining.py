"""What is left of a plan that was followed to the letter, worked out with no server.

The rules of replanning are the server's. This and the modules that it uses serve only programs that
put in the news and solve for themselves, and take no rule that they do not take today.
"""

import math

from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.replanning.remainder import Remainder
from bucketwheel.client.replanning.scope import refuse_port_rules
from bucketwheel.client.requests import InstanceLike, ScheduleLike, as_message
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule


def remaining_instance(instance: InstanceLike, schedule: ScheduleLike, minute: float) -> Instance:
    """The work that a feasible schedule has not done by `minute`, with machines where they stand.

    A stockpile under way shrinks to what is left, and is pinned to its machine; unlike in `replan`,
    its pass may be put off. A vessel under way keeps its berth, its running pause and, by a later
    `eta`, the delay that it has so far.
    """
    old = as_message(instance, Instance, "instance")
    remainder = _remainder(old, schedule, minute)
    new = remainder.instance
    # A rule that changes nothing is left out, as it would only shut out solvers that lack it.
    reuses_ground = new.closures or any(pile.HasField("stack_time") for pile in new.stockpiles)
    for pile in new.stockpiles:
        for work in remainder.cut.work[pile.id]:
            if work.under_way:
                pile.reclaimer = work.reclaimer
        if not reuses_ground:
            pile.ClearField("footprint")
    loaded_before = {vessel.id: vessel.loaded_time for vessel in old.vessels}
    for vessel in new.vessels:
        if not loaded_before[vessel.id]:
            vessel.eta, vessel.loaded_time = vessel.eta + vessel.loaded_time, 0.0
    return new


def remaining_schedule(instance: InstanceLike, schedule: ScheduleLike, minute: float) -> Schedule:
    """The rest of the schedule: feasible for `remaining_instance`, and so its warm start."""
    return _remainder(as_message(instance, Instance, "instance"), schedule, minute).schedule


def _remainder(instance: Instance, schedule: ScheduleLike, minute: float) -> Remainder:
    refuse_port_rules(instance)
    plan = as_message(schedule, Schedule, "schedule")
    if not 0 <= minute < math.inf:
        raise InvalidInputError.at("minute", f"must be finite and at least 0, but is {minute}")
    _require_complete(instance, plan)
    return Remainder(instance, plan, minute)


def _require_complete(instance: Instance, plan: Schedule) -> None:
    """A schedule for another yard would silently lose work."""
    machines = {machine.id for machine in reclaimers_of(instance)}
    reclaimed = {move.stockpile for route in plan.routes for move in route.moves} - {""}
    unplaced = {pile.id for pile in instance.stockpiles if not pile.HasField("start")}
    strays = (
        machines ^ {route.reclaimer for route in plan.routes}
        or reclaimed ^ {pile.id for pile in instance.stockpiles}
        or unplaced - {place.stockpile for place in plan.placements}
    )
    if strays:
        fault = f"is not a whole schedule of this instance: they disagree on {min(strays)!r}"
        raise InvalidInputError.at("schedule", fault)
