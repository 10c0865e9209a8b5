"""Reads jobs from their rows."""

from typing import Any

import sqlalchemy as sa

from bucketwheel.server.errors import UnknownJob
from bucketwheel.server.jobs.tables import jobs, requests, schedules
from bucketwheel.v1 import job_service_pb2 as pb
from bucketwheel.v1 import solver_service_pb2 as solver_pb

Asked = solver_pb.SolveRequest | solver_pb.ReplanRequest

_CUT_SHORT = {
    pb.JOB_STATE_STOPPED: (solver_pb.STOP_REASON_CANCELLED, "was stopped"),
    pb.JOB_STATE_FAILED: (solver_pb.STOP_REASON_SOLVER_FAILED, "failed"),
}


def read_job(connection: sa.Connection, job_id: str, *, include_request: bool = False) -> pb.Job:
    """In one statement, so that the schedule belongs to the summary."""
    query = sa.select(jobs, schedules.c.message.label("schedule")).join(schedules)
    if include_request:
        query = query.add_columns(requests.c.message.label("request")).join(requests)
    if (row := connection.execute(query.where(jobs.c.id == job_id)).first()) is None:
        raise UnknownJob(job_id)
    job = job_of(row)
    if job.response.HasField("objective"):  # else a later attempt has refused the schedule
        job.response.schedule.SetInParent()
        job.response.schedule.MergeFromString(row.schedule)
    if include_request:
        job.request.ParseFromString(row.request)
        if not job.request.HasField("instance"):
            job.ClearField("request")
            job.replan.CopyFrom(pb.SubmitJobRequest.FromString(row.request).replan)
    return job


def stored_form(request: Asked) -> bytes:
    """A replanning is kept as a SubmitJobRequest, under a number that SolveRequest reserves.

    So the store's format is the same. A server from before replanning finds a SolveRequest with no
    instance, and leaves the job to another, as it does one whose solver it lacks.
    """
    if isinstance(request, solver_pb.ReplanRequest):
        return pb.SubmitJobRequest(replan=request).SerializeToString()
    return request.SerializeToString()


def job_of(row: sa.Row[Any]) -> pb.Job:
    """Without its schedule and its request."""
    job = pb.Job(id=row.id, key=row.key, name=row.name, state=row.state, attempts=row.attempts)
    job.submit_time.FromMilliseconds(round(1000 * row.submitted_at))
    if row.ended_at is not None:
        job.end_time.FromMilliseconds(round(1000 * row.ended_at))
    if row.failure is not None:
        job.failure.ParseFromString(row.failure)
    response = job.response
    response.ParseFromString(row.summary)
    response.elapsed.FromMicroseconds(round(1e6 * row.searched_seconds))
    response.final = row.ended_at is not None
    if row.state in _CUT_SHORT:
        response.stop_reason, how = _CUT_SHORT[row.state]
        if response.status == solver_pb.STATUS_UNKNOWN:
            response.explanation = f"The job {how} before it found a schedule."
    return job
