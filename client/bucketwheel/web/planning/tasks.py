"""A schedule as a work list, which is the form in which it is edited."""

from bucketwheel.client.cargo import cargo_of
from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.timetable import sailings_of, work_list
from bucketwheel.v1.instance_pb2 import Delivery, Instance, Parcel, Stockpile, Vessel
from bucketwheel.v1.schedule_pb2 import Schedule, Task

Work = Stockpile | Delivery | Parcel
"""The message of an instance that calls for a pass, and can pin it."""


def pass_id(kind: str, name: str) -> str:
    """Ids are unique only within their kind."""
    return f"{kind}:{name}"


def id_of(key: str | tuple[str, str]) -> str:
    return pass_id("stockpile", key) if isinstance(key, str) else pass_id(*key)


def cargo_ids(vessel: Vessel) -> list[str]:
    return [id_of(key) for key in cargo_of(vessel)]


def work_of(instance: Instance) -> dict[str, Work]:
    """By the id of each pass."""
    work: dict[str, Work] = {}
    for pile in instance.stockpiles:
        for delivery in pile.deliveries:
            work[pass_id("delivery", delivery.id)] = delivery
        if not pile.dedicated:
            work[pass_id("stockpile", pile.id)] = pile
    parcels = (parcel for vessel in instance.vessels for parcel in vessel.parcels)
    work.update((pass_id("parcel", x.id), x) for x in parcels if x.HasField("tonnes"))
    return work


def tasks_of(instance: Instance, schedule: Schedule) -> dict[str, Task]:
    """By id, with everything stated. What the yard no longer has is left out."""
    work, machines = work_of(instance), {machine.id for machine in reclaimers_of(instance)}
    places, tasks = _places(instance, schedule), {}
    for job in work_list(instance, schedule):
        name = id_of(job.key)
        if job.stockpile in places and name in work and job.reclaimer in machines:
            tasks[name] = Task(
                stockpile=job.stockpile,
                reclaimer=job.reclaimer,
                start_time=job.start_time,
                leftward=job.direction == "left",
                delivery=job.delivery,
                parcel=job.parcel if job.kind == "parcel" else "",
            )
            tasks[name].MergeFrom(places[job.stockpile])
    _state_sailings(instance, schedule, tasks)
    return tasks


def _places(instance: Instance, schedule: Schedule) -> dict[str, Task]:
    """What each task says of its stockpile: as much of its place and stacking as is decided."""
    placed = {place.stockpile: place for place in schedule.placements}
    places = {}
    for pile in instance.stockpiles:
        places[pile.id] = task = Task()
        if (place := placed.get(pile.id)) is None:
            continue
        if not pile.HasField("start"):
            task.pad, task.start = place.pad, place.start
        if decides_stacking(pile) and place.HasField("stack_start"):
            task.stack_start = place.stack_start
    return places


def decides_stacking(pile: Stockpile) -> bool:
    return pile.HasField("stack_time") and not pile.HasField("stack_start")


def _state_sailings(instance: Instance, schedule: Schedule, tasks: dict[str, Task]) -> None:
    sailings, berths = sailings_of(schedule), {berth.id for berth in instance.quay}
    for vessel in instance.vessels:
        berth, sail_time = sailings.get(vessel.id, ("", None))
        for task in (tasks[name] for name in cargo_ids(vessel) if name in tasks):
            task.berth = berth if berth in berths else ""
            if sail_time is not None:
                task.sail_time = sail_time
