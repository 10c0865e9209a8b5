"""JobService on one server that nothing happens to."""

import asyncio
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import timedelta

import grpc
import pytest

from bucketwheel.client import (
    AsyncClient,
    InvalidInputError,
    LimitExceededError,
    UnknownSolverError,
    UnsuitableSolverError,
)
from bucketwheel.client.errors import UnknownJobError
from bucketwheel.v1 import job_service_pb2 as pb
from bucketwheel.v1 import solver_service_pb2 as solver_pb
from bucketwheel.v1.job_service_pb2_grpc import JobServiceStub
from tests.support.jobs import await_job, has_schedule, job_server, searched, submit
from tests.support.servers import wait_until
from tests.support.stage import ACTORS_MAKESPAN, LONE_YARD, YARD, act

CAP = 12


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("store") / "new ?#% folder" / "jobs.sqlite"


@pytest.fixture(scope="module")
def running(tmp_path_factory, store):
    flags = ("--max-jobs", CAP, "--max-queue", 0)
    with job_server(tmp_path_factory.mktemp("plugins"), store, *flags) as server_and_client:
        yield server_and_client


@pytest.fixture
def server(running):
    return running[0]


@pytest.fixture
def client(running):
    yield running[1]
    for job in list(running[1].list_jobs()):
        running[1].delete_job(job.id)


@pytest.fixture
def stub(server, client):
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        yield JobServiceStub(channel)


def test_a_job_ends_with_what_solve_gives(client, server):
    yard = LONE_YARD | {"name": "Week\0 12"}
    submitted = client.submit_job(yard, time_limit=timedelta(minutes=1), request_id="order 7")
    job, plain = client.wait_job(submitted.id), client.solve(yard, time_limit=60)
    assert (submitted.state, submitted.response.final) == (pb.JOB_STATE_QUEUED, False)
    assert (job.state, job.attempts, job.name) == (pb.JOB_STATE_DONE, 1, "Week  12")
    assert 0 <= job.end_time.ToSeconds() - job.submit_time.ToSeconds() < 60
    assert abs(job.submit_time.ToSeconds() - time.time()) < 120
    for response in (job.response, plain):
        response.ClearField("elapsed")
    assert job.response == plain
    assert client.get_job(job.id, include_request=True).request.time_limit.seconds == 60
    assert server.await_event("call", request_id="order 7")["job"] == job.id
    assert server.metric("bucketwheel_calls_total", method="SubmitJob", code="OK")
    assert server.metric("bucketwheel_ended_jobs_total", state="done")


def test_a_job_keeps_to_its_baseline_where_that_costs_nothing(client):
    piles = [{"id": "long", "start": 0, "length": 20}, {"id": "short", "start": 98, "length": 2}]
    yard = {"padLength": 100, "travelSpeed": 10, "stockpiles": [p | {"pad": "A"} for p in piles]}
    late = {"stockpile": "long", "reclaimer": "R0", "start_time": 5}
    harmless = {"stockpile": "short", "reclaimer": "R1", "start_time": 3}
    job = client.wait_job(client.submit_job(yard, baseline=[late, harmless], time_limit=60).id)
    moves = (move for route in job.response.schedule.routes for move in route.moves)
    starts = {move.stockpile: move.start_time for move in moves if move.stockpile}
    assert (job.response.status, starts["short"]) == (solver_pb.STATUS_OPTIMAL, 3)


def test_a_watcher_hears_improvements_and_the_end(client, tmp_path):
    gate = tmp_path / "gate"
    job_id, seen = submit(client, f"schedule:5,await-file:{gate},schedule:1"), []
    for job in client.watch_job(job_id):
        seen.append(job)
        if has_schedule(job):
            gate.touch()
    objectives = [job.response.objective for job in seen if has_schedule(job)]
    assert (objectives[0], objectives[-1]) == pytest.approx(
        (ACTORS_MAKESPAN + 5, ACTORS_MAKESPAN + 1)
    )
    assert [job.response.final for job in seen] == [False] * (len(seen) - 1) + [True]


