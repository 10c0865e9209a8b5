"""The blocking client."""

from collections.abc import Generator
from typing import Self

import grpc

from bucketwheel.client import connection, requests
from bucketwheel.client.connection import Tls
from bucketwheel.client.requests import InstanceLike, Options, ScheduleLike, Tasks
from bucketwheel.client.statuses import translated_errors
from bucketwheel.v1.solver_service_pb2 import CheckResponse, ListSolversResponse, SolveResponse
from bucketwheel.v1.solver_service_pb2_grpc import SolverServiceStub


class Client:
    """A connection to a server, which threads may share. Faults raise a `BucketwheelError`."""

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
            self._channel = grpc.insecure_channel(address, options)
        else:
            self._channel = grpc.secure_channel(address, connection.credentials(tls), options)
        self._stub = SolverServiceStub(self._channel)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def solve(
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
        """The best schedule within `time_limit` seconds (default 10). Infeasible is a status."""
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        requests.without_time_zone(request)
        timeout = requests.solve_timeout(time_limit)
        with translated_errors(self._address):
            return self._stub.Solve(request, timeout=timeout, metadata=self._metadata)

    def solve_stream(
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
    ) -> Generator[SolveResponse, None, None]:
        """Each improvement, then a response with `final` set. Closing it cancels the solve."""
        request = requests.solve_request(
            instance, solver, time_limit, gap_limit, seed, warm_start, options, baseline
        )
        requests.without_time_zone(request)
        timeout = requests.solve_timeout(time_limit)
        call = self._stub.SolveStream(request, timeout=timeout, metadata=self._metadata)
        try:
            with translated_errors(self._address):
                yield from call
        finally:
            call.cancel()

    def check(
        self,
        instance: InstanceLike,
        schedule: ScheduleLike | None = None,
        *,
        work_list: Tasks | None = None,
    ) -> CheckResponse:
        """The checker's verdict. With no schedule or work list, only the instance is validated."""
        request = requests.check_request(instance, schedule, work_list)
        with translated_errors(self._address):
            response = self._stub.Check(
                request, timeout=requests.QUICK_CALL_SECONDS, metadata=self._metadata
            )
        return requests.verdict_on(request, response)

    def list_solvers(self, instance: InstanceLike | None = None) -> ListSolversResponse:
        """All solvers, or those that take `instance`, and the plugins that failed to load."""
        request = requests.list_solvers_request(instance)
        with translated_errors(self._address):
            return self._stub.ListSolvers(
                request, timeout=requests.QUICK_CALL_SECONDS, metadata=self._metadata
            )
