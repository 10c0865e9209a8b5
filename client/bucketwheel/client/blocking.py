"""The blocking client."""

import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Self, Unpack

import grpc

from bucketwheel.client import connection, jobs, requests
from bucketwheel.client.channels import Channels
from bucketwheel.client.connection import Tls
from bucketwheel.client.errors import UnavailableError
from bucketwheel.client.jobs import Translation
from bucketwheel.client.replan_requests import (
    PlanLike,
    ReplanOptions,
    replan_errors,
    replan_request,
    replan_timeout,
)
from bucketwheel.client.requests import InstanceLike, Options, ScheduleLike, Seconds, Tasks
from bucketwheel.client.statuses import translated_errors
from bucketwheel.v1 import job_service_pb2 as job_pb
from bucketwheel.v1.job_service_pb2 import Job
from bucketwheel.v1.job_service_pb2_grpc import JobServiceStub
from bucketwheel.v1.solver_service_pb2 import CheckResponse, ListSolversResponse, SolveResponse
from bucketwheel.v1.solver_service_pb2_grpc import SolverServiceStub


class Client:
    """A connection to a server, which threads may share. Faults raise a `BucketwheelError`.

    `token` defaults to the variable BUCKETWHEEL_TOKEN, and `tls=True` means `Tls()`. A call's
    `request_id` marks its line in the server's log.
    """

    def __init__(
        self,
        address: str = connection.DEFAULT_ADDRESS,
        *,
        token: str | None = None,
        tls: Tls | bool | None = None,
        max_message_bytes: int = connection.MAX_MESSAGE_BYTES,
    ) -> None:
        self._channels = Channels(
            address, token, tls, max_message_bytes, grpc.insecure_channel, grpc.secure_channel
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for channel in self._channels.retire():
            channel.close()

    def solve(
        self,
        instance: InstanceLike,
        *,
        solver: str = "auto",
        time_limit: Seconds | None = None,
        gap_limit: float = 0.0,
        seed: int = 0,
        warm_start: ScheduleLike | None = None,
        options: Options | None = None,
        baseline: Tasks | None = None,
        request_id: str | None = None,
    ) -> SolveResponse:
        """The best schedule within `time_limit` seconds (default 10). Infeasible is a status."""
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        terms = self._channels.terms(request_id, requests.solve_timeout(request))
        with self._channel() as channel:
            return SolverServiceStub(channel).Solve(requests.without_time_zone(request), **terms)

    def solve_stream(
        self,
        instance: InstanceLike,
        *,
        solver: str = "auto",
        time_limit: Seconds | None = None,
        gap_limit: float = 0.0,
        seed: int = 0,
        warm_start: ScheduleLike | None = None,
        options: Options | None = None,
        baseline: Tasks | None = None,
        request_id: str | None = None,
    ) -> Generator[SolveResponse, None, None]:
        """Each improvement, then a response with `final` set. Closing it cancels the solve."""
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        terms = self._channels.terms(request_id, requests.solve_timeout(request))
        with self._channel() as channel:
            call = SolverServiceStub(channel).SolveStream(
                requests.without_time_zone(request), **terms
            )
            try:
                yield from call
            finally:
                call.cancel()

    def replan(
        self,
        instance: InstanceLike,
        plan: PlanLike,
        at: float | datetime,
        *,
        request_id: str | None = None,
        **terms: Unpack[ReplanOptions],
    ) -> SolveResponse:
        """Plan again from `at`. The response's `replanning` has the instance that it is for."""
        request = replan_request(instance, plan, at, **terms)
        call_terms = self._channels.terms(request_id, replan_timeout(request))
        with replan_errors(request), self._channel() as channel:
            return SolverServiceStub(channel).Replan(request, **call_terms)

    def replan_stream(
        self,
        instance: InstanceLike,
        plan: PlanLike,
        at: float | datetime,
        *,
        request_id: str | None = None,
        **terms: Unpack[ReplanOptions],
    ) -> Generator[SolveResponse, None, None]:
        """Each new plan, then a response with `final` set. Closing it cancels the search."""
        request = replan_request(instance, plan, at, **terms)
        call_terms = self._channels.terms(request_id, replan_timeout(request))
        with replan_errors(request), self._channel() as channel:
            call = SolverServiceStub(channel).ReplanStream(request, **call_terms)
            try:
                yield from call
            finally:
                call.cancel()

    def submit_replan(
        self,
        instance: InstanceLike,
        plan: PlanLike,
        at: float | datetime,
        *,
        key: str | None = None,
        request_id: str | None = None,
        **terms: Unpack[ReplanOptions],
    ) -> Job:
        """Like `replan`, but it returns once the job is stored."""
        request = replan_request(instance, plan, at, **terms)
        submission = job_pb.SubmitJobRequest(replan=request, key=key or "")
        with replan_errors(request), self._channel(jobs.submission_errors) as channel:
            return JobServiceStub(channel).SubmitJob(submission, **self._channels.terms(request_id))

    def check(
        self,
        instance: InstanceLike,
        schedule: ScheduleLike | None = None,
        *,
        work_list: Tasks | None = None,
        request_id: str | None = None,
    ) -> CheckResponse:
        """The checker's verdict. With no schedule or work list, only the instance is validated."""
        request = requests.check_request(instance, schedule, work_list)
        with self._channel() as channel:
            response = SolverServiceStub(channel).Check(request, **self._channels.terms(request_id))
        return requests.verdict_on(request, response)

    def list_solvers(
        self, instance: InstanceLike | None = None, *, request_id: str | None = None
    ) -> ListSolversResponse:
        """All solvers, or those that take `instance`, and the plugins that failed to load."""
        request, terms = requests.list_solvers_request(instance), self._channels.terms(request_id)
        with self._channel() as channel:
            return SolverServiceStub(channel).ListSolvers(request, **terms)

    def submit_job(
        self,
        instance: InstanceLike,
        *,
        key: str | None = None,
        solver: str = "auto",
        time_limit: Seconds | None = None,
        gap_limit: float = 0.0,
        seed: int = 0,
        warm_start: ScheduleLike | None = None,
        options: Options | None = None,
        baseline: Tasks | None = None,
        request_id: str | None = None,
    ) -> Job:
        """Like `solve`, but it returns once the job is stored. A `key` makes it safe to repeat."""
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        with self._channel(jobs.submission_errors) as channel:
            submission, terms = jobs.submission(request, key), self._channels.terms(request_id)
            return JobServiceStub(channel).SubmitJob(submission, **terms)

    def get_job(
        self, job_id: str, *, include_request: bool = False, request_id: str | None = None
    ) -> Job:
        """Its `response` is the best answer so far."""
        request = job_pb.GetJobRequest(id=job_id, include_request=include_request)
        with self._channel(jobs.job_errors) as channel:
            return JobServiceStub(channel).GetJob(request, **self._channels.terms(request_id))

    def watch_job(
        self, job_id: str, *, request_id: str | None = None
    ) -> Generator[Job, None, None]:
        """The job now and as it changes, through outages, to its end. Closing it stops nothing."""
        request, wait = job_pb.WatchJobRequest(id=job_id), jobs.Wait(job_id)
        terms = self._channels.terms(request_id, timeout=None)
        while True:
            try:
                with self._channel(jobs.job_errors) as channel:
                    call = JobServiceStub(channel).WatchJob(request, **terms)
                    try:
                        for job in call:
                            yield job
                            if wait.ends_with(job):
                                return
                    finally:
                        call.cancel()
            except UnavailableError as error:
                time.sleep(wait.pause_after(error))

    def wait_job(
        self, job_id: str, *, timeout: Seconds | None = None, request_id: str | None = None
    ) -> Job:
        """The job once it has ended, through outages, or as it stands after `timeout`."""
        wait, terms = jobs.Wait(job_id, timeout), self._channels.terms(request_id)
        while True:
            try:
                with self._channel(jobs.job_errors) as channel:
                    job = JobServiceStub(channel).WaitJob(wait.request(), **terms)
                if wait.ends_with(job):
                    return job
            except UnavailableError as error:
                time.sleep(wait.pause_after(error))

    def stop_job(self, job_id: str, *, request_id: str | None = None) -> Job:
        """End it with its best answer so far."""
        request = job_pb.StopJobRequest(id=job_id)
        with self._channel(jobs.job_errors) as channel:
            return JobServiceStub(channel).StopJob(request, **self._channels.terms(request_id))

    def list_jobs(
        self,
        *,
        state: job_pb.JobState.ValueType = job_pb.JOB_STATE_UNSPECIFIED,
        page_size: int = 0,
        request_id: str | None = None,
    ) -> Generator[Job, None, None]:
        """Newest first and without schedules. Pages are fetched as they are needed."""
        request = job_pb.ListJobsRequest(state=state, page_size=page_size)
        while True:
            with self._channel(jobs.job_errors) as channel:
                page = JobServiceStub(channel).ListJobs(request, **self._channels.terms(request_id))
            yield from page.jobs
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def delete_job(self, job_id: str, *, request_id: str | None = None) -> None:
        """Stop it and forget it."""
        request = job_pb.DeleteJobRequest(id=job_id)
        with self._channel(jobs.job_errors) as channel:
            JobServiceStub(channel).DeleteJob(request, **self._channels.terms(request_id))

    @contextmanager
    def _channel(self, translated: Translation = translated_errors) -> Iterator[grpc.Channel]:
        channel, failed = self._channels.borrow(), False
        try:
            with translated(self._channels.address):
                yield channel
        except UnavailableError as error:
            failed = True
            self._channels.add_advice(error)
            raise
        finally:
            if self._channels.give_back(channel, failed=failed):
                channel.close()
