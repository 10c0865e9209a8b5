"""Each way in which a worker can fail, with real processes."""

import contextlib
import signal

import grpc
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from bucketwheel.client import errors
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.solver_service_pb2_grpc import SolverServiceStub
from tests.support.instances import message_from
from tests.support.servers import wait_until
from tests.support.stage import (
    ACTORS_MAKESPAN,
    LONE_YARD,
    LONG,
    YARD,
    act,
    is_gone,
    plugin_source,
    staged,
    worker_in,
)

FAULTS = {
    "segfault": "its process died",
    "exit": "SystemExit",
    "raise": r"ZeroDivisionError.*actor.py, line \d+",
    "gorge": "MemoryError",
    "rubbish": "it yielded a str",
    "mangled": "ValueError",
}
PILES = [{"id": str(n), "pad": "A", "start": n, "length": 1} for n in range(8000)]
LARGE_YARD = LONE_YARD | {"padLength": len(PILES), "stockpiles": PILES}
"""It overfills a socket's buffer."""


def streaming(client, acts, solver="actor"):
    return client.solve_stream(YARD, solver=solver, options={solver: acts}, time_limit=LONG)


@pytest.mark.parametrize("solver", ["actor", "sprinter"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_with_no_schedule_is_a_clear_error_and_the_next_call_works(caller, fault, solver):
    with pytest.raises(errors.ServerError, match=f"{solver} failed: .*{FAULTS[fault]}"):
        act(caller, fault, solver)
    assert act(caller, "schedule", solver).status == pb.STATUS_FEASIBLE


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_after_a_schedule_leaves_the_caller_that_schedule(caller, fault):
    response = act(caller, f"schedule,{fault}")
    assert response.objective == pytest.approx(ACTORS_MAKESPAN)
    assert response.stop_reason == pb.STOP_REASON_SOLVER_FAILED


def test_in_auto_a_fault_is_only_a_warning(caller):
    response = caller.solve(YARD, options={"actor": "segfault", "sprinter": "idle"})
    assert response.status == pb.STATUS_FEASIBLE
    assert any("actor failed" in warning for warning in response.warnings)
    assert any("refused sprinter" in warning for warning in response.warnings)


def test_a_killed_worker_costs_only_its_own_caller_the_rest_of_the_search(stage, caller, tmp_path):
    restarts = stage.metric("bucketwheel_worker_restarts_total", cause="died")
    victim = streaming(caller, f"pid:{tmp_path}/pid,schedule,await-stop")
    bystander = streaming(caller, f"schedule:1,await-file:{tmp_path}/go,schedule")
    streamed, _ = next(victim), next(bystander)
    worker_in(tmp_path / "pid").kill()
    final = list(victim)[-1]
    assert (final.schedule, final.stop_reason) == (streamed.schedule, pb.STOP_REASON_SOLVER_FAILED)
    (tmp_path / "go").touch()
    final = list(bystander)[-1]
    assert (final.objective, list(final.warnings)) == (pytest.approx(ACTORS_MAKESPAN), [])
    assert stage.metric("bucketwheel_worker_restarts_total", cause="died") == restarts + 1


def test_a_worker_is_reused_until_it_has_held_a_large_instance(caller, tmp_path):
    act(caller, f"pid:{tmp_path}/first", "sprinter")
    act(caller, f"pid:{tmp_path}/second", "sprinter")
    worker = worker_in(tmp_path / "first")
    assert worker == worker_in(tmp_path / "second")
    act(caller, "bound:1", "sprinter", LARGE_YARD)
    wait_until(lambda: is_gone(worker))


@pytest.mark.parametrize("solver", ["actor", "sprinter"])
@pytest.mark.parametrize("stubbornness", ["freeze", "flood"])
def test_a_worker_that_ignores_its_deadline_is_cut_off(caller, tmp_path, solver, stubbornness):
    response = act(caller, f"pid:{tmp_path}/pid,schedule,{stubbornness}", solver, time_limit=1)
    assert response.objective == pytest.approx(ACTORS_MAKESPAN)
    assert response.stop_reason == pb.STOP_REASON_TIME_LIMIT
    with contextlib.suppress(psutil.NoSuchProcess):
        worker = worker_in(tmp_path / "pid")
        wait_until(lambda: is_gone(worker))


def test_ignoring_the_deadline_with_no_schedule_is_a_clear_error(caller):
    with pytest.raises(errors.ServerError, match="actor failed: it ignored its deadline"):
        act(caller, "freeze", time_limit=1)


def test_the_answer_comes_before_a_deadline_that_is_shorter_than_the_time_limit(stage):
    request = pb.SolveRequest(
        instance=message_from(YARD),
        solver="actor",
        options={"actor": "schedule,freeze"},
        time_limit={"seconds": LONG},
    )
    with grpc.insecure_channel(stage.address) as channel:
        response = SolverServiceStub(channel).Solve(request, timeout=4)
    assert response.stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_a_worker_that_does_not_read_cannot_block_the_server(caller, tmp_path):
    act(caller, f"pid:{tmp_path}/pid", "sprinter")
    worker = worker_in(tmp_path / "pid")
    worker.suspend()
    assert act(caller, "schedule", "sprinter", LARGE_YARD, time_limit=2).status == pb.STATUS_UNKNOWN
    wait_until(lambda: is_gone(worker))


def test_cancelling_frees_the_core_of_a_solver_that_will_not_stop(stage, caller, tmp_path):
    stream = streaming(caller, f"pid:{tmp_path}/pid,schedule,freeze")
    next(stream)
    worker = worker_in(tmp_path / "pid")
    stream.close()
    wait_until(lambda: is_gone(worker))
    assert stage.metric("bucketwheel_running_calls", lane="search") == 0
    assert stage.await_event("call", method="SolveStream", code="CANCELLED")


def test_callers_notice_nothing_when_every_idle_process_is_killed(tmp_path):
    source = plugin_source('"actor", prepare=lambda: None')
    with staged(tmp_path, source=source) as (server, client):
        for round_number in (1, 2):
            wait_until(lambda n=round_number: len(server.events("solver prepared")) >= n)
            assert act(client, "schedule").status == pb.STATUS_FEASIBLE
            assert client.solve(LONE_YARD, time_limit=LONG).status == pb.STATUS_OPTIMAL
            for process in server.descendants():
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
        assert not act(client, "schedule").warnings


def test_no_process_outlives_a_server_that_is_killed(tmp_path):
    with staged(tmp_path, env={"TMPDIR": str(tmp_path)}) as (server, client):
        stream = streaming(client, f"pid:{tmp_path}/pid,schedule,freeze")
        next(stream)
        processes = server.descendants()
        assert worker_in(tmp_path / "pid") in processes
        server.process.kill()
        wait_until(lambda: all(map(is_gone, processes)))


def test_on_sigterm_health_turns_and_running_solves_return_their_best(tmp_path):
    with staged(tmp_path) as (server, client), grpc.insecure_channel(server.address) as channel:
        health = health_pb2_grpc.HealthStub(channel).Watch(health_pb2.HealthCheckRequest())
        assert next(health).status == health_pb2.HealthCheckResponse.SERVING
        streams = [streaming(client, "schedule,freeze"), streaming(client, "schedule,await-stop")]
        streamed = [next(stream).schedule for stream in streams]
        processes = server.descendants()

        server.process.send_signal(signal.SIGTERM)
        assert next(health).status == health_pb2.HealthCheckResponse.NOT_SERVING
        health.cancel()
        for stream, schedule in zip(streams, streamed, strict=True):
            final = list(stream)[-1]
            assert (final.schedule, final.stop_reason) == (schedule, pb.STOP_REASON_SHUTDOWN)
        with pytest.raises(errors.UnavailableError):
            client.solve(LONE_YARD)
        assert server.process.wait(60) == 0
        wait_until(lambda: all(map(is_gone, processes)))
        assert "Traceback" not in server.log
