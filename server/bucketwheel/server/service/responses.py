"""Encodes what the engine and the registry say."""

import time
from collections.abc import Iterable

from bucketwheel.server.codec import encode_schedule
from bucketwheel.server.engine import Answer, Status, StopReason
from bucketwheel.server.engine.answer import Incumbent
from bucketwheel.server.registry import Entry, Rejection
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance

_STATUSES = {status: pb.Status.Value(f"STATUS_{status.name}") for status in Status}
_STOP_REASONS = {reason: pb.StopReason.Value(f"STOP_REASON_{reason.name}") for reason in StopReason}


class AnswerEncoder:
    """For the answers of one call, which often repeat a schedule."""

    def __init__(self, arrival: float, instance: Instance | None = None) -> None:
        """`instance` is that of a solve, whose clock the answers are on."""
        self._arrival = arrival
        self._plan_start = (
            instance.plan_start if instance and instance.HasField("plan_start") else None
        )
        self._best: Incumbent | None = None
        self._schedule = b""

    def encode(self, answer: Answer) -> bytes:
        """A serialised SolveResponse. Protobuf reads two messages in a row as their merger."""
        response = pb.SolveResponse(
            status=_STATUSES[answer.status],
            lower_bound=answer.lower_bound,
            gap=answer.gap,
            explanation=answer.explanation,
            warnings=answer.warnings,
            bottleneck=answer.bottleneck,
            plan_start=self._plan_start,
        )
        if answer.stop_reason:
            response.stop_reason, response.final = _STOP_REASONS[answer.stop_reason], True
        if best := answer.best:
            if best is not self._best:
                part = pb.SolveResponse(schedule=encode_schedule(best.schedule))
                self._best, self._schedule = best, part.SerializeToString()
            response.objective = best.objective
            response.solver, response.solver_version = best.solver, best.version
        nanoseconds = int((time.monotonic() - self._arrival) * 1e9)
        response.elapsed.seconds, response.elapsed.nanos = divmod(nanoseconds, 10**9)
        return response.SerializeToString() + self._schedule + answer.more


def encode_listing(entries: Iterable[Entry], rejections: Iterable[Rejection]) -> bytes:
    response = pb.ListSolversResponse(solvers=map(_encode_solver, entries))
    for rejection in rejections:
        name, origin, reason = map(_valid_text, rejection)
        response.rejected.add(name=name, origin=origin, reason=reason)
    return response.SerializeToString()


def _encode_solver(entry: Entry) -> pb.Solver:
    solver = entry.solver
    message = pb.Solver(
        name=solver.name,
        version=solver.version,
        summary=solver.summary,
        variants=[pb.Variant(**variant._asdict()) for variant in sorted(solver.variants)],
        features=sorted(solver.features),
        guarantee=pb.GUARANTEE_NONE,
        origin=_valid_text(entry.release.source.origin),
        options=solver.options,
    )
    if solver.guarantee == 1:
        message.guarantee = pb.GUARANTEE_EXACT
    elif solver.guarantee:
        message.guarantee, message.ratio = pb.GUARANTEE_RATIO, solver.guarantee
    return message


def _valid_text(text: str) -> str:
    """A file's name need not be valid UTF-8, but a protobuf string must."""
    return text.encode(errors="replace").decode()
