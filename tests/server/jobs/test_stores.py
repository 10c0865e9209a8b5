"""The store's place, format, retention and faults, on SQLite."""

import re
import resource
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import grpc
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from bucketwheel.client import AuthenticationError, Client, UnavailableError
from bucketwheel.server.jobs import JOB_SERVICE
from tests.support.jobs import (
    assert_stored_jobs_are_whole,
    await_job,
    has_schedule,
    job_server,
    starting_with,
    submit,
)
from tests.support.servers import BUCKETWHEEL, running_server, wait_until
from tests.support.stage import ACTORS_MAKESPAN, LONE_YARD, NO_SEARCHES, YARD, act

FORMAT_1 = Path(__file__).with_name("stored") / "format-1.sql"
"""A dump of a store that a server of format 1 was killed on. Never regenerate it."""


def restore(path, *changes):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(";".join([FORMAT_1.read_text(), *changes]))
    return path


def is_serving(server, service):
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        reply = health_pb2_grpc.HealthStub(channel).Check(
            health_pb2.HealthCheckRequest(service=service)
        )
    return reply.status == health_pb2.HealthCheckResponse.SERVING


def test_the_default_store_is_made_by_the_first_job_call_that_has_the_token(tmp_path):
    env = {"XDG_STATE_HOME": str(tmp_path), "BUCKETWHEEL_TOKEN": "secret"}
    with (
        running_server("--disable", NO_SEARCHES, env=env) as server,
        Client(server.address, token="wrong") as stranger,
        Client(server.address, token="secret") as client,
    ):
        client.solve(LONE_YARD, time_limit=60)
        with pytest.raises(AuthenticationError):
            stranger.submit_job(LONE_YARD)
        assert not list(tmp_path.iterdir())
        assert has_schedule(client.wait_job(client.submit_job(LONE_YARD, time_limit=60).id))
    assert [path.name for path in (tmp_path / "bucketwheel").iterdir()] == ["jobs.sqlite"]


def test_a_store_of_format_1_opens_whole_and_its_jobs_go_on_or_expire(tmp_path):
    aged = "UPDATE bucketwheel_jobs SET ended_at = -1e12 WHERE key = 'stopped'"
    lapsed = "UPDATE bucketwheel_jobs SET renewed_at = 0"
    store = restore(tmp_path / "jobs.sqlite", aged, lapsed)
    with job_server(tmp_path / "p", store, "--job-retention-days", 1e6) as (_, client):
        assert_stored_jobs_are_whole(client)


def test_a_store_that_cannot_be_opened_fails_job_calls_alone_until_it_can(tmp_path):
    def refusal():
        with pytest.raises(UnavailableError, match=r"^the job store is unavailable") as caught:
            submit(client)
        assert act(client, "schedule").objective
        return str(caught.value)

    folder = tmp_path / "state"
    folder.touch()
    with job_server(tmp_path / "p", folder / "jobs.sqlite") as (server, client):
        assert "cannot be written" in refusal()
        assert (is_serving(server, ""), is_serving(server, JOB_SERVICE)) == (True, False)

        (tmp_path / "newer").mkdir()
        newer = restore(
            tmp_path / "newer" / "jobs.sqlite", "UPDATE bucketwheel_format SET version = 2"
        )
        folder.unlink()
        folder.symlink_to(newer.parent)
        wait_until(lambda: "it has format 2" in refusal())

        with closing(sqlite3.connect(newer, timeout=30)) as database, database:
            assert database.execute("SELECT count(*) FROM bucketwheel_jobs").fetchone() == (5,)
            database.execute("UPDATE bucketwheel_format SET version = 1")
        server.await_event("job store open")
        assert client.get_job(submit(client))
        assert server.metric("bucketwheel_job_store_up") == 1


def test_a_store_that_fills_up_loses_nothing_that_was_accepted(tmp_path):
    gate, pid = tmp_path / "gate", tmp_path / "pid"
    with job_server(tmp_path / "p", tmp_path / "jobs.sqlite") as (server, client):
        job_id = submit(client, f"schedule:5,await-file:{gate},schedule,pid:{pid}")
        await_job(client, job_id, has_schedule)
        process = psutil.Process(server.process.pid)
        usual = process.rlimit(resource.RLIMIT_FSIZE)
        process.rlimit(resource.RLIMIT_FSIZE, (1024, usual[1]))
        with pytest.raises(UnavailableError, match="the job store is unavailable: disk"):
            submit(client)
        gate.touch()
        wait_until(pid.exists)
        assert act(client, "schedule", instance=YARD).objective
        assert not client.wait_job(job_id, timeout=1).response.final
        process.rlimit(resource.RLIMIT_FSIZE, usual)
        job = client.wait_job(job_id)
        assert (job.response.objective, job.attempts) == (pytest.approx(ACTORS_MAKESPAN), 1)
        assert [each.id for each in client.list_jobs()] == [job_id]


