"""What a change costs, in words: how the vessels' ends of loading, or sailings, have moved."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from bucketwheel.cli.printing import table
from bucketwheel.client.cargo import PassKey, cargo_of
from bucketwheel.client.costs import A_SECOND, Slip, costs_of, later, longer
from bucketwheel.client.delays import weight_of
from bucketwheel.client.timetable import sailings_of, work_list, zoned_clock
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse

Key = TypeVar("Key", bound=PassKey)


def replanning_cost_lines(response: SolveResponse) -> Iterator[str]:
    by_sailing, slips, summary = costs_of(response)
    yield from _slip_lines(response.replanning.instance, slips, by_sailing)
    yield from filter(None, [summary])


def cost_lines(
    instance: Instance,
    schedule: Schedule,
    before: Mapping[Key, float],
) -> Iterator[str]:
    """No lines if nothing ends differently.

    `before` is when each pass was to end and, under ("sailing", vessel), when that was to sail.
    """
    planned = dict[PassKey, float](before.items())
    ends = {job.key: job.end_time for job in work_list(instance, schedule)}
    sails: dict[PassKey, float] = {
        ("sailing", vessel): time
        for vessel, (_, time) in sailings_of(schedule).items()
        if time is not None
    }
    by_sailing = any(key in planned for key in sails)
    times = sails if by_sailing else ends
    finals = ((v, ("sailing", v.id) if by_sailing else cargo_of(v)[-1]) for v in instance.vessels)
    known = [
        (vessel, times[last], times[last] - planned[last])
        for vessel, last in finals
        if last in times and last in planned
    ]
    slips = [Slip(ship.id, time, shift) for ship, time, shift in known if abs(shift) >= A_SECOND]
    yield from _slip_lines(instance, slips, by_sailing)
    may_linger = instance.sailing_gap or any(vessel.tide for vessel in instance.vessels)
    if instance.objective == OBJECTIVE_VESSEL_DELAY:
        if slips and len(known) == len(instance.vessels) and (by_sailing or not may_linger):
            weights = sum(weight_of(vessel) for vessel in instance.vessels)
            costs = (weight_of(ship) * shift for ship, _, shift in known)
            mean = sum(costs) / weights
            yield f"The mean delay is {longer(mean)}."
    elif ends and ends.keys() <= planned.keys():
        shift = max(ends.values()) - max(planned[key] for key in ends)
        if abs(shift) >= A_SECOND:
            yield f"The last pass ends {later(shift)}."


def _slip_lines(instance: Instance, slips: list[Slip], by_sailing: bool) -> Iterator[str]:
    if rows := [(name, zoned_clock(instance, time), later(by)) for name, time, by in slips]:
        yield from table(
            ("Vessel", "Sails" if by_sailing else "Finishes", "Which is"), rows, right=()
        )
