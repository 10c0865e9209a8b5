"""One timed solve, by the product or by the plain model."""

import math
import os
import time
from typing import NamedTuple

from benchmarks.generators import Document
from benchmarks.plain_model import solve_plain
from bucketwheel.client import Client
from bucketwheel.core import Instance
from bucketwheel.v1.solver_service_pb2 import STATUS_INFEASIBLE, STATUS_OPTIMAL


class Standing(NamedTuple):
    seconds: float
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        if self.objective == math.inf:
            return 1.0
        return (self.objective - self.bound) / self.objective if self.objective else 0.0


class Race(NamedTuple):
    trace: list[Standing]
    """Each improvement, and last the final answer."""
    proven: bool

    @property
    def end(self) -> Standing:
        return self.trace[-1]

    def at(self, seconds: float) -> Standing:
        earlier = [standing for standing in self.trace if standing.seconds <= seconds]
        return earlier[-1] if earlier else Standing(seconds, math.inf, 0.0)


def race_product(client: Client, instance: Document, time_limit: float = 10) -> Race:
    """Timed at the client, so that encoding, the checker and the wire all count."""
    began, trace = time.perf_counter(), []
    for response in client.solve_stream(instance, time_limit=time_limit):
        objective = response.objective if response.HasField("objective") else math.inf
        bound = math.inf if response.status == STATUS_INFEASIBLE else response.lower_bound
        trace.append(Standing(time.perf_counter() - began, objective, bound))
    return Race(trace, response.status in (STATUS_OPTIMAL, STATUS_INFEASIBLE))


def race_plain(instance: Instance, time_limit: float) -> Race:
    """On the same cores as the server, which is idle meanwhile."""
    result = solve_plain(instance, time_limit, workers=len(os.sched_getaffinity(0)))
    return Race([Standing(*progress) for progress in result.trace], result.proven)
