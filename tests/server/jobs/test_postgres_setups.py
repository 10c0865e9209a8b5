"""Postgres as others have set it up, filled it or let it hang."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest

from bucketwheel.client import InvalidInputError, UnavailableError
from bucketwheel.v1 import job_service_pb2 as pb
from tests.support.jobs import (
    assert_stored_jobs_are_whole,
    await_job,
    has_schedule,
    job_server,
    starting_with,
    submit,
)
from tests.support.postgres import running_postgres
from tests.support.servers import wait_until
from tests.support.stage import YARD, act
from tests.support.tools import require

FORMAT_1 = Path(__file__).with_name("stored") / "format-1.postgres.sql"
"""A dump of a store that a server of format 1 was killed on. Never regenerate it."""
AFTER_A_LONG_OUTAGE = """
import sys, time
def sleep(seconds, sleep=time.sleep):
    sleep(3600 if "backoff" in sys._getframe(1).f_locals else seconds)
time.sleep = sleep
"""
"""DBOS doubles its pause at each failure. With this, its first pause outlasts the test."""
AN_HOUR_AHEAD = """
import sys, time
def skewed(now=time.time):
    return now() + 3600 * sys._getframe(1).f_globals["__name__"].startswith(("dbos", "bucketwheel"))
time.time = skewed
"""
"""Not for gRPC, which compares Python's clock with its own."""
OURS = "FROM pg_stat_activity WHERE application_name = 'bucketwheel'"


@pytest.fixture(scope="module")
def postgres():
    with running_postgres(require("postgres")) as running:
        yield running


def ask(url, query):
    with psycopg.connect(url) as database:
        return database.execute(query).fetchone()[0]


def await_locked_out(url, count=1):
    wait_until(lambda: ask(url, f"SELECT count(*) {OURS} AND wait_event_type = 'Lock'") >= count)


def test_a_store_of_format_1_opens_whole_and_its_jobs_go_on_or_expire(postgres, tmp_path):
    with psycopg.connect(url := postgres.new_database()) as database:
        database.execute(FORMAT_1.read_text())
        database.execute("""
            UPDATE public.bucketwheel_jobs SET ended_at = -1e12 WHERE key = 'stopped';
            UPDATE public.bucketwheel_jobs SET renewed_at = 0;
            -- As a server of that release left a job that it refused, if its clock was far ahead.
            UPDATE bucketwheel_queue.workflow_status
                SET status = 'DELAYED', delay_until_epoch_ms = 1e14 WHERE status = 'ENQUEUED';
        """)
    with job_server(tmp_path / "p", url, "--job-retention-days", 1e6) as (_, client):
        await_job(client, submit(client, key="queued"), has_schedule)
        assert_stored_jobs_are_whole(client)


def test_a_database_in_sql_ascii_keeps_any_text(postgres, tmp_path):
    url, text = postgres.new_database(encoding="SQL_ASCII"), "Tromsø 秦皇岛 🚢"
    with job_server(tmp_path / "p", url) as (_, client):
        job = client.wait_job(submit(client, instance=YARD | {"name": text}, key=text))
        assert (job.name, job.key, has_schedule(job)) == (text, text, True)
        assert submit(client, instance=YARD | {"name": text}, key=text) == job.id


