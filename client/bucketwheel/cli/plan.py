"""A response as a plan that a person can read."""

from collections.abc import Iterator

from bucketwheel.cli.timetables import schedule_lines
from bucketwheel.client.timetable import (
    duration,
    in_clock_time,
    moment,
    zoned_clock,
)
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance

_STOPS = {
    pb.STOP_REASON_GAP_LIMIT: "the gap limit was met",
    pb.STOP_REASON_TIME_LIMIT: "stopped at the time limit",
    pb.STOP_REASON_FINISHED: "the search ran to its end",
    pb.STOP_REASON_CANCELLED: "interrupted",
    pb.STOP_REASON_SHUTDOWN: "the server shut down",
    pb.STOP_REASON_SOLVER_FAILED: "the solver failed",
}


def plan_lines(instance: Instance, response: pb.SolveResponse) -> Iterator[str]:
    """The verdict comes last, where it stays in view under a long plan."""
    if instance.name:
        yield from (instance.name, "")
    if response.HasField("schedule"):
        yield from schedule_lines(instance, response.schedule)
    for label, text in _summary(instance, response):
        yield f"{label + ':':<13}{text}"


def makespan_text(instance: Instance, makespan: float) -> str:
    ends = f" (ends {zoned_clock(instance, makespan)})" if moment(instance, makespan) else ""
    return duration(makespan) + ends


def percent(gap: float) -> str:
    return "under 0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}"


def _summary(instance: Instance, response: pb.SolveResponse) -> Iterator[tuple[str, str]]:
    status = pb.Status.Name(response.status).removeprefix("STATUS_").lower()
    stop = _STOPS.get(response.stop_reason) if status in ("feasible", "unknown") else None
    yield "Status", f"{status} ({stop})" if stop else status
    if response.explanation:
        yield "Reason", in_clock_time(instance, " ".join(response.explanation.split("\n")))
    if response.HasField("schedule"):
        yield "Makespan", makespan_text(instance, response.schedule.makespan)
        if instance.objective == OBJECTIVE_VESSEL_DELAY:
            yield "Mean delay", duration(response.objective)
    if response.HasField("lower_bound"):
        yield "Lower bound", duration(response.lower_bound)
    if response.bottleneck:
        yield "Bottleneck", " ".join(response.bottleneck.split())
    if response.HasField("schedule"):
        yield "Gap", percent(0 if response.status == pb.STATUS_OPTIMAL else response.gap)
        yield "Solver", f"{response.solver} {response.solver_version}".rstrip()
    yield "Time", f"{response.elapsed.ToMicroseconds() / 1e6:.2f} s"