def test_a_dropped_watcher_stops_nothing_and_stopping_keeps_the_best(client, server):
    job_id = submit(client, "schedule,await-stop")
    with closing(client.watch_job(job_id)) as changes:
        next(job for job in changes if has_schedule(job))
    server.await_event("call", method="WatchJob", code="CANCELLED", job=job_id)
    assert client.wait_job(job_id, timeout=0.3).state == pb.JOB_STATE_RUNNING
    job = client.stop_job(job_id)
    assert (job.state, job.response.final) == (pb.JOB_STATE_STOPPED, True)
    assert job.response.stop_reason == solver_pb.STOP_REASON_CANCELLED
    assert client.check(YARD, job.response.schedule).objective == pytest.approx(ACTORS_MAKESPAN)
    server.await_event("job let go", job=job_id)
    assert client.stop_job(job_id) == client.wait_job(job_id) == job


def test_jobs_wait_in_order_without_using_their_time_and_calls_pass_them(client, server):
    holders = [submit(client, "schedule,await-stop") for _ in range(2)]
    for job_id in holders:
        await_job(client, job_id, has_schedule)
    first, unwanted, second = (submit(client, "schedule,await-stop") for _ in range(3))
    # Both cores have a job and no call may queue, yet this one searches at once.
    assert act(client, "schedule").objective == pytest.approx(ACTORS_MAKESPAN)
    assert searched(client.wait_job(first, timeout=0.5)) == 0
    assert "stopped before it found" in client.stop_job(unwanted).response.explanation
    client.delete_job(holders[0])
    await_job(client, first, has_schedule)
    assert client.get_job(second).state == pb.JOB_STATE_QUEUED
    assert not server.events("job started", job=unwanted)


def test_one_key_makes_one_job_however_the_calls_overlap(client):
    with ThreadPoolExecutor(8) as pool:
        (job_id,) = set(pool.map(lambda _: submit(client, key="plan/12"), range(8)))
    client.wait_job(job_id)
    assert submit(client, key="plan/12") == job_id
    with pytest.raises(InvalidInputError, match=f"key: .*{job_id}"):
        submit(client, key="plan/12", seed=1)
    client.delete_job(job_id)
    assert submit(client, key="plan/12", seed=1) != job_id


def test_a_full_store_refuses_new_jobs_and_keeps_those_it_has(client):
    ids = [submit(client, key=str(number)) for number in range(CAP)]
    with pytest.raises(LimitExceededError, match="--max-jobs"):
        submit(client)
    assert submit(client, key="0") == ids[0]
    assert [job.id for job in client.list_jobs(page_size=5)] == ids[::-1]


def test_pages_are_not_shifted_by_changes_and_hold_no_schedules(client, stub):
    ids = [submit(client) for _ in range(4)]
    assert all(has_schedule(client.wait_job(job_id)) for job_id in ids)
    first = stub.ListJobs(pb.ListJobsRequest(page_size=2))
    client.delete_job(ids[2])
    stopped = client.stop_job(submit(client, "await-stop"))
    second = stub.ListJobs(pb.ListJobsRequest(page_size=2, page_token=first.next_page_token))
    assert [job.id for job in [*first.jobs, *second.jobs]] == ids[::-1]
    assert not second.next_page_token
    assert all(job.response.objective and not has_schedule(job) for job in second.jobs)
    assert [job.id for job in client.list_jobs(state=pb.JOB_STATE_STOPPED)] == [stopped.id]


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ({"instance": YARD | {"padLength": -1}}, InvalidInputError, "^instance.pad_length"),
        ({"instance": YARD | {"timeZone": "Mars"}}, InvalidInputError, "^instance.time_zone"),
        ({"solver": "nonesuch"}, UnknownSolverError, "forward-backward"),
        ({"solver": "chain-single"}, UnsuitableSolverError, "chain-single"),
        ({"time_limit": timedelta(days=1)}, LimitExceededError, "solve-seconds"),
        ({"options": {"nonesuch": 1}}, InvalidInputError, "nonesuch"),
        ({"key": "a\0b"}, InvalidInputError, "^key"),
        ({"key": "k" * 201}, InvalidInputError, "^key"),
    ],
)
def test_a_bad_submission_is_refused_and_not_stored(client, arguments, kind, words):
    with pytest.raises(kind, match=words):
        client.submit_job(**{"instance": YARD} | arguments)
    assert not list(client.list_jobs())


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("SubmitJob", pb.SubmitJobRequest()),
        ("GetJob", pb.GetJobRequest()),
        ("WaitJob", pb.WaitJobRequest(id="0" * 16, timeout={"seconds": -1})),
        ("ListJobs", pb.ListJobsRequest(page_size=-1)),
        ("ListJobs", pb.ListJobsRequest(page_token="9" * 30)),
        ("ListJobs", pb.ListJobsRequest(state=99)),
    ],
)
def test_bad_fields_are_invalid_arguments(stub, method, message):
    with pytest.raises(grpc.RpcError) as caught:
        getattr(stub, method)(message)
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT


