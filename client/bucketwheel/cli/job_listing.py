"""Jobs as a table."""

from collections.abc import Iterable
from datetime import UTC

from bucketwheel.cli.plan import percent
from bucketwheel.cli.printing import table
from bucketwheel.client.timetable import duration
from bucketwheel.v1.job_service_pb2 import Job, JobState
from bucketwheel.v1.solver_service_pb2 import STATUS_UNKNOWN, Status

_HEADER = ("Id", "State", "Submitted", "Searched", "Status", "Objective", "Gap", "Name", "Key")


def state_name(job: Job) -> str:
    """A newer server may know more states."""
    known = job.state in JobState.values()
    return JobState.Name(job.state).removeprefix("JOB_STATE_").lower() if known else "unknown"


def job_lines(jobs: Iterable[Job]) -> list[str]:
    return table(_HEADER, map(_row, jobs), right=(3, 5, 6))


def _row(job: Job) -> tuple[str, ...]:
    response, planned = job.response, job.response.HasField("objective")
    found = response.status != STATUS_UNKNOWN and response.status in Status.values()
    return (
        job.id,
        state_name(job),
        f"{job.submit_time.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M}",
        f"{response.elapsed.ToMilliseconds() / 1000:,.0f} s",
        Status.Name(response.status).removeprefix("STATUS_").lower() if found else "",
        duration(response.objective) if planned else "",
        percent(response.gap) if planned else "",
        job.name,
        job.key,
    )
