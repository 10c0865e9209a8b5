"""Decodes a SolveRequest, and names all its faults at once."""

import math
from collections.abc import Iterator

from bucketwheel.server.codec import (
    decode_instance,
    decode_schedule,
    decode_work_list,
    instance_warnings,
)
from bucketwheel.server.codec.facts import has_facts
from bucketwheel.server.engine import Request
from bucketwheel.server.engine.answer import AUTO
from bucketwheel.server.errors import Fault, InvalidInput
from bucketwheel.server.limits import Limits
from bucketwheel.server.service.visit import Origin
from bucketwheel.v1 import solver_service_pb2 as pb

_DEFAULT_SECONDS = 10.0
_FACTS_UNREAD = "The yard has facts, which only replanning reads: this plan starts from its outset."


def decode_request(message: pb.SolveRequest, limits: Limits, visit: Origin) -> Request:
    seconds, faults = search_terms(message, limits)
    instance = warm_start = None
    try:
        if message.HasField("warm_start"):
            warm_start = decode_schedule(message.warm_start, limits, "warm_start")
    except InvalidInput as error:
        faults += error.faults
    try:
        if message.HasField("instance"):
            instance = decode_instance(message.instance, limits)
    except InvalidInput as error:
        faults += error.faults
    if faults or instance is None:
        raise InvalidInput(faults)
    return Request(
        instance=instance,
        solver=message.solver or AUTO,
        arrival=visit.arrival,
        time_limit=seconds,
        caller_deadline=visit.deadline,
        gap_limit=message.gap_limit,
        seed=message.seed,
        warm_start=warm_start,
        options=dict(message.options),
        warnings=instance_warnings(instance) + [_FACTS_UNREAD] * has_facts(message.instance),
        id=visit.id,
        baseline=decode_work_list(message.baseline, instance, limits, "baseline", lenient=True),
    )


def search_terms(
    message: pb.SolveRequest | pb.ReplanRequest, limits: Limits
) -> tuple[float, list[Fault]]:
    """The time limit, and the faults of the fields that both requests have."""
    seconds = min(_DEFAULT_SECONDS, limits.solve_seconds)
    if message.HasField("time_limit"):
        seconds = message.time_limit.seconds + message.time_limit.nanos / 1e9
    limits.enforce("solve_seconds", seconds, "time_limit")
    return seconds, list(_own_faults(message, seconds))


def _own_faults(message: pb.SolveRequest | pb.ReplanRequest, seconds: float) -> Iterator[Fault]:
    if not message.HasField("instance"):
        yield Fault("instance", "is required")
    if seconds <= 0:
        yield Fault("time_limit", f"must be above 0 s, not {seconds:g} s")
    if not 0 <= message.gap_limit < math.inf:
        yield Fault("gap_limit", f"must be a fraction of at least 0, not {message.gap_limit:g}")
