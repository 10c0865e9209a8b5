"""Two servers that share Postgres."""

import signal
import time
from contextlib import ExitStack

import pytest

from bucketwheel.client import UnavailableError
from bucketwheel.v1 import job_service_pb2 as pb
from tests.support.jobs import LEASE_SECONDS, await_job, has_schedule, job_server, submit
from tests.support.postgres import running_postgres
from tests.support.servers import wait_until
from tests.support.stage import ACTORS_MAKESPAN, act
from tests.support.tools import require


@pytest.fixture(scope="module")
def postgres():
    with running_postgres(require("postgres")) as running:
        yield running


@pytest.fixture(scope="module")
def clients(postgres, tmp_path_factory):
    """Each server's client. The servers start while the database is away."""
    postgres.crash()
    folder, url = tmp_path_factory.mktemp("plugins"), postgres.url.replace("@", ":secret@")
    with ExitStack() as stack:
        pair = dict(
            stack.enter_context(job_server(folder / name, url, "--jobs-at-once", 1))
            for name in "ab"
        )
        for server in pair:
            server.await_event("job store unavailable")
        postgres.start()
        for server in pair:
            server.await_event("job store open")
        yield pair


def runner_of(clients, job_id):
    """The server that began the job, and the other."""
    (runner,) = wait_until(lambda: [s for s in clients if s.events("job started", job=job_id)])
    return runner, next(server for server in clients if server is not runner)


def test_a_busy_server_takes_over_from_a_frozen_one_which_then_changes_nothing(clients, tmp_path):
    client, gate = next(iter(clients.values())), tmp_path / "gate"
    job_id, bystander = (submit(client, f"schedule:5,await-file:{gate},schedule") for _ in "ab")
    frozen, other = runner_of(clients, job_id)
    assert runner_of(clients, bystander)[0] is other, "the servers should share the batch"
    client = clients[other]
    await_job(client, job_id, has_schedule)
    frozen.process.send_signal(signal.SIGSTOP)
    try:
        other.await_event("job started", job=job_id, attempt=2)
        assert client.get_job(bystander).state == pb.JOB_STATE_RUNNING
        gate.touch()  # the frozen server's worker finishes too
        ended = client.wait_job(job_id)
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    frozen.await_event("job let go", job=job_id)
    assert clients[frozen].get_job(job_id) == ended
    assert [len(server.events("job ended", job=job_id)) for server in (frozen, other)] == [0, 1]
    assert client.wait_job(bystander).attempts == 1


def test_an_outage_longer_than_the_lease_costs_no_job_its_server(clients, postgres, tmp_path):
    client, gate = next(iter(clients.values())), tmp_path / "gate"
    ending = submit(client, f"schedule:5,await-file:{gate},schedule")
    lasting = submit(client, "schedule,await-stop")
    for job_id in (ending, lasting):
        await_job(client, job_id, has_schedule)
    postgres.crash()
    gate.touch()
    with pytest.raises(UnavailableError, match="the job store is unavailable"):
        submit(client)
    assert act(client, "schedule").objective
    time.sleep(LEASE_SECONDS)
    postgres.start()
    job = await_job(client, ending, lambda job: job.response.final)
    assert (job.response.objective, job.attempts) == (pytest.approx(ACTORS_MAKESPAN), 1)
    assert client.wait_job(lasting, timeout=LEASE_SECONDS / 2).attempts == 1
    assert client.stop_job(lasting).state == pb.JOB_STATE_STOPPED


def test_servers_stop_in_an_outage_and_their_logs_are_json_without_the_password(clients, postgres):
    client = next(iter(clients.values()))
    await_job(client, submit(client, "schedule,await-stop"), has_schedule)
    postgres.crash()
    for server in clients:
        server.process.terminate()
    for server in clients:
        assert server.process.wait(25) == 0
        assert all(line.startswith("{") for line in server.lines)
        assert "secret" not in server.log
