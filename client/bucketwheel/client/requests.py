"""Builds the requests that both clients send."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from functools import cache
from typing import Any, TypeVar
from zoneinfo import available_timezones

from google.protobuf import json_format
from google.protobuf.message import Message

from bucketwheel.client.errors import InvalidInputError, ServerError
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule, Task
from bucketwheel.v1.solver_service_pb2 import (
    CheckRequest,
    CheckResponse,
    ListSolversRequest,
    ReplanRequest,
    SolveRequest,
)

InstanceLike = Instance | Mapping[str, Any]
"""A message, or its JSON form with camelCase or snake_case keys."""
ScheduleLike = Schedule | Mapping[str, Any]
Tasks = Iterable[Task | Mapping[str, Any]]
Seconds = float | timedelta
Options = Mapping[str, str | int | float]

QUICK_CALL_SECONDS = 120.0
_DEFAULT_TIME_LIMIT = 10.0
_LONGEST_TIME_LIMIT = 1e9  # gRPC deadlines overflow not far beyond

Kind = TypeVar("Kind", bound=Message)


def as_message(value: Kind | Mapping[str, Any], kind: type[Kind], field: str) -> Kind:
    if isinstance(value, kind):
        return value
    if not isinstance(value, Mapping):
        raise InvalidInputError.at(
            field,
            f"must be a message of type {kind.__name__} or a dict, not {type(value).__name__}",
        )
    try:
        return json_format.ParseDict(dict(value), kind())
    except (json_format.ParseError, TypeError, OverflowError) as error:
        raise InvalidInputError.at(field, " ".join(str(error).split())) from error


def _tasks(tasks: Tasks | None, field: str) -> list[Task]:
    if tasks is None:
        return []
    if isinstance(tasks, str | bytes | Mapping) or not isinstance(tasks, Iterable):
        raise InvalidInputError.at(field, f"must be a list of tasks, not {type(tasks).__name__}")
    return [as_message(task, Task, f"{field}[{index}]") for index, task in enumerate(tasks)]


Call = TypeVar("Call", SolveRequest, CheckRequest, ListSolversRequest)
_zones = cache(available_timezones)


def check_time_zone(instance: Instance) -> None:
    if (zone := instance.time_zone) and zone not in _zones():
        fault = f"must be an IANA name such as 'Australia/Sydney', not {zone[:64]!r}"
        raise InvalidInputError.at("instance.time_zone", fault)


def without_time_zone(request: Call) -> Call:
    """Where the zone is no rule: a server that predates it would refuse the whole instance."""
    check_time_zone(request.instance)
    if request.instance.time_zone and not request.instance.stack_by_clock:
        request.instance.ClearField("time_zone")
    return request


def in_seconds(span: Seconds) -> float:
    return span.total_seconds() if isinstance(span, timedelta) else span


def solve_request(
    instance: InstanceLike,
    solver: str,
    time_limit: Seconds | None,
    gap_limit: float,
    seed: int,
    warm_start: ScheduleLike | None,
    options: Options | None,
    baseline: Tasks | None,
) -> SolveRequest:
    if not -(2**63) <= seed < 2**63:
        raise InvalidInputError.at("seed", "must fit a signed 64-bit integer")
    request = SolveRequest(
        instance=as_message(instance, Instance, "instance"),
        solver=solver,
        gap_limit=gap_limit,
        seed=seed,
        warm_start=None if warm_start is None else as_message(warm_start, Schedule, "warm_start"),
        options={name: str(value) for name, value in (options or {}).items()},
        baseline=_tasks(baseline, "baseline"),
    )
    if time_limit is not None:
        time_limit = in_seconds(time_limit)
        if not 0 < time_limit <= _LONGEST_TIME_LIMIT:
            raise InvalidInputError.at(
                "time_limit",
                f"must be above 0 and at most {_LONGEST_TIME_LIMIT:g} s, but is {time_limit:g}",
            )
        request.time_limit.FromNanoseconds(max(1, round(time_limit * 1e9)))
    return request


def solve_timeout(request: SolveRequest | ReplanRequest) -> float:
    """The server may overrun by a tenth, and a large answer takes time to arrive."""
    return 1.1 * (request.time_limit.ToNanoseconds() / 1e9 or _DEFAULT_TIME_LIMIT) + 30


def check_request(
    instance: InstanceLike, schedule: ScheduleLike | None, work_list: Tasks | None
) -> CheckRequest:
    request = CheckRequest(
        instance=as_message(instance, Instance, "instance"),
        schedule=None if schedule is None else as_message(schedule, Schedule, "schedule"),
        work_list=_tasks(work_list, "work_list"),
    )
    if work_list is not None and schedule is not None:
        raise InvalidInputError.at("work_list", "cannot go with a schedule")
    if work_list is not None and not request.work_list:
        # On the wire it would look like an instance alone, and pass.
        raise InvalidInputError.at("work_list", "has no tasks")
    return without_time_zone(request)


def verdict_on(request: CheckRequest, response: CheckResponse) -> CheckResponse:
    """A server that predates work lists skips the field, and passes the instance alone."""
    judged = response.HasField("schedule") or response.violations
    if request.work_list and not judged:
        raise ServerError("the server is too old to check a work list")
    return response


def list_solvers_request(instance: InstanceLike | None) -> ListSolversRequest:
    given = None if instance is None else as_message(instance, Instance, "instance")
    return without_time_zone(ListSolversRequest(instance=given))
