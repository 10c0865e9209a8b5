"""SolverService: decode, ask the engine or the checker, encode."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import grpc
from google.protobuf.message import DecodeError, Message

from bucketwheel.core import Instance
from bucketwheel.server.codec import decode_instance
from bucketwheel.server.engine import Answer, Engine, Interrupt, Request, StopReason
from bucketwheel.server.errors import Fault, InvalidInput
from bucketwheel.server.limits import Limits
from bucketwheel.server.replanning import Replanner
from bucketwheel.server.service.checking import answer_check
from bucketwheel.server.service.requests import decode_request
from bucketwheel.server.service.responses import AnswerEncoder, encode_listing
from bucketwheel.server.service.streaming import stream_answers
from bucketwheel.server.service.visit import Visit
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.v1 import solver_service_pb2 as pb

SERVICE = pb.DESCRIPTOR.services_by_name["SolverService"].full_name
_MOST_NAME_CHARACTERS = 64

Kind = TypeVar("Kind", bound=Message)
_Search = Callable[[Callable[[Answer], None] | None], Answer]


class Servicer:
    """Its methods take and give bytes: gRPC would call a malformed request an internal error."""

    def __init__(self, engine: Engine, limits: Limits, telemetry: Telemetry) -> None:
        self._engine = engine
        self._limits = limits
        self._telemetry = telemetry

    def add_to(self, server: grpc.Server) -> None:
        methods: dict[str, grpc.RpcMethodHandler[bytes, bytes]] = {
            "Solve": grpc.unary_unary_rpc_method_handler(partial(self._answer, "Solve")),
            "SolveStream": grpc.unary_stream_rpc_method_handler(
                partial(self._stream, "SolveStream")
            ),
            "Replan": grpc.unary_unary_rpc_method_handler(partial(self._answer, "Replan")),
            "ReplanStream": grpc.unary_stream_rpc_method_handler(
                partial(self._stream, "ReplanStream")
            ),
            "Check": grpc.unary_unary_rpc_method_handler(self._check),
            "ListSolvers": grpc.unary_unary_rpc_method_handler(self._list_solvers),
        }
        server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(SERVICE, methods)])

    def _answer(self, method: str, data: bytes, context: grpc.ServicerContext) -> bytes:
        with Visit(method, context, self._telemetry) as visit:
            _, search, encoder = self._decode(method, data, visit, _interrupt_of(context))
            self._note(answer := search(None), visit)
            return encoder.encode(answer)

    def _stream(self, method: str, data: bytes, context: grpc.ServicerContext) -> Iterator[bytes]:
        with Visit(method, context, self._telemetry) as visit:
            request, search, encoder = self._decode(method, data, visit, _interrupt_of(context))
            for answer in stream_answers(request, search):
                if not answer.stop_reason:
                    yield encoder.encode(answer)
            self._note(answer, visit)
            final = encoder.encode(answer)
        yield final  # outside the visit: a caller may hang up as soon as it has this

    def _check(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with Visit("Check", context, self._telemetry) as visit:
            request = parse(pb.CheckRequest, data)
            if not request.HasField("instance"):
                raise InvalidInput([Fault("instance", "is required")])
            instance = self._decode_instance(request, visit)
            response = answer_check(request, instance, self._limits)
            if request.HasField("schedule") or request.work_list:
                visit.facts["feasible"] = response.feasible
            return response.SerializeToString()

    def _list_solvers(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with Visit("ListSolvers", context, self._telemetry) as visit:
            request = parse(pb.ListSolversRequest, data)
            given = request.HasField("instance")
            instance = self._decode_instance(request, visit) if given else None
            return encode_listing(*self._engine.list_solvers(instance))

    def _decode(
        self, method: str, data: bytes, visit: Visit, interrupt: Interrupt
    ) -> tuple[Request, _Search, AnswerEncoder]:
        if method.startswith("Replan"):
            note_request(asked := parse(pb.ReplanRequest, data), visit)
            replanner = Replanner(asked, self._limits, visit)
            search = partial(replanner.run, self._engine, interrupt)
            return replanner.request, search, AnswerEncoder(visit.arrival)
        note_request(message := parse(pb.SolveRequest, data), visit)
        request = decode_request(message, self._limits, visit)
        search = partial(self._engine.solve, request, interrupt)
        return request, search, AnswerEncoder(visit.arrival, message.instance)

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


def note_request(request: pb.SolveRequest | pb.ReplanRequest, visit: Visit) -> None:
    visit.facts["solver"] = request.solver[:_MOST_NAME_CHARACTERS] or "auto"
    visit.facts["stockpiles"] = len(request.instance.stockpiles)


def _interrupt_of(context: grpc.ServicerContext) -> Interrupt:
    interrupt = Interrupt()
    if not context.add_callback(interrupt.cancel):
        interrupt.cancel()
    return interrupt


def parse(kind: type[Kind], data: bytes) -> Kind:
    try:
        return kind.FromString(data)
    except DecodeError as error:
        raise InvalidInput([Fault("request", f"is not a {kind.__name__} message")]) from error
