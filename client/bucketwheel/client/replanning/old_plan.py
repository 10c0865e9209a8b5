"""The old plan, held against a yard that may have been edited since."""

from copy import deepcopy

from bucketwheel.client.blocking import Client
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.client.replanning.stock import TOLERANCE
from bucketwheel.client.timetable import in_clock_time, work_list, zoned_clock
from bucketwheel.v1 import schedule_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance

_MOST_SHOWN = 3


def checked_until(client: Client, yard: Instance, plan: pb.Schedule, minute: float) -> pb.Schedule:
    """The plan without the stockpiles that the yard has lost. Until `minute` it must be feasible.

    After it, and for stockpiles that the yard has gained, a broken rule is only news.
    """
    known = {pile.id for pile in yard.stockpiles}
    planned = {job.stockpile for job in work_list(yard, plan)}
    shared, added = known & planned, known - planned
    if planned and not shared:
        raise InvalidInputError.at("schedule", "is for another yard: they share no stockpile")
    kept = pb.Schedule(
        placements=[place for place in plan.placements if place.stockpile in shared],
        routes=deepcopy(list(plan.routes)),
    )
    for move in (move for route in kept.routes for move in route.moves):
        if move.stockpile not in known:
            move.stockpile = ""
    past = [
        in_clock_time(yard, violation.message)
        for violation in client.check(yard, kept).violations
        if _is_past(violation, minute) and added.isdisjoint(violation.ids)
    ]
    if past:
        heading = (
            f"does not fit this yard before {zoned_clock(yard, minute)}; "
            "a plan that was itself replanned goes with its remainder"
        )
        raise InvalidInputError.at("schedule", "\n".join([heading, *past[:_MOST_SHOWN]]))
    return kept


def tasks_of(instance: Instance, schedule: pb.Schedule) -> list[pb.Task]:
    """A schedule's passes in order of time, with the places and stacking that it decides."""
    places = {place.stockpile: place for place in schedule.placements}
    tasks = []
    for job in sorted(work_list(instance, schedule), key=lambda job: job.start_time):
        task = pb.Task(
            stockpile=job.stockpile,
            reclaimer=job.reclaimer,
            start_time=job.start_time,
            leftward=job.direction == "left",
        )
        if place := places.get(job.stockpile):
            task.pad, task.start = place.pad, place.start
            if place.HasField("stack_start"):
                task.stack_start = place.stack_start
        tasks.append(task)
    return tasks


def _is_past(violation: pb.Violation, minute: float) -> bool:
    if violation.rule in (pb.RULE_WELL_FORMED, pb.RULE_CONTINUITY):
        return True
    return violation.HasField("time") and violation.time < minute - TOLERANCE
