"""The solves of one replanning, all of which start from the old plan."""

from collections import deque
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from typing import Any

from bucketwheel.client.blocking import Client
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.replanning.old_plan import tasks_of
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

Stream = Generator[pb.SolveResponse, None, None]
Follow = Callable[[Stream, float], pb.SolveResponse]
"""Takes the responses of a solve and its time limit, and returns the last."""


def last_response(stream: Stream, _time_limit: float) -> pb.SolveResponse:
    return deque(stream, maxlen=1).pop()


@dataclass(frozen=True)
class Search:
    client: Client
    old_plan: Schedule
    time_limit: float
    keywords: Mapping[str, Any]
    """The caller's, for `Client.solve`."""
    follow: Follow

    def best(self, instance: Instance, start: Schedule) -> pb.SolveResponse:
        """No worse than `start`, if that is feasible."""
        try:
            feasible = self.client.check(instance, start).feasible
        except InvalidInputError as refusal:
            # Its fields count within the remainder, and would be mistaken for the yard's.
            raise InvalidInputError(f"the server refuses the remainder: {refusal}") from refusal
        warm_start = start if feasible else None
        return self._solve(instance, self.time_limit, warm_start=warm_start, **self.keywords)

    def first(self, instance: Instance, seconds: float) -> pb.SolveResponse:
        """Any schedule. It is left to `auto`, as a named solver may be unable to prove none."""
        return self._solve(instance, seconds, gap_limit=1, seed=self.keywords["seed"])

    def _solve(self, instance: Instance, seconds: float, **keywords: Any) -> pb.SolveResponse:
        baseline = tasks_of(instance, self.old_plan)
        stream = self.client.solve_stream(
            instance, time_limit=seconds, baseline=baseline, **keywords
        )
        return self.follow(stream, seconds)
