"""Encodes what the engine and the registry say."""

import time

from bucketwheel.server.codec import encode_schedule
from bucketwheel.server.engine import Answer, Status, StopReason
from bucketwheel.server.engine.answer import Incumbent
from bucketwheel.server.registry import Entry
from bucketwheel.v1 import schedule_pb2
from bucketwheel.v1 import solver_service_pb2 as pb

_STATUSES = {status: pb.Status.Value(f"STATUS_{status.name}") for status in Status}
_STOP_REASONS = {reason: pb.StopReason.Value(f"STOP_REASON_{reason.name}") for reason in StopReason}


class AnswerEncoder:
    """For the answers of one call, which often repeat a schedule."""

    def __init__(self, arrival: float) -> None:
        self._arrival = arrival
        self._last: tuple[Incumbent, schedule_pb2.Schedule] | None = None

    def encode(self, answer: Answer) -> pb.SolveResponse:
        response = pb.SolveResponse(
            status=_STATUSES[answer.status],
            lower_bound=answer.lower_bound,
            gap=answer.gap,
            explanation=answer.explanation,
            warnings=answer.warnings,
        )
        if answer.stop_reason:
            response.stop_reason, response.final = _STOP_REASONS[answer.stop_reason], True
        if best := answer.best:
            if self._last is None or self._last[0] is not best:
                self._last = best, encode_schedule(best.schedule)
            response.schedule.CopyFrom(self._last[1])
            response.objective = best.objective
            response.solver, response.solver_version = best.solver, best.version
        elapsed = response.elapsed
        elapsed.seconds, elapsed.nanos = divmod(
            int((time.monotonic() - self._arrival) * 1e9), 10**9
        )
        return response


def encode_solver(entry: Entry) -> pb.Solver:
    solver = entry.solver
    message = pb.Solver(
        name=solver.name,
        version=solver.version,
        summary=solver.summary,
        variants=[pb.Variant(**variant._asdict()) for variant in sorted(solver.variants)],
        features=sorted(solver.features),
        guarantee=pb.GUARANTEE_NONE,
        origin=printable(entry.release.source.origin),
        options=solver.options,
    )
    if solver.guarantee == 1:
        message.guarantee = pb.GUARANTEE_EXACT
    elif solver.guarantee:
        message.guarantee, message.ratio = pb.GUARANTEE_RATIO, solver.guarantee
    return message


def printable(text: str) -> str:
    """A file's name need not be valid UTF-8, but a protobuf string must."""
    return text.encode(errors="replace").decode()