def beside(store, suffix):
    return store.with_name(store.name + suffix)


def restore_another_over(store):
    restore(beside(store, ".restored"), "UPDATE bucketwheel_jobs SET name = 'x'").replace(store)


@pytest.mark.parametrize(
    ("mishap", "kept_in", "keys"),
    [
        (lambda store: store.unlink(), "", []),
        (lambda store: shutil.rmtree(store.parent), "", []),
        (lambda store: store.write_bytes(b""), "", []),
        (lambda store: beside(store, "-wal").unlink(), "", ["before"]),
        (lambda store: beside(store, "-shm").unlink(), "", ["before"]),
        (lambda store: store.rename(beside(store, ".moved")), ".moved", ["before"]),
        (restore_another_over, "", ["done", "stopped", "failed", "running", "queued"]),
    ],
    ids=[
        "removed",
        "folder removed",
        "emptied",
        "log removed",
        "index removed",
        "moved",
        "replaced",
    ],
)
def test_no_job_is_accepted_into_a_file_that_is_gone(tmp_path, mishap, kept_in, keys):
    store = tmp_path / "state" / "jobs.sqlite"
    with job_server(tmp_path / "p", store) as (server, client):
        client.wait_job(submit(client, key="before"))
        mishap(store)
        with pytest.raises(UnavailableError, match=r"removed.*restart the server"):
            submit(client, key="after")
        server.await_event("job store unavailable")
        assert (is_serving(server, ""), is_serving(server, JOB_SERVICE)) == (True, False)
        server.process.kill()
    with job_server(tmp_path / "p", beside(store, kept_in)) as (_, client):
        submit(client, key="anew")
        assert [job.key for job in client.list_jobs()][::-1] == [*keys, "anew"]


def test_a_store_that_is_moved_back_serves_again(tmp_path):
    store = tmp_path / "state" / "jobs.sqlite"
    with job_server(tmp_path / "p", store) as (server, client):
        job_id = submit(client, f"await-file:{tmp_path}/gate,schedule")
        server.await_event("job started")
        store.parent.rename(tmp_path / "aside")
        server.await_event("job store unavailable")
        assert not store.parent.exists()
        (tmp_path / "aside").rename(store.parent)
        (tmp_path / "gate").touch()
        assert has_schedule(await_job(client, job_id, lambda job: job.response.final))
        assert has_schedule(client.wait_job(submit(client)))


@pytest.mark.parametrize(
    ("python", "found"),
    [
        ("import sqlite3; sqlite3.sqlite_version_info = 3, 34, 1", "3.34.1"),
        ("import sys; sys.modules['_sqlite3'] = None", "none"),
    ],
)
def test_a_server_with_too_old_an_sqlite_says_at_once_what_to_do(tmp_path, python, found):
    env = starting_with(tmp_path / "site", python) | {"XDG_STATE_HOME": str(tmp_path / "state")}
    with job_server(tmp_path / "p", "", env=env) as (server, client):
        advice = rf"needs SQLite 3\.35 or later.* has {found}.*--job-store.*postgresql://"
        assert re.search(advice, server.await_event("job store unavailable")["reason"])
        assert (is_serving(server, ""), is_serving(server, JOB_SERVICE)) == (True, False)
        with pytest.raises(UnavailableError, match=advice):
            submit(client)
        assert act(client, "schedule").objective
    assert not (tmp_path / "state").exists()


@pytest.mark.parametrize("store", ["mysql://u:secret@127.0.0.1/jobs", "host=a password=secret"])
def test_a_store_that_is_neither_a_file_nor_postgres_is_a_wrong_setting(store, tmp_path):
    command = [BUCKETWHEEL, "serve", "--port", "0", "--job-store", store]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, timeout=60)
    assert (result.returncode, "secret" in result.stderr) == (2, False)
    assert "--job-store" in result.stderr


@pytest.mark.parametrize("module", ["daemon", "embedded"])
def test_a_server_starts_without_loading_the_stores_libraries(module):
    code = f"import sys, bucketwheel.server.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"dbos", "sqlalchemy", "psycopg"} & set(loaded)
