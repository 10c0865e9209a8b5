"""Builds the request of a replanning, and puts its faults in the caller's terms."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any, TypedDict, Unpack

import grpc

from bucketwheel.client import requests
from bucketwheel.client.errors import FieldViolation, InvalidInputError, ServerError
from bucketwheel.client.requests import InstanceLike, Options, Seconds, as_message
from bucketwheel.client.timetable import in_clock_time, minute_of
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.replanning_pb2 import News
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import ReplanRequest, SolveResponse

PlanLike = SolveResponse | Schedule | Mapping[str, Any]
When = float | datetime | timedelta

_OWN_NAMES = {"time": "at", "minute": "at", "plan": "schedule", "plan.schedule": "schedule"}
_TOO_OLD = "this server is too old to replan; upgrade it"


class ReplanOptions(TypedDict, total=False):
    down: Mapping[str, When] | None
    eta: Mapping[str, When] | None
    ready: Mapping[str, When] | None
    freeze: float | timedelta
    change_cost: float | timedelta | None
    solver: str
    time_limit: Seconds | None
    gap_limit: float
    seed: int
    options: Options | None


def replan_request(
    instance: InstanceLike, plan: PlanLike, at: float | datetime, **given: Unpack[ReplanOptions]
) -> ReplanRequest:
    if unknown := given.keys() - ReplanOptions.__annotations__.keys():
        raise TypeError(f"replanning got an unexpected keyword argument {min(unknown)!r}")
    solve = requests.solve_request(
        instance,
        given.get("solver", "auto"),
        given.get("time_limit"),
        given.get("gap_limit", 0.0),
        given.get("seed", 0),
        None,
        given.get("options"),
        None,
    )
    requests.check_time_zone(yard := solve.instance)
    request = ReplanRequest(
        **{field.name: value for field, value in solve.ListFields()},
        plan=_as_response(plan),
        freeze=_minutes(given.get("freeze", 0.0), "freeze"),
    )
    if request.freeze < 0:
        raise InvalidInputError.at("freeze", "must not be negative")
    if (change_cost := given.get("change_cost")) is not None:
        request.change_cost = _minutes(change_cost, "change_cost")
    _set_time(request, yard, at, "at")
    told = {"down": given.get("down"), "eta": given.get("eta"), "ready": given.get("ready")}
    for field, times in told.items():
        for name, when in (times or {}).items():
            news = getattr(request, field).add(id=name)
            if isinstance(when, timedelta) or (field == "down" and not isinstance(when, datetime)):
                news.later_by = _minutes(when, field)
            else:
                _set_time(news, yard, when, field)
    return request


def replan_timeout(request: ReplanRequest) -> float:
    """Where something has to give, it may take twice its time limit."""
    return 2 * requests.solve_timeout(request)


@contextmanager
def replan_errors(request: ReplanRequest) -> Iterator[None]:
    """Around a call whose errors are already the client's own."""
    try:
        yield
    except InvalidInputError as refusal:
        if not refusal.violations:
            raise
        if refusal.violations == (("request", "is required"),):  # it skipped the field of a job
            raise ServerError(_TOO_OLD) from refusal
        faults = [
            FieldViolation(_OWN_NAMES.get(field, field), in_clock_time(request.instance, fault))
            for field, fault in refusal.violations
        ]
        lines = (f"{field}: {fault}" for field, fault in faults)
        raise InvalidInputError("\n".join(lines), faults) from refusal.__cause__
    except ServerError as error:
        cause = error.__cause__
        if isinstance(cause, grpc.RpcError) and cause.code() is grpc.StatusCode.UNIMPLEMENTED:
            raise ServerError(_TOO_OLD) from cause
        raise


def _as_response(plan: PlanLike) -> SolveResponse:
    if isinstance(plan, SolveResponse) or (isinstance(plan, Mapping) and "schedule" in plan):
        return as_message(plan, SolveResponse, "schedule")
    return SolveResponse(schedule=as_message(plan, Schedule, "schedule"))


def _set_time(
    message: ReplanRequest | News, yard: Instance, when: float | datetime, field: str
) -> None:
    if not isinstance(when, datetime):
        message.minute = _minutes(when, field)
        return
    try:
        minute = minute_of(yard, when)
    except ValueError as error:
        raise InvalidInputError.at(field, str(error)) from None
    message.time.FromDatetime(yard.plan_start.ToDatetime(UTC) + timedelta(minutes=minute))


def _minutes(span: float | timedelta, field: str) -> float:
    minutes = span / timedelta(minutes=1) if isinstance(span, timedelta) else span
    if not isinstance(minutes, int | float) or not abs(minutes) <= 1e10:
        raise InvalidInputError.at(field, f"must be a time within 1e10 min, not {span!r}")
    return minutes
