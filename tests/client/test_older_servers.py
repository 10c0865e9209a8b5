"""The clients against a server that knows neither time zones, work lists nor baselines."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from bucketwheel.client import AsyncClient, Client, InvalidInputError, ServerError, replan
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Task
from bucketwheel.v1.solver_service_pb2_grpc import (
    SolverServiceServicer,
    add_SolverServiceServicer_to_server,
)

YARD = {"pad_length": 20, "time_zone": "Australia/Sydney"}
TASKS = [Task(stockpile="a", reclaimer="R0"), {"stockpile": "b", "startTime": 5}]


class FirstRelease(SolverServiceServicer):
    """It refuses unknown fields in an instance, and skips those of the request around it."""

    def __init__(self):
        self.requests = []

    def _answer(self, request, context, response):
        self.requests.append(request)
        if request.instance.time_zone:
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, "unknown field number 26 in Instance")
        return response

    def Solve(self, request, context):  # noqa: N802
        return self._answer(request, context, pb.SolveResponse(final=True))

    def SolveStream(self, request, context):  # noqa: N802
        yield self.Solve(request, context)

    def Replan(self, request, context):  # noqa: N802
        context.abort(grpc.StatusCode.UNIMPLEMENTED, "Method not found!")

    ReplanStream = Replan

    def Check(self, request, context):  # noqa: N802
        return self._answer(request, context, pb.CheckResponse(feasible=True))

    def ListSolvers(self, request, context):  # noqa: N802
        return self._answer(request, context, pb.ListSolversResponse())


@pytest.fixture
def old():
    server, servicer = grpc.server(ThreadPoolExecutor(2)), FirstRelease()
    add_SolverServiceServicer_to_server(servicer, server)
    servicer.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    yield servicer
    server.stop(0).wait()


def test_a_time_zone_stays_with_the_caller(old):
    yard = Instance(**YARD)

    async def calls():
        async with AsyncClient(old.address) as client:
            await client.solve(yard)
            await anext(client.solve_stream(yard))
            await client.check(yard)
            await client.list_solvers(yard)

    asyncio.run(calls())
    with Client(old.address) as client:
        client.solve(yard)
        next(client.solve_stream(yard))
        client.check(yard)
        client.list_solvers(yard)
    assert [request.instance for request in old.requests] == [Instance(pad_length=20)] * 8
    assert yard.time_zone == "Australia/Sydney"


@pytest.mark.parametrize("zone", ["Australia/Sidney", "Australia", "../UTC", "+10:00"])
@pytest.mark.parametrize("call", ["solve", "check", "list_solvers"])
def test_an_unknown_zone_is_named_with_its_field(old, call, zone):
    with Client(old.address) as client, pytest.raises(InvalidInputError) as caught:
        getattr(client, call)(YARD | {"time_zone": zone})
    assert [violation.field for violation in caught.value.violations] == ["instance.time_zone"]


def test_tasks_are_messages_or_dicts(old):
    with Client(old.address) as client:
        client.solve(YARD, baseline=TASKS)
        next(client.solve_stream(YARD, baseline=iter(TASKS)))
    sent = [TASKS[0], Task(stockpile="b", start_time=5)]
    assert [list(request.baseline) for request in old.requests] == [sent, sent]


def test_a_work_list_that_the_server_skipped_is_not_called_feasible(old):
    with Client(old.address) as client, pytest.raises(ServerError, match="too old"):
        client.check(YARD, work_list=TASKS)
    assert len(old.requests[0].work_list) == 2


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"work_list": []}, "work_list"),
        ({"work_list": "plan.csv"}, "work_list"),
        ({"work_list": TASKS, "schedule": {}}, "work_list"),
        ({"work_list": [TASKS[0], {"pile": "b"}]}, "work_list[1]"),
    ],
)
def test_a_bad_work_list_is_named_with_its_field(old, arguments, field):
    with Client(old.address) as client, pytest.raises(InvalidInputError) as caught:
        client.check(YARD, **arguments)
    assert caught.value.violations[0].field == field


def test_a_server_that_cannot_replan_is_said_to_be_too_old(old):
    async def call():
        async with AsyncClient(old.address) as client:
            await client.replan(YARD, {}, 0)

    with Client(old.address) as client:
        for attempt in (lambda: replan(client, YARD, {}, 0), lambda: asyncio.run(call())):
            with pytest.raises(ServerError, match="too old to replan"):
                attempt()
        with pytest.raises(ServerError, match="too old"):
            client.submit_replan(YARD, {}, 0)
