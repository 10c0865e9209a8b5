"""What a change costs, in words: how the vessels' ends of loading, or sailings, have moved."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from bucketwheel.cli.printing import table
from bucketwheel.client.cargo import PassKey, cargo_of
from bucketwheel.client.delays import weight_of
from bucketwheel.client.timetable import duration, sailings_of, work_list, zoned_clock
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance
from bucketwheel.v1.schedule_pb2 import Schedule

_A_SECOND = 1 / 60

Key = TypeVar("Key", bound=PassKey)


def cost_lines(
    instance: Instance,
    schedule: Schedule,
    before: Mapping[Key, float],
    postponed: Mapping[str, float] | None = None,
) -> Iterator[str]:
    """No lines if nothing ends differently.

    `before` is when each pass was to end and, under ("sailing", vessel), when that was to sail.
    `postponed` is how much later each vessel arrives than it was to.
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
    rows = [
        (vessel.id, zoned_clock(instance, end), _later(shift))
        for vessel, end, shift in known
        if abs(shift) >= _A_SECOND
    ]
    if rows:
        yield from table(
            ("Vessel", "Sails" if by_sailing else "Finishes", "Which is"), rows, right=()
        )
    may_linger = instance.sailing_gap or any(vessel.tide for vessel in instance.vessels)
    if instance.objective == OBJECTIVE_VESSEL_DELAY:
        if rows and len(known) == len(instance.vessels) and (by_sailing or not may_linger):
            weights = sum(weight_of(vessel) for vessel in instance.vessels)
            late = postponed or {}
            costs = (weight_of(ship) * (shift - late.get(ship.id, 0)) for ship, _, shift in known)
            mean = sum(costs) / weights
            yield f"The mean delay is {_by(mean, 'longer', 'shorter')}."
    elif ends and ends.keys() <= planned.keys():
        shift = max(ends.values()) - max(planned[key] for key in ends)
        if abs(shift) >= _A_SECOND:
            yield f"The last pass ends {_later(shift)}."


def _later(minutes: float) -> str:
    return _by(minutes, "later", "earlier")


def _by(minutes: float, more: str, less: str) -> str:
    if abs(minutes) < _A_SECOND:
        return "the same"
    return f"{duration(abs(minutes))} {more if minutes > 0 else less}"
