"""How the clocks of the yard, the old plan and the new plan stand to each other."""

import math
from copy import deepcopy
from functools import cache
from typing import Any, NamedTuple, TypeVar

from google.protobuf.message import Message
from google.protobuf.timestamp_pb2 import Timestamp

from bucketwheel.core import Instance
from bucketwheel.core.wording import figure
from bucketwheel.server.codec.faults import MOMENT
from bucketwheel.server.errors import Fault, InvalidInput
from bucketwheel.v1 import instance_pb2 as pb
from bucketwheel.v1.replanning_pb2 import Replanning, Work
from bucketwheel.v1.solver_service_pb2 import ReplanRequest, SolveResponse

SAME = 1e-3
"""Minutes or metres by which a spreadsheet may have rounded a figure."""

_MOMENTS = {
    *("start_time", "end_time", "ready_time", "earliest_stack", "stack_start", "stack_origin"),
    *("eta", "deadline", "resume_by", "free_at", "berths_free_at", "other_sailings"),
    *("arrival_time", "sail_time", "as_of", "time", "yard_time"),
}
_OWN_CLOCK = (
    "The old plan does not say when it starts, so it was taken to start when the yard does. If "
    "the yard's plan start has been moved since, move it back."
)

AnyMessage = TypeVar("AnyMessage", bound=Message)


class Clocks(NamedTuple):
    plan_start: float
    """The old plan's minute 0."""
    yard_start: float
    yard_is_remainder: bool
    """The yard is the old plan's own remainder, so it leaves out what was done before."""
    assumption: str = ""

    def later_by(self, minutes: float) -> "Clocks":
        return self._replace(
            plan_start=self.plan_start - minutes, yard_start=self.yard_start - minutes
        )


def clocks_of(request: ReplanRequest, model: Instance) -> Clocks:
    yard, plan = request.instance, request.plan
    is_remainder, assumption = _is_remainder(yard, plan), ""
    if yard.HasField("plan_start") and plan.HasField("plan_start"):
        lead = minutes_into(yard, plan.plan_start, "plan.plan_start")
        is_remainder &= abs(lead) < 1 / 60
    elif plan.HasField("replanning"):
        lead = plan.replanning.yard_minute
    elif yard.HasField("plan_start"):
        lead, assumption = _guess(model, plan)
    else:
        lead = 0.0
    lead = 0.0 if is_remainder else lead
    if (field := request.WhichOneof("at")) is None:
        raise refusal("time", "is required, or else minute")
    minute = request.minute if field == "minute" else minutes_into(yard, request.time, field) - lead
    if not abs(minute) + abs(lead) <= MOMENT.high:
        raise refusal(field, f"must be a time within {MOMENT.high:g} min, not {figure(minute)}")
    if minute < -SAME:
        fault = (
            f"minute {figure(minute + lead)} is before the plan starts, at minute {figure(lead)}"
        )
        raise refusal(field, fault)
    minute = max(0.0, minute)
    is_remainder &= bool(plan.replanning.history.work)  # else it leaves out nothing
    return Clocks(-minute, -minute - lead, is_remainder, assumption)


def minutes_into(yard: pb.Instance, time: Timestamp, field: str) -> float:
    if not yard.HasField("plan_start"):
        raise refusal(field, "a clock time needs the yard's plan start; give that, or give minutes")
    start = yard.plan_start
    return (time.seconds - start.seconds) / 60 + (time.nanos - start.nanos) / 60e9


def refusal(field: str, description: str) -> InvalidInput:
    return InvalidInput([Fault(field, description)])


def shifted(message: AnyMessage, minutes: float) -> AnyMessage:
    """A copy, in which every moment is so much later."""
    copy = deepcopy(message)
    _shift(copy, minutes)
    return copy


def _shift(message: Any, minutes: float) -> None:
    for field in _timed_fields(message.DESCRIPTOR):
        value = getattr(message, field.name)
        if field.has_presence and not message.HasField(field.name):
            continue
        if field.message_type:
            for part in value if field.is_repeated else [value]:
                _shift(part, minutes)
        elif field.is_repeated:
            value[:] = [each + minutes for each in value]
        else:
            setattr(message, field.name, value + minutes)


@cache
def _timed_fields(kind: Any) -> list[Any]:
    return [
        field
        for field in kind.fields
        if field.name in _MOMENTS or (field.message_type and _timed_fields(field.message_type))
    ]


def _is_remainder(yard: pb.Instance, plan: SolveResponse) -> bool:
    """It may have been edited, so it need only be more like the remainder than not.

    So is a whole yard whose start has been moved on to the plan's, but for its work and machines.
    """
    machines = [machine for rail in yard.rails for machine in rail.reclaimers]
    are_placed = bool(machines) and all(machine.HasField("position") for machine in machines)
    if not (plan.HasField("replanning") and are_placed) or _lists_the_past(yard, plan.replanning):
        return False
    own, theirs = _marks(yard), _marks(plan.replanning.instance)
    alike = sum(math.isclose(own.get(key, math.inf), theirs[key], abs_tol=0.02) for key in theirs)
    return 2 * alike > len(theirs)


def _lists_the_past(yard: pb.Instance, replanning: Replanning) -> bool:
    """Whether it has work that was done, or the whole of a stockpile that was begun."""
    piles = {pile.id: pile for pile in yard.stockpiles}
    trains = {train.id for pile in yard.stockpiles for train in pile.deliveries}
    parcels = {parcel.id for vessel in yard.vessels for parcel in vessel.parcels}

    def is_listed(work: Work) -> bool:
        if work.delivery or work.parcel:
            return not work.share_left and (work.delivery in trains or work.parcel in parcels)
        if (pile := piles.get(work.stockpile)) is None:
            return False
        if work.stacking:
            return not work.share_left and pile.HasField("stack_time")
        return not (work.share_left and pile.HasField("footprint"))

    return any(map(is_listed, replanning.history.work))


def _marks(yard: pb.Instance) -> dict[tuple[str, str], float]:
    """Figures that change from a yard to its remainder."""
    machines = (machine for rail in yard.rails for machine in rail.reclaimers)
    marks = {("at", each.id): each.position for each in machines if each.HasField("position")}
    return marks | {("eta", vessel.id): vessel.eta for vessel in yard.vessels}


def _guess(model: Instance, plan: SolveResponse) -> tuple[float, str]:
    """Each loading tells when its vessel was due. If all have moved alike, the clock has."""
    vessels, leads = {vessel.id: vessel for vessel in model.vessels}, []
    for each in plan.schedule.loadings:
        if each.end_time and (vessel := vessels.get(each.vessel)):
            work = sum(one.duration for one in model.operations.cargo(vessel))
            leads.append(vessel.eta - (max(each.end_time, each.sail_time) - each.delay - work))
    if len(leads) < 2 or max(leads) - min(leads) > SAME or leads[0] > -1:
        return 0.0, _OWN_CLOCK
    lead = round(leads[0], 3)
    return lead, (
        "The old plan does not say when it starts. By its vessels' arrivals, it was taken to "
        f"start {figure(-lead)} min before the yard's plan start."
    )
