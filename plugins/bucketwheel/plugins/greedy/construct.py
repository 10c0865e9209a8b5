"""Tries a few layouts and orders, and keeps the best."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from bucketwheel.core import Instance, Pass, Run, Schedule, build_schedule
from bucketwheel.core.bounds import find_obstacle
from bucketwheel.plugins.greedy.dispatch import dispatches
from bucketwheel.plugins.greedy.layouts import layouts
from bucketwheel.plugins.greedy.timetable import Timetable, stops_are_compatible
from bucketwheel.plugins.greedy.work import describe_work

BOOKINGS = 30_000
"""Other orders are tried until about this many passes have been booked."""


def construct(instance: Instance, run: Run) -> Iterator[Schedule]:
    for timetable in improvements(instance, run):
        yield build_schedule(instance, timetable.passes())


def improvements(instance: Instance, run: Run) -> Iterator[Timetable]:
    """The first timetable that is found, and then the best if that is another."""
    found = _timetables(instance, run)
    if (first := next(found, None)) is not None:
        yield first
        if (best := min(chain([first], found), key=Timetable.objective)) is not first:
            yield best


def draft(instance: Instance, run: Run) -> list[Pass]:
    """Passes that keep every rule but the longest pauses, for a search to mend; or else none."""
    if all(vessel.max_pause is None for vessel in instance.vessels):
        return []
    patient = tuple(replace(vessel, max_pause=None) for vessel in instance.vessels)
    timetable = next(_timetables(replace(instance, vessels=patient), run), None)
    return timetable.passes() if timetable else []


def _timetables(instance: Instance, run: Run) -> Iterator[Timetable]:
    """Complete timetables, all for the first layout that has any."""
    if not stops_are_compatible(instance):
        return
    orders = 1 + BOOKINGS // max(1, len(instance.stockpiles))
    for layout in layouts(instance, run):
        piles = describe_work(instance, layout)
        if not all(pile.machines for pile in piles):
            return
        succeeded = False
        for timetable in islice(dispatches(instance, piles), orders):
            if timetable is not None:
                succeeded = True
                yield timetable
            if run.should_stop():
                return
        if succeeded or (orders > 1 and find_obstacle(instance)):
            return
        orders = 1  # the layout is to blame, far more often than the order
