"""What a change of plan costs: how each vessel's end of loading, or her sailing, has moved."""

from typing import NamedTuple

from bucketwheel.client.delays import weight_of
from bucketwheel.client.timetable import duration, work_list
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY
from bucketwheel.v1.schedule_pb2 import Loading
from bucketwheel.v1.solver_service_pb2 import SolveResponse

A_SECOND = 1 / 60


class Slip(NamedTuple):
    vessel: str
    time: float
    """When she now sails or, in a plan without sailings, finishes."""
    minutes: float
    """How much later that is."""


class Costs(NamedTuple):
    by_sailing: bool
    slips: list[Slip]
    """Of the vessels whose time has moved."""
    summary: str
    """A sentence on the objective, or none."""


def costs_of(response: SolveResponse) -> Costs:
    """Of a replanning. Vessels are compared with themselves, whatever coal they now take."""
    instance, old = response.replanning.instance, response.replanning.previous
    before = {loading.vessel: loading for loading in old.loadings}
    pairs = [
        (each, before[each.vessel]) for each in response.schedule.loadings if each.vessel in before
    ]
    slips = [Slip(now.vessel, _leaves(now), _leaves(now) - _leaves(was)) for now, was in pairs]
    slips = [slip for slip in slips if abs(slip.minutes) >= A_SECOND]
    weights, summary = {vessel.id: weight_of(vessel) for vessel in instance.vessels}, ""
    if instance.objective != OBJECTIVE_VESSEL_DELAY:
        plans = (work_list(instance, plan) for plan in (response.schedule, old))
        now, was = (max((job.end_time for job in jobs), default=None) for jobs in plans)
        if now is not None and was is not None and abs(now - was) >= A_SECOND:
            summary = f"The last pass ends {later(now - was)}."
    elif slips and (whole := sum(weights[now.vessel] for now, _ in pairs)):
        mean = sum(weights[now.vessel] * (now.delay - was.delay) for now, was in pairs) / whole
        whose = "" if len(pairs) == len(weights) else " of the vessels in both plans"
        summary = f"The mean delay{whose} is {longer(mean)}."
    return Costs(any(now.HasField("sail_time") for now, _ in pairs), slips, summary)


def later(minutes: float) -> str:
    return _by(minutes, "later", "earlier")


def longer(minutes: float) -> str:
    return _by(minutes, "longer", "shorter")


def _by(minutes: float, more: str, less: str) -> str:
    if abs(minutes) < A_SECOND:
        return "the same"
    return f"{duration(abs(minutes))} {more if minutes > 0 else less}"


def _leaves(loading: Loading) -> float:
    return loading.sail_time if loading.HasField("sail_time") else loading.end_time
