"""Plans side by side: their objectives, their vessels' delays, and what the bounds prove."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from bucketwheel.client.changes import Change, changes_between, minutes_between
from bucketwheel.client.delays import Stay, mean_delay_name, stays_of, weight_of
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.timetable import duration
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance
from bucketwheel.v1.solver_service_pb2 import STATUS_INFEASIBLE, SolveResponse

# Ten times the contract's tolerance for "optimal", so that rounding never passes for a proof.
_TOLERANCE = 1e-5


class Plan(NamedTuple):
    """A named case. The response must be for this very instance, or its bound means nothing."""

    name: str
    instance: Instance
    response: SolveResponse


class Verdict(NamedTuple):
    """What can be said of two plans."""

    proven_better: str | None
    """The name of the plan that beats every plan that the other's yard could have, if any."""
    sentence: str


@dataclass(frozen=True)
class Comparison:
    plans: Sequence[Plan]
    stays: dict[str, list[Stay | None]]
    """By vessel, in order of arrival: its stay in each plan."""
    changes: dict[str, list[Change]]
    """By name: what moved from the first plan. Absent unless both have a schedule."""
    verdicts: list[Verdict]
    """One for every two plans."""


def compare_plans(plans: Sequence[Plan]) -> Comparison:
    """Compare two or more plans. The first is the one from which changes are counted."""
    if len(plans) < 2:
        raise InvalidInputError("a comparison needs at least two plans")
    if len({plan.name for plan in plans}) < len(plans):
        raise InvalidInputError("each plan of a comparison needs a name of its own")
    first, *others = plans
    changes = {
        plan.name: changes_between(
            (first.instance, first.response.schedule), (plan.instance, plan.response.schedule)
        )
        for plan in others
        if _has_schedule(first) and _has_schedule(plan)
    }
    verdicts = [_verdict(one, other) for one, other in combinations(plans, 2)]
    return Comparison(plans, _stays(plans), changes, verdicts)


def objective_name(instance: Instance) -> str:
    return mean_delay_name(instance) if instance.objective == OBJECTIVE_VESSEL_DELAY else "Makespan"


def _has_schedule(plan: Plan) -> bool:
    return plan.response.HasField("schedule")


def _stays(plans: Sequence[Plan]) -> dict[str, list[Stay | None]]:
    arrivals: dict[str, float] = {}
    for plan in plans:
        start = minutes_between(plans[0].instance, plan.instance)
        for vessel in plan.instance.vessels:
            arrivals.setdefault(vessel.id, start + vessel.eta)
    by_plan = [
        {stay.vessel.id: stay for stay in stays_of(plan.instance, plan.response.schedule)}
        for plan in plans
    ]
    return {
        vessel: [stays.get(vessel) for stays in by_plan]
        for vessel in sorted(arrivals, key=arrivals.__getitem__)
    }


def _verdict(one: Plan, other: Plan) -> Verdict:
    both = f"{one.name} and {other.name}"
    if not (_has_schedule(one) or _has_schedule(other)):
        return Verdict(None, f"{both} both have no plan.")
    if not (_has_schedule(one) and _has_schedule(other)):
        planned, unplanned = (one, other) if _has_schedule(one) else (other, one)
        if unplanned.response.status == STATUS_INFEASIBLE:
            words = f"{planned.name} is proven better: no plan exists for {unplanned.name}."
            return Verdict(planned.name, words)
        return Verdict(None, f"No plan was found for {unplanned.name}, though one may exist.")
    if why := _why_unlike(one.instance, other.instance):
        return Verdict(None, f"{both} cannot be ranked: {why}.")
    return _ranking(one, other)


def _why_unlike(one: Instance, other: Instance) -> str | None:
    by_delay = one.objective == OBJECTIVE_VESSEL_DELAY
    if by_delay != (other.objective == OBJECTIVE_VESSEL_DELAY):
        return "they have different objectives"
    if not by_delay:
        return "only one counts the way home" if one.open_end != other.open_end else None
    ours, theirs = _shares(one), _shares(other)
    if ours.keys() != theirs.keys():
        return "their mean delays are over different vessels"
    if not all(math.isclose(ours[vessel], theirs[vessel]) for vessel in ours):
        return "they weigh the vessels differently"
    return None


def _shares(instance: Instance) -> dict[str, float]:
    weights = {vessel.id: weight for vessel in instance.vessels if (weight := weight_of(vessel))}
    whole = sum(weights.values())
    return {vessel: weight / whole for vessel, weight in weights.items()}


def _ranking(one: Plan, other: Plan) -> Verdict:
    # Makespans that count from different starts are compared as the moments at which they end.
    by_delay = one.instance.objective == OBJECTIVE_VESSEL_DELAY
    offset = 0.0 if by_delay else minutes_between(one.instance, other.instance)
    lead = other.response.objective + offset - one.response.objective
    ahead, behind = (one, other) if lead >= 0 else (other, one)
    lead = abs(lead)
    tolerance = _TOLERANCE * max(1.0, one.response.objective, other.response.objective)
    if lead <= tolerance:
        both = f"{one.name} and {other.name}"
        if max(_room(one), _room(other)) <= tolerance:
            return Verdict(None, f"{both} are proven equally good.")
        return Verdict(None, f"{both} are level, but a better plan may exist for either.")
    standing = f"{ahead.name} is {duration(lead)} ahead of {behind.name}"
    if one.instance == other.instance:
        return Verdict(None, f"{standing}. They are plans for the same yard.")
    if (margin := lead - _room(behind)) > tolerance:
        proof = f"no plan for {behind.name} can come within {duration(margin)} of it"
        return Verdict(ahead.name, f"{ahead.name} is proven better than {behind.name}: {proof}.")
    doubt = f"a better plan for {behind.name} might save up to {duration(_room(behind))}"
    return Verdict(None, f"{standing}, but is not proven better: {doubt}.")


def _room(plan: Plan) -> float:
    """The most that a better plan for its yard could save."""
    return plan.response.objective - plan.response.lower_bound
