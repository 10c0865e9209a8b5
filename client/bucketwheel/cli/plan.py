"""A response as a plan that a person can read."""

from collections.abc import Iterator
from itertools import groupby

from bucketwheel.cli.printing import table
from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.timetable import clock, figure, moment, work_list
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance
from bucketwheel.v1.schedule_pb2 import Schedule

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
        yield from _passes(instance, response.schedule)
        yield from _vessels(instance, response.schedule)
    for label, text in _summary(instance, response):
        yield f"{label + ':':<13}{text}"


def percent(gap: float) -> str:
    return "under 0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}"


def _passes(instance: Instance, schedule: Schedule) -> Iterator[str]:
    jobs = work_list(instance, schedule)
    by_machine = {id_: list(its) for id_, its in groupby(jobs, lambda job: job.reclaimer)}
    unit = _time_unit(instance)
    header = ("Stockpile", "Pad", "From (m)", "To (m)", f"Start {unit}", f"End {unit}", "Vessel")
    for machine in reclaimers_of(instance):
        rows = [
            (
                job.stockpile,
                job.pad,
                figure(job.start_position),
                figure(job.end_position),
                clock(instance, job.start_time),
                clock(instance, job.end_time),
                job.vessel,
            )
            for job in by_machine.get(machine.id, ())
        ]
        yield f"Reclaimer {machine.id}" + ("" if rows else " has nothing to reclaim")
        if rows:
            yield from (f"  {line}" for line in table(header, rows, right=range(2, 6)))
        for stop in machine.downtimes:
            start, end = clock(instance, stop.start_time), clock(instance, stop.end_time)
            yield f"  Down from {start} to {end}, at {figure(stop.position)} m"
        yield ""


def _vessels(instance: Instance, schedule: Schedule) -> Iterator[str]:
    if not schedule.loadings:
        return
    arrivals = {vessel.id: vessel.eta for vessel in instance.vessels}
    unit = _time_unit(instance)
    rows = [
        (
            loading.vessel,
            clock(instance, arrivals[loading.vessel]),
            clock(instance, loading.start_time),
            clock(instance, loading.end_time),
            figure(loading.delay),
        )
        for loading in sorted(schedule.loadings, key=lambda loading: loading.start_time)
    ]
    header = ("Vessel", f"Arrives {unit}", f"Start {unit}", f"End {unit}", "Delay (min)")
    yield "Vessels"
    yield from (f"  {line}" for line in table(header, rows, right=range(1, 5)))
    yield ""


def _summary(instance: Instance, response: pb.SolveResponse) -> Iterator[tuple[str, str]]:
    status = pb.Status.Name(response.status).removeprefix("STATUS_").lower()
    stop = _STOPS.get(response.stop_reason) if status in ("feasible", "unknown") else None
    yield "Status", f"{status} ({stop})" if stop else status
    if response.explanation:
        yield "Reason", " ".join(response.explanation.split("\n"))
    if response.HasField("schedule"):
        makespan = response.schedule.makespan
        ends = f" (ends {clock(instance, makespan)})" if moment(instance, makespan) else ""
        yield "Makespan", f"{figure(makespan)} min{ends}"
        if instance.objective == OBJECTIVE_VESSEL_DELAY:
            yield "Mean delay", f"{figure(response.objective)} min"
    if response.HasField("lower_bound"):
        yield "Lower bound", f"{figure(response.lower_bound)} min"
    if response.HasField("schedule"):
        yield "Gap", percent(0 if response.status == pb.STATUS_OPTIMAL else response.gap)
        yield "Solver", f"{response.solver} {response.solver_version}".rstrip()
    yield "Time", f"{response.elapsed.ToMicroseconds() / 1e6:.2f} s"


def _time_unit(instance: Instance) -> str:
    return "(UTC)" if instance.HasField("plan_start") else "(min)"