def test_a_database_in_latin1_names_the_field_that_it_cannot_keep(postgres, tmp_path):
    with job_server(tmp_path / "p", postgres.new_database(encoding="LATIN1")) as (_, client):
        with pytest.raises(InvalidInputError, match=r"^key: .*encoding"):
            submit(client, key="秦皇岛")
        with pytest.raises(InvalidInputError, match=r"^instance.name: .*encoding"):
            submit(client, instance=YARD | {"name": "秦皇岛"})
        submit(client, instance=YARD | {"name": "Tromsø"}, key="Gävle")
        assert [(job.name, job.key) for job in client.list_jobs()] == [("Tromsø", "Gävle")]


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_parallel_submits_all_succeed_whatever_the_default_isolation(postgres, tmp_path, level):
    url = postgres.new_database(f"default_transaction_isolation = '{level}'")
    with job_server(tmp_path / "p", url) as (_, client), ThreadPoolExecutor(12) as pool:
        ids = list(pool.map(lambda number: submit(client, key=str(number // 2)), range(12)))
        assert (len(set(ids)), ids[::2]) == (6, ids[1::2])
        assert {client.wait_job(job_id).state for job_id in ids} == {pb.JOB_STATE_DONE}


def test_a_frozen_database_fails_calls_old_and_new_and_jobs_run_once_it_thaws(postgres, tmp_path):
    url, env = postgres.new_database(), starting_with(tmp_path / "site", AFTER_A_LONG_OUTAGE)
    with (
        ThreadPoolExecutor(12) as pool,
        job_server(tmp_path / "p", url, env=env) as (server, client),
    ):
        job_id = client.wait_job(submit(client)).id
        with psycopg.connect(url) as rival:
            rival.execute("SELECT FROM bucketwheel_format FOR UPDATE")
            calls = [pool.submit(submit, client)]
            await_locked_out(url)
            with postgres.frozen():
                calls += [pool.submit(client.get_job, job_id) for _ in range(11)]
                assert {type(call.exception(60)) for call in calls} == {UnavailableError}
                assert "does not answer" in str(calls[0].exception())
                server.await_event("job store unavailable")
                assert act(client, "schedule").objective
        await_job(client, job_id, has_schedule)
        await_job(client, submit(client), has_schedule)


def test_a_crash_loses_no_accepted_job_and_the_queue_moves_at_once_after_it(postgres, tmp_path):
    url = postgres.new_database("synchronous_commit = off")
    env = starting_with(tmp_path / "site", AFTER_A_LONG_OUTAGE)
    with job_server(tmp_path / "p", url, env=env) as (server, client):
        client.wait_job(submit(client))
        job_id = submit(client)
        postgres.crash()
        try:
            server.await_event("job store unavailable")
            time.sleep(1)  # so that each of the queue's polls meets the outage
        finally:
            postgres.start()
        await_job(client, job_id, has_schedule)
        await_job(client, submit(client), has_schedule)


def test_a_refused_job_waits_three_seconds_by_the_stores_clock(postgres, tmp_path):
    url = postgres.new_database()
    with job_server(tmp_path / "1", url) as (server, client):
        job_id = submit(client, f"await-file:{tmp_path}/gate,schedule")
        server.await_event("job started")
    with psycopg.connect(url) as database:
        database.execute("""
            CREATE TABLE times (state int, at float);
            CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN INSERT INTO times VALUES (NEW.state, NEW.renewed_at); RETURN NEW; END';
            CREATE TRIGGER noting AFTER UPDATE ON bucketwheel_jobs
                FOR EACH ROW WHEN (NEW.state <> OLD.state) EXECUTE FUNCTION note();
        """)
    env = starting_with(tmp_path / "site", AN_HOUR_AHEAD)
    (tmp_path / "gate").touch()
    with job_server(tmp_path / "2", url, source=None, env=env) as (server, _):
        wait_until(lambda: len(server.events("job requeued", cause="refused")) >= 2)
    with job_server(tmp_path / "1", url) as (_, client):
        await_job(client, job_id, has_schedule)
    pauses = "SELECT state, lead(at) OVER (ORDER BY at) - at AS pause FROM times"
    first = f"SELECT pause FROM ({pauses}) AS p WHERE state = {pb.JOB_STATE_QUEUED} LIMIT 1"
    assert ask(url, first) >= 3


def test_twelve_busy_replicas_fit_the_connections_that_postgres_allows(postgres, tmp_path):
    url = postgres.new_database()
    with job_server(tmp_path / "p", url) as (server, client), ThreadPoolExecutor(24) as pool:
        server.await_event("job store open")
        with psycopg.connect(url) as rival:
            rival.execute("SELECT FROM bucketwheel_format FOR UPDATE")
            calls = [pool.submit(submit, client) for _ in range(24)]
            await_locked_out(url, 4)
            time.sleep(1)  # for the others to get a connection, if they can
            taken = ask(url, f"SELECT count(*) {OURS} AND datname = current_database()")
        assert len({call.result() for call in calls}) == 24
    most, reserved = ("max_connections", "superuser_reserved_connections")
    assert 12 * taken <= int(ask(url, f"SHOW {most}")) - int(ask(url, f"SHOW {reserved}"))


def test_the_stores_credentials_reach_the_store_and_no_plugin(postgres, tmp_path):
    url, _, name = postgres.new_database().rpartition("/")
    secrets = ("PGPASSWORD", "PGPASSFILE", "PGSSLKEY", "POSTGRES_PASSWORD", "DBOS__CONDUCTOR_KEY")
    env = dict.fromkeys(secrets, "open-sesame") | {"PGDATABASE": name, "PG_LICENCE": "a plugin's"}
    with job_server(tmp_path / "p", url, env=env) as (_, client):
        client.wait_job(submit(client, f"note:{tmp_path}/note,schedule"))
    assert ask(f"{url}/{name}", "SELECT count(*) FROM bucketwheel_jobs") == 1
    assert "a plugin's" in (tmp_path / "note").read_text()
    assert "open-sesame" not in (tmp_path / "note").read_text()
