"""Builds the requests that both clients send."""

from collections.abc import Mapping
from typing import Any, TypeVar

from google.protobuf import json_format
from google.protobuf.message import Message

from bucketwheel.client.errors import InvalidInputError
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import CheckRequest, ListSolversRequest, SolveRequest

InstanceLike = Instance | Mapping[str, Any]
"""A message, or its JSON form with camelCase or snake_case keys."""
ScheduleLike = Schedule | Mapping[str, Any]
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


def solve_request(
    instance: InstanceLike,
    solver: str,
    time_limit: float | None,
    gap_limit: float,
    seed: int,
    warm_start: ScheduleLike | None,
    options: Options | None,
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
    )
    if time_limit is not None:
        if not 0 < time_limit <= _LONGEST_TIME_LIMIT:
            raise InvalidInputError.at(
                "time_limit",
                f"must be above 0 and at most {_LONGEST_TIME_LIMIT:g} s, but is {time_limit:g}",
            )
        request.time_limit.FromNanoseconds(max(1, round(time_limit * 1e9)))
    return request


def solve_timeout(time_limit: float | None) -> float:
    """The server may overrun by a tenth, and a large answer takes time to arrive."""
    return 1.1 * (time_limit or _DEFAULT_TIME_LIMIT) + 30


def check_request(instance: InstanceLike, schedule: ScheduleLike | None) -> CheckRequest:
    return CheckRequest(
        instance=as_message(instance, Instance, "instance"),
        schedule=None if schedule is None else as_message(schedule, Schedule, "schedule"),
    )


def list_solvers_request(instance: InstanceLike | None) -> ListSolversRequest:
    return ListSolversRequest(
        instance=None if instance is None else as_message(instance, Instance, "instance")
    )
