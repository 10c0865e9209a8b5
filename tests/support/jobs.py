"""Servers with a job store and the actor plugin, and jobs for it to play."""

from functools import partial

import pytest

from bucketwheel.client import InvalidInputError, UnavailableError
from bucketwheel.v1 import job_service_pb2 as pb
from tests.support.replanning import PLAN, quay
from tests.support.servers import wait_until
from tests.support.stage import ACTOR, ACTORS_MAKESPAN, LONG, YARD, staged

LEASE_SECONDS = 3
SLOWER_ACTOR = ACTOR.replace("float(argument or 0)", "99.0").replace('= "1"', '= "2"')
"""Version 2, whose schedules are worse than any that version 1 is asked for."""


def job_server(folder, store, *flags, **more):
    """A server and a client of it. It makes `folder` its plugin folder."""
    folder.mkdir(exist_ok=True)
    flags = ("--job-store", store, "--job-lease-seconds", LEASE_SECONDS, *flags)
    return staged(folder, *flags, **more)


def starting_with(folder, code):
    """The variables with which a server runs `code` before its own."""
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(code)
    return {"PYTHONPATH": str(folder)}


def submit(client, acts="schedule", instance=YARD, time_limit=LONG, **more):
    options = {"actor": acts}
    return client.submit_job(
        instance, solver="actor", options=options, time_limit=time_limit, **more
    ).id


def await_job(client, job_id, condition):
    """The job, once it meets the condition."""

    def look():
        try:
            job = client.get_job(job_id)
        except UnavailableError:
            return None
        return job if condition(job) else None

    return wait_until(look)


def has_schedule(job):
    return job.response.HasField("schedule")


def searched(job):
    return job.response.elapsed.ToMicroseconds() / 1e6


def assert_stored_jobs_are_whole(client):
    """For the dumps in tests/server/jobs/stored, once their stopped job has expired."""
    ids = {job.key: job.id for job in client.list_jobs()}
    assert list(ids) == ["queued", "running", "failed", "done"]
    done = client.get_job(ids["done"], include_request=True)
    assert client.check(done.request.instance, done.response.schedule).feasible
    assert (done.state, done.response.solver) == (pb.JOB_STATE_DONE, "actor")
    assert "ZeroDivisionError" in client.get_job(ids["failed"]).failure.message
    assert submit(client, key="queued") == ids["queued"]
    assert has_schedule(client.wait_job(ids["queued"]))
    resumed = client.wait_job(ids["running"])
    assert resumed.response.objective == pytest.approx(ACTORS_MAKESPAN + 2)
    assert (resumed.attempts, searched(resumed) > 2) == (2, True)
    _assert_a_replanning_joins_them(client)


def _assert_a_replanning_joins_them(client):
    submit = partial(client.submit_replan, quay(), PLAN, 40, key="replan", gap_limit=1)
    job_id = submit(down={"West": 20}).id
    assert submit(down={"West": 20}).id == job_id
    with pytest.raises(InvalidInputError, match="different request"):
        submit(down={"West": 21})
    client.wait_job(job_id)
    job = client.get_job(job_id, include_request=True)
    assert (job.state, job.replan.minute, job.HasField("request")) == (pb.JOB_STATE_DONE, 40, False)
    assert client.check(job.response.replanning.instance, job.response.schedule).feasible
    assert not next(client.list_jobs()).response.HasField("replanning")
    client.delete_job(job_id)
