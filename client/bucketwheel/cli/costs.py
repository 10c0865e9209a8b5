"""What a change costs, in words: how the vessels' ends of loading have moved."""

from collections.abc import Iterator, Mapping

from bucketwheel.cli.printing import table
from bucketwheel.client.delays import weight_of
from bucketwheel.client.timetable import duration, work_list, zoned_clock
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance
from bucketwheel.v1.schedule_pb2 import Schedule

_A_SECOND = 1 / 60


def cost_lines(
    instance: Instance,
    schedule: Schedule,
    before: Mapping[str, float],
    postponed: Mapping[str, float] | None = None,
) -> Iterator[str]:
    """No lines if nothing ends differently.

    `before` is when each stockpile's pass was to end, and `postponed` how much later each vessel
    arrives than it was to.
    """
    ends = {job.stockpile: job.end_time for job in work_list(instance, schedule)}
    shifts = {pile: end - before[pile] for pile, end in ends.items() if pile in before}
    finals = ((vessel, vessel.stockpiles[-1]) for vessel in instance.vessels)
    known = [(vessel, ends[last], shifts[last]) for vessel, last in finals if last in shifts]
    rows = [
        (vessel.id, zoned_clock(instance, end), _later(shift))
        for vessel, end, shift in known
        if abs(shift) >= _A_SECOND
    ]
    if rows:
        yield from table(("Vessel", "Finishes", "Which is"), rows, right=())
    if instance.objective == OBJECTIVE_VESSEL_DELAY:
        if rows and len(known) == len(instance.vessels):
            weights = sum(weight_of(vessel) for vessel in instance.vessels)
            late = postponed or {}
            costs = (weight_of(ship) * (shift - late.get(ship.id, 0)) for ship, _, shift in known)
            mean = sum(costs) / weights
            yield f"The mean delay is {_by(mean, 'longer', 'shorter')}."
    elif shifts and len(shifts) == len(ends):
        shift = max(ends.values()) - max(before[pile] for pile in ends)
        if abs(shift) >= _A_SECOND:
            yield f"The last pass ends {_later(shift)}."


def _later(minutes: float) -> str:
    return _by(minutes, "later", "earlier")


def _by(minutes: float, more: str, less: str) -> str:
    if abs(minutes) < _A_SECOND:
        return "the same"
    return f"{duration(abs(minutes))} {more if minutes > 0 else less}"
