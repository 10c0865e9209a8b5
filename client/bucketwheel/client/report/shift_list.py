"""A list to hand to a shift: local times first, and a printed page for each machine or shift."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, time, timedelta
from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.report.templates import render
from bucketwheel.client.stacking import stacking_list
from bucketwheel.client.timetable import (
    clock,
    figure,
    sailings_of,
    tonnes_of,
    work_list,
    zone_label,
    zone_of,
    zoned_clock,
)
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Loading, Schedule

_MOST_DAYS = 400
_STACKING, _QUAY = "Stacking", "Quay"


class Duty(NamedTuple):
    start_time: float
    end_time: float
    crew: str
    """A machine, the stacking or the quay."""
    work: str
    where: str = ""
    tonnes: float | None = None
    vessel: str = ""


class Sheet(NamedTuple):
    title: str
    duties: list[Duty]
    start_time: float = 0.0


def render_shift_list(
    instance: Instance,
    schedule: Schedule,
    shifts: Sequence[time] = (),
    departures: Iterable[Loading] = (),
) -> str:
    """A page for each machine; or for each shift, given the local times at which they start.

    `departures` are those of a replanning's history, where some may still wait to sail.
    """
    duties = list(_duties(instance, schedule))
    duties += [_sailing(x.vessel, x.berth, x.sail_time) for x in departures if x.sail_time > 0]
    return render(
        "shift_list.html",
        styles="page tables shift_list",
        scripts="tables",
        name=instance.name,
        sheets=list(_by_shift(instance, duties, shifts) if shifts else _by_crew(duties)),
        by_shift=bool(shifts),
        zone=zone_label(instance),
        made_for=zoned_clock(instance, 0),
        when=partial(clock, instance),
    )


def _duties(instance: Instance, schedule: Schedule) -> Iterator[Duty]:
    jobs, sailings = work_list(instance, schedule), sailings_of(schedule)
    for job, tonnes in zip(jobs, tonnes_of(instance, jobs), strict=True):
        work = f"{'Stack' if job.delivery else 'Reclaim'} {job.name}"
        where = _stretch(job.pad, job.start_position, job.end_position)
        berth = sailings[job.vessel].berth if job.vessel in sailings and not job.delivery else ""
        vessel = f"{job.vessel}, berth {berth}" if berth else job.vessel
        yield Duty(job.start_time, job.end_time, job.reclaimer, work, where, tonnes, vessel)
    for machine in reclaimers_of(instance):
        for stop in (stop for stop in machine.downtimes if stop.end_time > 0):
            where = f"at {figure(round(stop.position))} m"
            yield Duty(stop.start_time, stop.end_time, machine.id, "Down", where)
    for each in (each for each in stacking_list(instance, schedule) if each.end_time > 0):
        crew, work = f"{_STACKING} {each.stream}".strip(), f"Stack {each.stockpile}"
        where = _stretch(each.pad, each.left_end, each.right_end)
        yield Duty(each.start_time, each.end_time, crew, work, where, each.tonnes, each.vessel)
    for vessel, (berth, sails) in sailings.items():
        if sails is not None:
            yield _sailing(vessel, berth, sails)


def _sailing(vessel: str, berth: str, minute: float) -> Duty:
    return Duty(minute, minute, _QUAY, "Sails", berth and f"berth {berth}", None, vessel)


def _stretch(pad: str, origin: float, target: float) -> str:
    return f"pad {pad}, {figure(round(origin))} to {figure(round(target))} m"


def _by_crew(duties: list[Duty]) -> Iterator[Sheet]:
    crews = defaultdict(list)
    for duty in duties:
        crews[duty.crew].append(duty)
    for crew, own in crews.items():
        yield Sheet(crew, sorted(own, key=lambda duty: duty.start_time))


def _by_shift(instance: Instance, duties: list[Duty], shifts: Sequence[time]) -> Iterator[Sheet]:
    """Work that runs over a change of shift is on both sheets."""
    if not instance.HasField("plan_start"):
        raise InvalidInputError.at(
            "shifts", "shifts go by the clock, so the yard needs a plan start"
        )
    duties = sorted(duties, key=lambda duty: duty.start_time)
    last = max((duty.end_time for duty in duties if duty.work != "Down"), default=0.0)
    if last > _MOST_DAYS * 24 * 60:
        raise InvalidInputError.at("shifts", f"the plan is longer than {_MOST_DAYS} days")
    for start, end in pairwise(_shift_starts(instance, shifts)):
        if start > last:
            return
        own = [
            d
            for d in duties
            if d.start_time < end and (d.end_time > start or d.start_time >= start)
        ]
        if own and end > 0:
            yield Sheet(
                f"{zoned_clock(instance, start)} to {zoned_clock(instance, end)}", own, start
            )


def _shift_starts(instance: Instance, shifts: Sequence[time]) -> Iterator[float]:
    """By the wall clock, so a shift in which the clocks change is an hour longer or shorter."""
    outset, zone = instance.plan_start.ToDatetime(UTC), zone_of(instance)
    for days in count(-1):
        day = outset.astimezone(zone).date() + timedelta(days=days)
        for start in sorted(set(shifts)):
            yield (datetime.combine(day, start, zone) - outset) / timedelta(minutes=1)
