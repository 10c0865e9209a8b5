"""The asyncio client."""

from collections.abc import AsyncGenerator
from typing import Self

import grpc

from bucketwheel.client import connection, requests
from bucketwheel.client.connection import Tls
from bucketwheel.client.requests import InstanceLike, Options, ScheduleLike, Tasks
from bucketwheel.client.statuses import translated_errors
from bucketwheel.v1.solver_service_pb2 import CheckResponse, ListSolversResponse, SolveResponse
from bucketwheel.v1.solver_service_pb2_grpc import SolverServiceStub


class AsyncClient:
    """`Client` for asyncio. Create it inside the event loop; cancelling a task cancels its call."""

    def __init__(
        self,
        address: str = connection.DEFAULT_ADDRESS,
        *,
        token: str | None = None,
        tls: Tls | None = None,
        max_message_bytes: int = connection.MAX_MESSAGE_BYTES,
    ) -> None:
        connection.check_address(address)
        self._address, self._metadata = address, connection.call_metadata(token)
        options = connection.channel_options(address, tls, max_message_bytes)
        if tls is None:
            self._channel = grpc.aio.insecure_channel(address, options)
        else:
            self._channel = grpc.aio.secure_channel(address, connection.credentials(tls), options)
        self._stub = SolverServiceStub(self._channel)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._channel.close()

    async def solve(
        self,
        instance: InstanceLike,
        *,
        solver: str = "auto",
        time_limit: float | None = None,
        gap_limit: float = 0.0,
        seed: int = 0,
        warm_start: ScheduleLike | None = None,
        options: Options | None = None,
        baseline: Tasks | None = None,
    ) -> SolveResponse:
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        requests.without_time_zone(request)
        timeout = requests.solve_timeout(time_limit)
        with translated_errors(self._address):
            return await self._stub.Solve(request, timeout=timeout, metadata=self._metadata)

    async def solve_stream(
        self,
        instance: InstanceLike,
        *,
        solver: str = "auto",
        time_limit: float | None = None,
        gap_limit: float = 0.0,
        seed: int = 0,
        warm_start: ScheduleLike | None = None,
        options: Options | None = None,
        baseline: Tasks | None = None,
    ) -> AsyncGenerator[SolveResponse, None]:
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        requests.without_time_zone(request)
        timeout = requests.solve_timeout(time_limit)
        call = self._stub.SolveStream(request, timeout=timeout, metadata=self._metadata)
        try:
            with translated_errors(self._address):
                async for response in call:
                    yield response
        finally:
            call.cancel()

    async def check(
        self,
        instance: InstanceLike,
        schedule: ScheduleLike | None = None,
        *,
        work_list: Tasks | None = None,
    ) -> CheckResponse:
        request = requests.check_request(instance, schedule, work_list)
        with translated_errors(self._address):
            response = await self._stub.Check(
                request, timeout=requests.QUICK_CALL_SECONDS, metadata=self._metadata
            )
        return requests.verdict_on(request, response)

    async def list_solvers(self, instance: InstanceLike | None = None) -> ListSolversResponse:
        request = requests.list_solvers_request(instance)
        with translated_errors(self._address):
            return await self._stub.ListSolvers(
                request, timeout=requests.QUICK_CALL_SECONDS, metadata=self._metadata
            )
