"""Servers with a job store and the actor plugin, and jobs for it to play."""

from bucketwheel.client import UnavailableError
from tests.support.servers import wait_until
from tests.support.stage import ACTOR, LONG, YARD, staged

LEASE_SECONDS = 3
SLOWER_ACTOR = ACTOR.replace("float(argument or 0)", "99.0").replace('= "1"', '= "2"')
"""Version 2, whose schedules are worse than any that version 1 is asked for."""


def job_server(folder, store, *flags, **more):
    """A server and a client of it. It makes `folder` its plugin folder."""
    folder.mkdir(exist_ok=True)
    flags = ("--job-store", store, "--job-lease-seconds", LEASE_SECONDS, *flags)
    return staged(folder, *flags, **more)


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
