"""The RPCs of a real server with the built-in solvers."""

from itertools import pairwise

import grpc
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from bucketwheel.client import Client, errors
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.solver_service_pb2_grpc import SolverServiceStub
from tests.support.instances import load_cases, message_from
from tests.support.stage import LONE_YARD, LONG, OPTIMUM, YARD


@pytest.fixture(scope="module")
def client(server):
    with Client(server.address) as connected:
        yield connected


@pytest.fixture(scope="module")
def channel(server):
    with grpc.insecure_channel(server.address) as opened:
        yield opened


SOLVABLE = [case for case in load_cases("paper") if not case.get("infeasible")]


@pytest.mark.parametrize("case", SOLVABLE, ids=lambda case: case["name"])
def test_auto_reaches_the_papers_values_with_no_false_bound(client, case):
    target = case.get("optimum", case.get("best_known"))
    for response in client.solve_stream(case["instance"], time_limit=LONG):
        assert response.lower_bound <= target * (1 + 1e-6)
        if response.objective <= target * (1 + 1e-6):
            break
    assert response.objective <= target * (1 + 1e-6)
    assert client.check(case["instance"], response.schedule).feasible
    for solver, value in case.get("by_solver", {}).items():
        named = client.solve(case["instance"], solver=solver, time_limit=LONG)
        assert named.objective <= value * (1 + 1e-6)


def test_a_quick_exact_solver_wins_outright(client):
    response = client.solve(LONE_YARD, time_limit=LONG)
    assert (response.solver, response.solver_version) == ("forward-backward", "1.0")
    assert (response.status, response.stop_reason) == (pb.STATUS_OPTIMAL, pb.STOP_REASON_PROVEN)
    assert response.final
    assert response.gap == pytest.approx(0)


def test_a_stream_only_improves_and_ends_with_one_final_response(client):
    responses = list(client.solve_stream(YARD, time_limit=LONG))
    assert [response.final for response in responses] == [False] * (len(responses) - 1) + [True]
    objectives = [response.objective for response in responses]
    bounds = [response.lower_bound for response in responses]
    assert objectives == sorted(objectives, reverse=True)
    assert all(later >= earlier - 1e-6 for earlier, later in pairwise(bounds))
    assert responses[-1].status == pb.STATUS_OPTIMAL
    assert objectives[-1] == pytest.approx(OPTIMUM)


def test_a_named_search_with_a_seed_and_an_iteration_limit_repeats_itself(server, client):
    server.await_prepared("anneal")
    instance = load_cases("yards")[-1]["instance"]
    asked = {"solver": "anneal", "seed": 7, "options": {"iterations": 20_000}, "time_limit": LONG}
    first, second = client.solve(instance, **asked), client.solve(instance, **asked)
    assert first.schedule == second.schedule


def test_an_empty_yard_is_optimal_at_zero(client):
    response = client.solve({"padLength": 10, "travelSpeed": 2}, time_limit=LONG)
    assert (response.status, response.objective, response.gap) == (pb.STATUS_OPTIMAL, 0, 0)


def test_stockpiles_that_cannot_fit_are_infeasible_with_a_reason(client):
    piles = [{"id": name, "length": 9} for name in "abc"]
    response = client.solve({"padLength": 10, "travelSpeed": 2, "stockpiles": piles})
    assert (response.status, response.stop_reason) == (pb.STATUS_INFEASIBLE, pb.STOP_REASON_PROVEN)
    assert "too full" in response.explanation
    assert not response.HasField("schedule")
    assert not response.HasField("lower_bound")


def test_an_unknown_solver_is_answered_with_those_that_exist(client):
    with pytest.raises(errors.UnknownSolverError, match=r"'nobody'.*auto, anneal.*split-search"):
        client.solve(YARD, solver="nobody")


def test_an_unsuitable_solver_is_answered_with_why_and_who_can(client):
    with pytest.raises(errors.UnsuitableSolverError, match=r"two reclaimers.*can:.*split-search"):
        client.solve(YARD, solver="forward-backward")
    with pytest.raises(errors.UnsuitableSolverError, match="does not take safety_gap"):
        client.solve(YARD | {"safetyGap": 1}, solver="split-approx")


def test_every_fault_of_a_request_is_named_at_once(client):
    with pytest.raises(errors.InvalidInputError) as raised:
        client.solve(YARD | {"padLength": -1}, gap_limit=float("nan"))
    assert {"gap_limit", "instance.pad_length"} <= {v.field for v in raised.value.violations}


