"""The asyncio client."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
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


class AsyncClient:
    """`Client` for asyncio. Create it inside the event loop; cancelling a task cancels its call."""

    def __init__(
        self,
        address: str = connection.DEFAULT_ADDRESS,
        *,
        token: str | None = None,
        tls: Tls | bool | None = None,
        max_message_bytes: int = connection.MAX_MESSAGE_BYTES,
    ) -> None:
        self._channels = Channels(
            address,
            token,
            tls,
            max_message_bytes,
            grpc.aio.insecure_channel,
            grpc.aio.secure_channel,
        )

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        for channel in self._channels.retire():
            await channel.close()

    async def solve(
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
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        terms = self._channels.terms(request_id, requests.solve_timeout(request))
        async with self._channel() as channel:
            return await SolverServiceStub(channel).Solve(
                requests.without_time_zone(request), **terms
            )

    async def solve_stream(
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
    ) -> AsyncGenerator[SolveResponse, None]:
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        terms = self._channels.terms(request_id, requests.solve_timeout(request))
        async with self._channel() as channel:
            call = SolverServiceStub(channel).SolveStream(
                requests.without_time_zone(request), **terms
            )
            try:
                async for response in call:
                    yield response
            finally:
                call.cancel()

    async def replan(
        self,
        instance: InstanceLike,
        plan: PlanLike,
        at: float | datetime,
        *,
        request_id: str | None = None,
        **terms: Unpack[ReplanOptions],
    ) -> SolveResponse:
        request = replan_request(instance, plan, at, **terms)
        call_terms = self._channels.terms(request_id, replan_timeout(request))
        with replan_errors(request):
            async with self._channel() as channel:
                return await SolverServiceStub(channel).Replan(request, **call_terms)

    async def replan_stream(
        self,
        instance: InstanceLike,
        plan: PlanLike,
        at: float | datetime,
        *,
        request_id: str | None = None,
        **terms: Unpack[ReplanOptions],
    ) -> AsyncGenerator[SolveResponse, None]:
        request = replan_request(instance, plan, at, **terms)
        call_terms = self._channels.terms(request_id, replan_timeout(request))
        with replan_errors(request):
            async with self._channel() as channel:
                call = SolverServiceStub(channel).ReplanStream(request, **call_terms)
                try:
                    async for response in call:
                        yield response
                finally:
                    call.cancel()

    async def submit_replan(
        self,
        instance: InstanceLike,
        plan: PlanLike,
        at: float | datetime,
        *,
        key: str | None = None,
        request_id: str | None = None,
        **terms: Unpack[ReplanOptions],
    ) -> Job:
        request = replan_request(instance, plan, at, **terms)
        submission = job_pb.SubmitJobRequest(replan=request, key=key or "")
        with replan_errors(request):
            async with self._channel(jobs.submission_errors) as channel:
                return await JobServiceStub(channel).SubmitJob(
                    submission, **self._channels.terms(request_id)
                )

    async def check(
        self,
        instance: InstanceLike,
        schedule: ScheduleLike | None = None,
        *,
        work_list: Tasks | None = None,
        request_id: str | None = None,
    ) -> CheckResponse:
        request = requests.check_request(instance, schedule, work_list)
        async with self._channel() as channel:
            response = await SolverServiceStub(channel).Check(
                request, **self._channels.terms(request_id)
            )
        return requests.verdict_on(request, response)

    async def list_solvers(
        self, instance: InstanceLike | None = None, *, request_id: str | None = None
    ) -> ListSolversResponse:
        request, terms = requests.list_solvers_request(instance), self._channels.terms(request_id)
        async with self._channel() as channel:
            return await SolverServiceStub(channel).ListSolvers(request, **terms)

    async def submit_job(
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
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        async with self._channel(jobs.submission_errors) as channel:
            submission, terms = jobs.submission(request, key), self._channels.terms(request_id)
            return await JobServiceStub(channel).SubmitJob(submission, **terms)

    async def get_job(
        self, job_id: str, *, include_request: bool = False, request_id: str | None = None
    ) -> Job:
        request = job_pb.GetJobRequest(id=job_id, include_request=include_request)
        async with self._channel(jobs.job_errors) as channel:
            return await JobServiceStub(channel).GetJob(request, **self._channels.terms(request_id))

    async def watch_job(
        self, job_id: str, *, request_id: str | None = None
    ) -> AsyncGenerator[Job, None]:
        request, wait = job_pb.WatchJobRequest(id=job_id), jobs.Wait(job_id)
        terms = self._channels.terms(request_id, timeout=None)
        while True:
            try:
                async with self._channel(jobs.job_errors) as channel:
                    call = JobServiceStub(channel).WatchJob(request, **terms)
                    try:
                        async for job in call:
                            yield job
                            if wait.ends_with(job):
                                return
                    finally:
                        call.cancel()
            except UnavailableError as error:
                await asyncio.sleep(wait.pause_after(error))

    async def wait_job(
        self, job_id: str, *, timeout: Seconds | None = None, request_id: str | None = None
    ) -> Job:
        wait, terms = jobs.Wait(job_id, timeout), self._channels.terms(request_id)
        while True:
            try:
                async with self._channel(jobs.job_errors) as channel:
                    job = await JobServiceStub(channel).WaitJob(wait.request(), **terms)
                if wait.ends_with(job):
                    return job
            except UnavailableError as error:
                await asyncio.sleep(wait.pause_after(error))

    async def stop_job(self, job_id: str, *, request_id: str | None = None) -> Job:
        request = job_pb.StopJobRequest(id=job_id)
        async with self._channel(jobs.job_errors) as channel:
            return await JobServiceStub(channel).StopJob(
                request, **self._channels.terms(request_id)
            )

    async def list_jobs(
        self,
        *,
        state: job_pb.JobState.ValueType = job_pb.JOB_STATE_UNSPECIFIED,
        page_size: int = 0,
        request_id: str | None = None,
    ) -> AsyncGenerator[Job, None]:
        request = job_pb.ListJobsRequest(state=state, page_size=page_size)
        while True:
            async with self._channel(jobs.job_errors) as channel:
                page = await JobServiceStub(channel).ListJobs(
                    request, **self._channels.terms(request_id)
                )
            for job in page.jobs:
                yield job
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    async def delete_job(self, job_id: str, *, request_id: str | None = None) -> None:
        request = job_pb.DeleteJobRequest(id=job_id)
        async with self._channel(jobs.job_errors) as channel:
            await JobServiceStub(channel).DeleteJob(request, **self._channels.terms(request_id))

    @asynccontextmanager
    async def _channel(
        self, translated: Translation = translated_errors
    ) -> AsyncIterator[grpc.aio.Channel]:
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
                await channel.close()