@pytest.mark.parametrize("job_id", ["0" * 16, "'; \0"])
@pytest.mark.parametrize("call", ["get_job", "wait_job", "watch_job", "stop_job", "delete_job"])
def test_an_unknown_job_is_named(client, call, job_id):
    with pytest.raises(UnknownJobError, match="no job has the id"):
        next(getattr(client, call)(job_id))


@pytest.mark.parametrize("acts", ["raise", "idle"])
def test_a_solver_that_leaves_nothing_checked_fails_its_job(client, acts):
    job = client.wait_job(submit(client, acts))
    assert (job.state, job.failure.code) == (pb.JOB_STATE_FAILED, grpc.StatusCode.INTERNAL.value[0])
    assert "actor failed" in job.failure.message
    assert not has_schedule(job)


def test_a_wait_answers_before_its_deadline(client, stub):
    job = stub.WaitJob(pb.WaitJobRequest(id=submit(client, "await-stop")), timeout=2)
    assert not job.response.final


def test_a_crowd_of_watchers_is_turned_away_before_it_keeps_a_solve_out(client, stub, server):
    request = pb.WatchJobRequest(id=submit(client, "await-stop"))
    with ExitStack() as stack:
        for _ in range(256):
            stack.callback((call := stub.WatchJob(request)).cancel)
            next(call)
        with pytest.raises(LimitExceededError, match="too many"):
            client.wait_job(request.id)
        assert act(client, "schedule").objective
        assert client.stop_job(request.id).response.final
    wait_until(lambda: len(server.events("call", method="WatchJob", job=request.id)) == 256)


def test_the_asyncio_client_does_what_the_blocking_one_does(client, server):
    async def calls():
        async with AsyncClient(server.address) as other:
            job = await other.submit_job(LONE_YARD, key="k", time_limit=60)
            watched = [each async for each in other.watch_job(job.id)]
            assert watched[-1].response.status == solver_pb.STATUS_OPTIMAL
            for call in (other.wait_job, other.get_job, other.stop_job):
                assert await call(job.id) == watched[-1]
            assert [each.key async for each in other.list_jobs()] == ["k"]
            await other.delete_job(job.id)
            with pytest.raises(UnknownJobError):
                await other.get_job(job.id)

    asyncio.run(calls())


def test_the_store_is_private_holds_no_pickle_and_keeps_nothing_of_a_deleted_job(client, store):
    def column(query):
        with closing(sqlite3.connect(store)) as database:
            return {value for (value,) in database.execute(query)}

    job_id = client.wait_job(submit(client)).id
    assert column("SELECT serialization FROM workflow_status") == {"portable_json"}
    assert store.stat().st_mode & 0o777 == 0o600
    client.delete_job(job_id)
    parts = ("workflow_status", "workflow_input", "bucketwheel_requests", "bucketwheel_schedules")
    wait_until(lambda: not any(column(f"SELECT 1 FROM {table}") for table in parts))
