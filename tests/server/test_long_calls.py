"""Deadlines, pings and outages, at a scale of seconds."""

import asyncio
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import grpc
import pytest
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from bucketwheel.client import AsyncClient, Client, UnavailableError, connection
from bucketwheel.server.engine.timing import Timing, safe_share
from bucketwheel.server.service.servicer import SERVICE
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.solver_service_pb2_grpc import SolverServiceStub
from tests.support.envoy import running_envoy
from tests.support.instances import instance_from
from tests.support.postgres import free_port
from tests.support.relay import forgetful_relay
from tests.support.stage import YARD, act, worker_in

DIRECT = [("grpc.enable_http_proxy", 0)]


@contextmanager
def stand_in(check, port=0):
    """A healthy server whose Check is `check(context)`."""

    def handle(_request, context):
        check(context)
        return pb.CheckResponse(feasible=True).SerializeToString()

    server, probes = grpc.server(ThreadPoolExecutor(4)), health.HealthServicer()
    probes.set(SERVICE, health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(probes, server)
    methods = {"Check": grpc.unary_unary_rpc_method_handler(handle)}
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(SERVICE, methods)])
    port = server.add_insecure_port(f"127.0.0.1:{port}")
    server.start()
    try:
        yield SimpleNamespace(port=port, address=f"127.0.0.1:{port}")
    finally:
        server.stop(0).wait()


def test_an_answer_is_due_before_the_real_deadline_whatever_grpc_puts_on_the_wire():
    told, dice, overstated = [], random.Random(1), 0
    with (
        stand_in(lambda context: told.append(context.time_remaining())) as server,
        grpc.insecure_channel(server.address, DIRECT) as channel,
    ):
        for usual in (20, 120, 1001, 3600):
            for timeout in [1.029 * usual, *(dice.uniform(0.98, 1) * usual for _ in range(20))]:
                SolverServiceStub(channel).Check(pb.CheckRequest(), timeout=timeout)
                overstated += told[-1] > timeout + 0.5
                request = SimpleNamespace(
                    instance=instance_from(YARD),
                    arrival=(now := time.monotonic()),
                    caller_deadline=now + told[-1],
                    time_limit=1e6,
                    seconds_preparing=0.0,
                )
                assert 0.9 * timeout < Timing(request).answer_by - now < timeout - 0.1
    assert overstated, "gRPC should have overstated some timeouts by more than half a second"


def test_a_retry_through_envoy_is_told_no_more_than_the_caller_is_sure_to_wait(tmp_path):
    """An excess matters only late in a long call, so the test looks at the excess itself."""
    told = []

    def fail_every_other(context):
        told.append(context.time_remaining())
        if len(told) % 2:
            context.abort(grpc.StatusCode.UNAVAILABLE, "shutting down")

    with (
        stand_in(fail_every_other) as server,
        running_envoy(tmp_path, [server]) as envoy,
        grpc.insecure_channel(envoy.address, DIRECT) as channel,
    ):
        for timeout in (123.5, 120, 120.2, 3601, 3500, 200_000):
            SolverServiceStub(channel).Check(pb.CheckRequest(), timeout=timeout)
            assert 0.9 * timeout < safe_share(told[-1]) < told[-1] <= timeout
    assert len(told) == 12


@pytest.fixture
def quick_pings(monkeypatch):
    monkeypatch.setattr(connection, "PING_SECONDS", 1.2)
    monkeypatch.setattr(connection, "PING_TIMEOUT_SECONDS", 2)


@pytest.mark.usefixtures("quick_pings")
def test_pings_carry_a_silent_call_through_a_forgetful_relay(stage):
    with forgetful_relay(stage.address, 2.5) as relay, Client(relay.address) as client:
        assert act(client, "schedule,await-stop", time_limit=7).final


@pytest.mark.usefixtures("quick_pings")
def test_a_cut_link_is_noticed_long_before_the_deadline(stage, background, tmp_path):
    with forgetful_relay(stage.address, 60) as relay, Client(relay.address) as client:
        call = background(act, client, f"pid:{tmp_path / 'pid'},await-stop")
        worker_in(tmp_path / "pid")
        relay.is_cut = True
        assert isinstance(call.exception(timeout=20), UnavailableError)


def test_envoys_pings_do_the_same_for_a_caller_that_sends_none(tmp_path):
    with (
        stand_in(lambda _: time.sleep(3)) as server,
        running_envoy(tmp_path, [server], ping_seconds=0.4) as envoy,
        forgetful_relay(envoy.address, 1.5) as relay,
        grpc.insecure_channel(relay.address, DIRECT) as channel,
    ):
        assert SolverServiceStub(channel).Check(pb.CheckRequest(), timeout=10).feasible


def test_the_first_call_after_an_outage_gets_through():
    """gRPC alone would still be waiting to try again, and would refuse it."""
    port = free_port()

    async def calls():
        with Client(f"127.0.0.1:{port}") as blocking:
            async with AsyncClient(f"127.0.0.1:{port}") as asynchronous:
                for _ in range(3):
                    with pytest.raises(UnavailableError):
                        blocking.check(YARD)
                    with pytest.raises(UnavailableError):
                        await asynchronous.check(YARD)
                with stand_in(lambda _: None, port):
                    assert blocking.check(YARD).feasible
                    assert (await asynchronous.check(YARD)).feasible

    asyncio.run(calls())


def test_one_calls_failure_does_not_cut_off_another_on_the_same_client(background):
    began, go_on = threading.Event(), threading.Event()

    def check(context):
        if began.is_set():
            context.abort(grpc.StatusCode.UNAVAILABLE, "shutting down")
        began.set()
        go_on.wait(30)

    with stand_in(check) as server, Client(server.address) as client:
        slow = background(client.check, YARD)
        began.wait(30)
        with pytest.raises(UnavailableError):
            client.check(YARD)
        go_on.set()
        assert slow.result().feasible
