"""Jobs on SQLite, while their servers stop, die and differ."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import grpc
import pytest

from bucketwheel.client import Client
from bucketwheel.v1 import job_service_pb2 as pb
from bucketwheel.v1 import solver_service_pb2 as solver_pb
from tests.support.jobs import (
    SLOWER_ACTOR,
    await_job,
    has_schedule,
    job_server,
    searched,
    submit,
)
from tests.support.postgres import free_port
from tests.support.stage import ACTORS_MAKESPAN, YARD

TIME_LIMIT = 7


@pytest.fixture
def store(tmp_path):
    return tmp_path / "jobs.sqlite"


def test_a_job_survives_its_client_sigterm_and_sigkill_with_its_best(tmp_path, store):
    """Only the first server's solver can find the schedule, and the wait spans all three."""
    port = ("--port", free_port())
    with Client(f"127.0.0.1:{port[1]}") as patient, ThreadPoolExecutor() as pool:
        with job_server(tmp_path / "1", store, *port) as (server, client):
            job_id = submit(client, "schedule,await-stop", time_limit=TIME_LIMIT)
            waiting = pool.submit(patient.wait_job, job_id, timeout=120, request_id="patient")
            server.await_event("call", request_id="patient")
            first = await_job(client, job_id, lambda job: has_schedule(job) and searched(job) > 1)
        assert server.process.returncode == 0
        assert server.await_event("job requeued")["cause"] == "shutdown"
        assert all(line.startswith("{") for line in server.lines)
        assert not server.events("leaving without the job store; the leases will lapse")

        with job_server(tmp_path / "2", store, *port, source=SLOWER_ACTOR) as (server, client):
            second = await_job(client, job_id, lambda job: searched(job) > 3)
            assert second.state == pb.JOB_STATE_RUNNING
            server.process.kill()

        with job_server(tmp_path / "3", store, *port, source=SLOWER_ACTOR) as (server, client):
            job = waiting.result()
            assert client.check(YARD, job.response.schedule).feasible
            assert server.await_event("job requeued")["cause"] == "crash"
    assert job.state == pb.JOB_STATE_DONE
    assert job.response.schedule == first.response.schedule
    assert (job.response.solver, job.response.solver_version) == ("actor", "1")
    assert job.response.stop_reason == solver_pb.STOP_REASON_TIME_LIMIT
    # Starting the clock again would give 10 s, and counting the last attempt alone 4 s.
    assert TIME_LIMIT - 1 < searched(job) < TIME_LIMIT + 2


def test_a_job_that_keeps_killing_its_server_fails_and_keeps_its_best(tmp_path, store):
    job_id = None
    for attempt in (1, 2):
        with job_server(tmp_path / "p", store, "--max-job-crashes", 2) as (server, client):
            job_id = job_id or submit(client, "schedule,await-stop")
            server.await_event("job started", attempt=attempt)
            await_job(client, job_id, has_schedule)
            server.process.kill()
    with job_server(tmp_path / "p", store, "--max-job-crashes", 2) as (server, client):
        job = client.wait_job(job_id)
    assert (job.state, job.failure.code) == (pb.JOB_STATE_FAILED, grpc.StatusCode.ABORTED.value[0])
    assert "died 2 times" in job.failure.message
    assert job.response.objective == pytest.approx(ACTORS_MAKESPAN)
    assert not server.events("job started")


def test_a_job_waits_for_a_server_that_has_its_solver_and_outlives_a_lost_ticket(tmp_path, store):
    with job_server(tmp_path / "1", store, "--jobs-at-once", 1) as (_, client):
        blocker, job_id = submit(client, "await-stop"), submit(client)
        await_job(client, blocker, lambda job: job.attempts)
        # As a server leaves it that dies between taking the ticket and claiming the job.
        with closing(sqlite3.connect(store, timeout=30)) as database, database:
            database.execute("UPDATE workflow_status SET status = 'PENDING'")
    with job_server(tmp_path / "2", store, source=None) as (server, client):
        assert "no solver is named" in server.await_event("job requeued", job=job_id)["reason"]
        (tmp_path / "2" / "actor.py").write_text(SLOWER_ACTOR)
        job = client.wait_job(job_id)
    assert (job.state, job.response.solver_version) == (pb.JOB_STATE_DONE, "2")
