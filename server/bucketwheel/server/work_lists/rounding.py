"""Undoes a spreadsheet's rounding of a plan's times."""

import math
from collections.abc import Iterator
from dataclasses import replace

from bucketwheel.core import Instance, Stacking, Task
from bucketwheel.server.work_lists.relaxing import ROUNDING
from bucketwheel.toolkit import Draft, yard_of
from bucketwheel.toolkit.timing.lanes import lanes_of
from bucketwheel.toolkit.timing.orders import in_their_order
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.tasks import draft_of, tasks_of

_ROUNDS = 8
"""Of putting trains and sailings back in order. A plan that needs more was not just rounded."""


def unrounded(instance: Instance, plan: Draft) -> Iterator[Draft]:
    """The same plan with its times moved by no more than rounding could explain."""
    if (
        not len(plan.passes)
        == len(set(map(instance.operations.of, plan.passes)))
        == instance.pass_count
    ):
        return
    lanes, yard = lanes_of(instance, plan.passes, plan.sailings), yard_of(instance)
    for back in (0.0, ROUNDING):
        floors = timed_tasks(instance, plan, back)
        listing = TaskList(instance, yard, floors, lanes)
        if listing.port:
            floors = in_their_order(instance, yard, floors, lanes, _ROUNDS)
            listing = TaskList(instance, yard, floors, lanes)
        if listing.add_all() and _is_the_same(instance, draft := draft_of(listing), plan):
            stated = dict(plan.stackings) | dict(draft.stackings)
            yield draft._replace(stackings=list(map(Stacking._make, stated.items())))


def timed_tasks(instance: Instance, plan: Draft, back: float = 0.0) -> list[Task]:
    """A list that keeps a whole plan's times, less so many minutes, as the earliest."""
    operations = instance.operations
    starts = {operations.of(made): made.start_time for made in plan.passes}
    times = {vessel: time - back for vessel, _, time in plan.sailings if time is not None}
    sails = {operations.cargo(vessel)[-1]: times.get(vessel.id) for vessel in instance.vessels}
    return [
        replace(
            task,
            start_time=starts[one] - back,
            stack_start=None if task.stack_start is None else task.stack_start - back,
            sail_time=sails.get(one),
        )
        for task in tasks_of(instance, plan.passes, plan.stackings, plan.sailings)
        for one in [operations.of(task)]
    ]


def _is_the_same(instance: Instance, timed: Draft, given: Draft) -> bool:
    """Timing puts places, directions and berths right, but here the checker is to name them."""
    passes = {instance.operations.of(made): made for made in given.passes}
    pairs = [(made, passes[instance.operations.of(made)]) for made in timed.passes]
    stack_starts, said = dict(given.stackings), {each.vessel: each for each in given.sailings}
    sailings = [(each, said[each.vessel]) for each in timed.sailings if each.vessel in said]
    moves = [one.start_time - other.start_time for one, other in pairs]
    moves += [start - stack_starts.get(name, math.inf) for name, start in timed.stackings]
    moves += [(one.sail_time or 0.0) - time for one, (_, _, time) in sailings if time is not None]
    return (
        all(abs(move) <= 2 * ROUNDING for move in moves)
        and all(one.berth == other.berth for one, other in sailings)
        and all(
            one.pad == other.pad and abs(one.start_position - other.start_position) <= ROUNDING
            for one, other in pairs
        )
    )
