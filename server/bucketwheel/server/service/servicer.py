"""SolverService: decode, ask the engine or the checker, encode."""

from collections.abc import Iterator

import grpc

from bucketwheel.core import Instance
from bucketwheel.core.checker import check
from bucketwheel.server.codec import decode_instance, decode_schedule, encode_violation
from bucketwheel.server.engine import Answer, Engine, Interrupt, Request, StopReason
from bucketwheel.server.errors import Fault, InvalidInput
from bucketwheel.server.limits import Limits
from bucketwheel.server.service.requests import decode_request
from bucketwheel.server.service.responses import AnswerEncoder, encode_solver, printable
from bucketwheel.server.service.streaming import stream_answers
from bucketwheel.server.service.visit import Visit
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.solver_service_pb2_grpc import SolverServiceServicer

_MOST_NAME_CHARACTERS = 64


class Servicer(SolverServiceServicer):
    def __init__(self, engine: Engine, limits: Limits, telemetry: Telemetry) -> None:
        self._engine = engine
        self._limits = limits
        self._telemetry = telemetry

    def Solve(self, request: pb.SolveRequest, context: grpc.ServicerContext) -> pb.SolveResponse:  # noqa: N802
        with Visit("Solve", context, self._telemetry) as visit:
            answer = self._engine.solve(self._decode(request, visit), _interrupt_of(context))
            self._note(answer, visit)
            return AnswerEncoder(visit.arrival).encode(answer)

    def SolveStream(  # noqa: N802
        self, request: pb.SolveRequest, context: grpc.ServicerContext
    ) -> Iterator[pb.SolveResponse]:
        with Visit("SolveStream", context, self._telemetry) as visit:
            encoder, decoded = AnswerEncoder(visit.arrival), self._decode(request, visit)
            for answer in stream_answers(self._engine, decoded, _interrupt_of(context)):
                if not answer.stop_reason:
                    yield encoder.encode(answer)
            self._note(answer, visit)
            final = encoder.encode(answer)
        yield final  # outside the visit: a caller may hang up as soon as it has this

    def Check(self, request: pb.CheckRequest, context: grpc.ServicerContext) -> pb.CheckResponse:  # noqa: N802
        with Visit("Check", context, self._telemetry) as visit:
            if not request.HasField("instance"):
                raise InvalidInput([Fault("instance", "is required")])
            instance = self._decode_instance(request, visit)
            if not request.HasField("schedule"):
                return pb.CheckResponse(feasible=True)
            verdict = check(instance, decode_schedule(request.schedule, self._limits))
            visit.facts["feasible"] = verdict.feasible
            return pb.CheckResponse(
                feasible=verdict.feasible,
                violations=map(encode_violation, verdict.violations),
                makespan=verdict.makespan,
                objective=verdict.objective,
            )

    def ListSolvers(  # noqa: N802
        self, request: pb.ListSolversRequest, context: grpc.ServicerContext
    ) -> pb.ListSolversResponse:
        with Visit("ListSolvers", context, self._telemetry) as visit:
            given = request.HasField("instance")
            instance = self._decode_instance(request, visit) if given else None
            entries, rejections = self._engine.list_solvers(instance)
            response = pb.ListSolversResponse(solvers=map(encode_solver, entries))
            for rejection in rejections:
                name, origin, reason = map(printable, rejection)
                response.rejected.add(name=name, origin=origin, reason=reason)
            return response

    def _decode(self, request: pb.SolveRequest, visit: Visit) -> Request:
        visit.facts["solver"] = request.solver[:_MOST_NAME_CHARACTERS] or "auto"
        visit.facts["stockpiles"] = len(request.instance.stockpiles)
        return decode_request(request, self._limits, visit)

    def _decode_instance(
        self, request: pb.CheckRequest | pb.ListSolversRequest, visit: Visit
    ) -> Instance:
        visit.facts["stockpiles"] = len(request.instance.stockpiles)
        return decode_instance(request.instance, self._limits)

    def _note(self, answer: Answer, visit: Visit) -> None:
        visit.facts["status"] = answer.status.name
        visit.facts["stop_reason"] = answer.stop_reason and answer.stop_reason.name
        if answer.stop_reason is StopReason.CANCELLED:
            visit.code = grpc.StatusCode.CANCELLED
        if answer.best and (gap := answer.gap) is not None:
            visit.facts.update(found_by=answer.best.solver, gap=gap)
            self._telemetry.gap.observe(gap)


def _interrupt_of(context: grpc.ServicerContext) -> Interrupt:
    interrupt = Interrupt()
    if not context.add_callback(interrupt.cancel):
        interrupt.cancel()
    return interrupt
