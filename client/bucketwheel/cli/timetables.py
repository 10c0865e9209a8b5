"""A schedule as tables for the terminal: the stacking, each machine's passes, stock, vessels."""

from collections import defaultdict
from collections.abc import Iterator

from bucketwheel.cli.printing import section, table
from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.levels import levels_of
from bucketwheel.client.stacking import stacking_list
from bucketwheel.client.timetable import (
    clock,
    duration,
    figure,
    local_moment,
    tonnes_of,
    work_list,
    zone_label,
    zoned_clock,
)
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule

_PLACE = ("Stockpile", "Pad", "From (m)", "To (m)")


def schedule_lines(instance: Instance, schedule: Schedule) -> Iterator[str]:
    if instance.HasField("plan_start"):
        yield from (f"Times are in {zone_label(instance)}, from {zoned_clock(instance, 0)}.", "")
    time = _Clock(instance, schedule)
    yield from _stacking(instance, schedule, time)
    yield from _passes(instance, schedule, time)
    yield from _stock(instance, schedule)
    yield from _vessels(instance, schedule, time)


class _Clock:
    """Times for a table. Each names its zone if the clocks change during the plan."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance = instance
        minutes = [0.0, *(vessel.eta for vessel in instance.vessels)]
        minutes += [move.end_time for route in schedule.routes for move in route.moves]
        minutes += [loading.sail_time for loading in schedule.loadings]
        moments = (local_moment(instance, minute) for minute in minutes)
        self._clocks_change = len({when.utcoffset() for when in moments if when}) > 1

    def at(self, minute: float) -> str:
        return (zoned_clock if self._clocks_change else clock)(self._instance, minute)

    def headings(self, *titles: str) -> list[str]:
        dated = self._instance.HasField("plan_start")
        return [title if dated else f"{title} (min)" for title in titles]


def _stacking(instance: Instance, schedule: Schedule, time: _Clock) -> Iterator[str]:
    rows = [
        (
            each.stockpile,
            each.pad,
            figure(each.left_end),
            figure(each.right_end),
            time.at(each.start_time),
            time.at(each.end_time),
            _tonnes(each.tonnes),
            each.stream,
            each.vessel,
        )
        for each in stacking_list(instance, schedule)
    ]
    if rows:
        header = (*_PLACE, *time.headings("Start", "End"), "Tonnes", "Stream", "Vessel")
        yield from section("Stacking", table(header, rows, right=range(2, 7)))


def _passes(instance: Instance, schedule: Schedule, time: _Clock) -> Iterator[str]:
    jobs = work_list(instance, schedule)
    rows = defaultdict(list)
    for job, tonnes in zip(jobs, tonnes_of(instance, jobs), strict=True):
        rows[job.reclaimer].append(
            (
                job.stockpile,
                job.pad,
                figure(job.start_position),
                figure(job.end_position),
                time.at(job.start_time),
                time.at(job.end_time),
                _tonnes(tonnes),
                job.vessel,
                job.delivery,
                job.parcel,
            )
        )
    header = (*_PLACE, *time.headings("Start", "End"), "Tonnes", "Vessel", "Delivery", "Parcel")
    for machine in reclaimers_of(instance):
        own = rows[machine.id]
        lines = table(header, own, right=range(2, 7)) if own else []
        lines += [
            f"Down from {time.at(stop.start_time)} to {time.at(stop.end_time)}, "
            f"at {figure(stop.position)} m"
            for stop in machine.downtimes
            if stop.end_time > 0
        ]
        kind, work = "Reclaimer", "reclaim"
        if machine.stack_rate_tph:
            kind, work = (
                ("Stacker", "stack") if machine.stacks_only else ("Stacker-reclaimer", "do")
            )
        yield from section(
            f"{kind} {machine.id}" + ("" if own else f" has nothing to {work}"), lines
        )


def _stock(instance: Instance, schedule: Schedule) -> Iterator[str]:
    rows = []
    for level in levels_of(instance, work_list(instance, schedule)):
        pile, held = level.stockpile, [tonnes for _, tonnes in level.corners]
        delivered = sum(tonnes for _, tonnes in level.passes if tonnes > 0)
        loaded = pile.stock + delivered - held[-1]
        capacity = pile.capacity if pile.HasField("capacity") else None
        figures = pile.stock, delivered, loaded, held[-1], min(held), max(held), capacity
        rows.append((pile.id, *map(_tonnes, figures)))
    if rows:
        header = (
            "Stockpile",
            "At first",
            "Delivered",
            "Loaded",
            "At last",
            "Least",
            "Most",
            "Capacity",
        )
        yield from section("Dedicated stock (t)", table(header, rows, right=range(1, 8)))


def _vessels(instance: Instance, schedule: Schedule, time: _Clock) -> Iterator[str]:
    vessels = {vessel.id: vessel for vessel in instance.vessels}
    rows = []
    for loading in sorted(
        (each for each in schedule.loadings if each.end_time),
        key=lambda loading: loading.start_time,
    ):
        vessel, sails = vessels[loading.vessel], loading.HasField("sail_time")
        for_tide = loading.sail_time - loading.end_time if sails and vessel.tide else None
        rows.append(
            (
                vessel.id,
                loading.berth,
                time.at(vessel.eta),
                time.at(loading.start_time),
                time.at(loading.end_time),
                time.at(loading.sail_time) if sails else "",
                time.at(vessel.deadline) if vessel.HasField("deadline") else "",
                duration(loading.delay),
                "" if for_tide is None else duration(for_tide),
                "already loading" if vessel.loaded_time else "",
            )
        )
    if rows:
        times = time.headings("Arrives", "Start", "End", "Sails", "Deadline")
        header = ("Vessel", "Berth", *times, "Delay", "For the tide", "")
        yield from section("Vessels", table(header, rows, right=range(2, 9)))


def _tonnes(tonnes: float | None) -> str:
    return "" if tonnes is None else figure(tonnes if tonnes < 100 else round(tonnes))
