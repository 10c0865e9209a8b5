"""Pins: the choices of a plan that a search must keep.

A pin is its aspect and its subject, such as "place:S4" or "machine:delivery:T7". It keeps what the
plan has at the time of the search, and only ever narrows what the yard allows.
"""

from collections.abc import Iterable, Iterator
from typing import Literal

from bucketwheel.client.timetable import sailings_of
from bucketwheel.v1.instance_pb2 import Instance, Stockpile
from bucketwheel.v1.schedule_pb2 import Schedule, Task
from bucketwheel.web.planning.tasks import Work, decides_stacking, tasks_of, work_of

Aspect = Literal["place", "stacking", "machine", "time", "berth"]


def pin(aspect: Aspect, subject: str) -> str:
    return f"{aspect}:{subject}"


def possible_pins(instance: Instance) -> set[str]:
    """Of all that the yard leaves open."""
    if instance.preemptive:
        return set()
    return {pin(aspect, subject) for aspect, subject, is_open in _choices(instance) if is_open}


def fixed_pins(instance: Instance) -> set[str]:
    """Of all that it does not. A month of trains has far fewer of these."""
    return {pin(aspect, subject) for aspect, subject, is_open in _choices(instance) if not is_open}


def _choices(instance: Instance) -> Iterator[tuple[Aspect, str, bool]]:
    for pile in instance.stockpiles:
        yield "place", pile.id, not pile.HasField("start")
        yield "stacking", pile.id, decides_stacking(pile)
    for name, work in work_of(instance).items():
        yield "machine", name, not work.reclaimer
        yield "time", name, not work.HasField("fixed_pass")
    for vessel in instance.vessels:
        yield "berth", vessel.id, bool(instance.quay) and len(vessel.fits_berths) != 1


def pinned(yard: Instance, schedule: Schedule, pins: Iterable[str]) -> Instance:
    """The yard with these choices of the schedule as given ones."""
    instance, wanted = Instance(), possible_pins(yard).intersection(pins)
    instance.CopyFrom(yard)
    piles, work = {pile.id: pile for pile in instance.stockpiles}, work_of(instance)
    for name, task in tasks_of(yard, schedule).items():
        pile = piles[task.stockpile]
        if pin("place", pile.id) in wanted:
            _keep_place(pile, task)
        if pin("stacking", pile.id) in wanted and task.HasField("stack_start"):
            pile.stack_start = task.stack_start
        if pin("machine", name) in wanted:
            work[name].reclaimer = task.reclaimer
        if pin("time", name) in wanted:
            _keep_pass(work[name], pile, task)
    sailings = sailings_of(schedule)
    for vessel in instance.vessels:
        berth = sailings.get(vessel.id, ("",))[0]
        if pin("berth", vessel.id) in wanted and berth and berth in (vessel.fits_berths or [berth]):
            vessel.fits_berths[:] = [berth]
    return instance


def _keep_place(pile: Stockpile, task: Task) -> None:
    if task.HasField("start"):
        pile.pad, pile.start, pile.keeps_spacing = pile.pad or task.pad, task.start, True


def _keep_pass(work: Work, pile: Stockpile, task: Task) -> None:
    """A fixed pass needs its machine and its place."""
    _keep_place(pile, task)
    work.reclaimer = work.reclaimer or task.reclaimer
    work.fixed_pass.start_time, work.fixed_pass.leftward = task.start_time, task.leftward