def test_a_flood_of_faults_still_fits_a_plain_clients_trailers(channel):
    piles = [{"id": f"{'é煤' * 30}{n}", "length": -1, "pad": "煤" * 50} for n in range(500)]
    request = pb.SolveRequest(instance=message_from(YARD | {"stockpiles": piles}))
    for _ in range(10):  # past its soft limit, gRPC drops trailers at random
        with pytest.raises(grpc.RpcError) as raised:
            SolverServiceStub(channel).Solve(request)
        assert raised.value.code() == grpc.StatusCode.INVALID_ARGUMENT


@pytest.mark.parametrize("method", ["Solve", "Check"])
def test_a_request_without_an_instance_is_invalid(channel, method):
    with pytest.raises(grpc.RpcError, match="instance: is required"):
        channel.unary_unary(f"/bucketwheel.v1.SolverService/{method}")(b"")


@pytest.mark.parametrize("method", ["Solve", "Check", "ListSolvers"])
def test_bytes_that_are_no_message_are_invalid(channel, method):
    with pytest.raises(grpc.RpcError) as raised:
        channel.unary_unary(f"/bucketwheel.v1.SolverService/{method}")(b"\xff\xff\xff")
    assert raised.value.code() == grpc.StatusCode.INVALID_ARGUMENT


def test_a_time_limit_must_be_positive_and_within_the_servers(client, channel):
    with pytest.raises(errors.LimitExceededError, match="--max-solve-seconds"):
        client.solve(YARD, time_limit=3601)
    with pytest.raises(grpc.RpcError, match="time_limit: must be above 0"):
        SolverServiceStub(channel).Solve(
            pb.SolveRequest(instance=message_from(YARD), time_limit={"seconds": -1})
        )


def test_solvers_are_listed_by_name_and_filtered_by_instance(client):
    listing = client.list_solvers()
    by_name = {solver.name: solver for solver in listing.solvers}
    assert list(by_name) == sorted(by_name)
    assert not listing.rejected
    assert {solver.origin for solver in listing.solvers} == {"built-in"}
    assert by_name["cp-sat"].guarantee == pb.GUARANTEE_EXACT
    assert len(by_name["cp-sat"].variants) == 8
    assert by_name["split-approx"].ratio == 2
    takers = {solver.name for solver in client.list_solvers(LONE_YARD).solvers}
    assert "forward-backward" in takers
    assert "split-search" not in takers


def test_health_and_reflection_are_served(channel):
    for service in ("", "bucketwheel.v1.SolverService"):
        reply = health_pb2_grpc.HealthStub(channel).Check(
            health_pb2.HealthCheckRequest(service=service)
        )
        assert reply.status == reply.SERVING
    reflected = ProtoReflectionDescriptorDatabase(channel)
    assert "bucketwheel.v1.SolverService" in reflected.get_services()
    assert reflected.FindFileContainingSymbol("bucketwheel.v1.Instance").package == "bucketwheel.v1"


def test_each_call_is_one_log_line_in_which_a_callers_text_stays_text(server, channel):
    solve = SolverServiceStub(channel).Solve
    solve(pb.SolveRequest(instance=message_from(LONE_YARD)), metadata=[("x-request-id", "mine")])
    line = server.await_event("call", request_id="mine")
    assert (line["solver"], line["stockpiles"], line["status"]) == ("auto", 4, "OPTIMAL")
    assert line["seconds"] > 0
    forged = '\n{"event": "forged"}\n\x1b[2J'
    with pytest.raises(grpc.RpcError):
        solve(pb.SolveRequest(instance=message_from(YARD), solver=forged))
    assert server.await_event("call", solver=forged)["code"] == "NOT_FOUND"
    assert not server.events("forged")
    assert "\x1b" not in server.log


def test_metrics_count_calls_with_their_latency_and_gap(server, client):
    names = ("bucketwheel_calls_total", "bucketwheel_call_seconds_count", "bucketwheel_gap_count")
    labels = ({"method": "Solve", "code": "OK"}, {"method": "Solve"}, {})
    before = [server.metric(name, **each) for name, each in zip(names, labels, strict=True)]
    client.solve(LONE_YARD)
    after = [server.metric(name, **each) for name, each in zip(names, labels, strict=True)]
    assert [count + 1 for count in before] == after


def test_the_server_itself_loads_no_solver_library(server):
    server.await_prepared("split-search", "cp-sat")
    mapped = " ".join(region.path for region in psutil.Process(server.process.pid).memory_maps())
    assert "grpc" in mapped
    assert "ortools" not in mapped
    assert "llvmlite" not in mapped
