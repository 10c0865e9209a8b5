"""Keeps the order in which a rough plan takes the feeds and sails.

Timing serves both in the order of the passes, which need not be theirs. So the list is timed as if
nothing were short of either, what then clashes is put off in its own order, and so on until nothing
does.
"""

import math
from bisect import insort
from collections.abc import Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Pass, Sailing, Task
from bucketwheel.core.quay import first_clear_sailing
from bucketwheel.toolkit.timing.draws import book_stacking, earliest_stacking
from bucketwheel.toolkit.timing.lanes import Lanes
from bucketwheel.toolkit.timing.limits import overrun
from bucketwheel.toolkit.timing.quay import Quay
from bucketwheel.toolkit.timing.state import cursor_of
from bucketwheel.toolkit.timing.stock import Stock
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.yard import Yard


def in_their_order(
    instance: Instance, yard: Yard, tasks: Sequence[Task], lanes: Lanes, rounds: int | None = None
) -> list[Task]:
    """The tasks' times show the orders, and are raised until they keep them."""
    ample = yard._replace(feeds=[math.inf] * len(yard.feeds))
    listed = {instance.operations.of(task).number: task for task in tasks}
    drawing = sorted(
        (number for number in listed if yard.piles[number].stack_time or listed[number].delivery),
        key=lambda number: _draws_from(listed[number]),
    )
    sailing = sorted((t.sail_time, n) for n, t in listed.items() if t.sail_time is not None)
    for _ in range(rounds or len(tasks)):
        passes = TaskList(instance, ample, listed.values(), lanes)
        if passes.port:
            passes.port.quay.gap = 0.0
        if not passes.add_all():
            break
        moved = _feed(instance, yard, passes, drawing, listed)
        if passes.port:
            moved |= _sail(passes.port.quay, [number for _, number in sailing], listed)
        if not moved:
            break
    return list(listed.values())


def closed_up(
    instance: Instance, passes: Sequence[Pass], sailings: Sequence[Sailing]
) -> Sequence[Sailing]:
    """Each as early as its loading, its tide and their order allow, and never later than it was.

    Their times are kept as floors, to keep their order, and that would keep idle waits too.
    """
    gap, others, operations = instance.sailing_gap, instance.other_sailings, instance.operations
    if not gap:  # then timing needs no times to keep their order
        return sailings
    ends = {operations.of(made): made.end_time for made in passes}
    vessels, times, clear = {vessel.id: vessel for vessel in instance.vessels}, {}, -math.inf
    for latest, name in sorted((time, name) for name, _, time in sailings if time is not None):
        vessel = vessels[name]
        ready, tide = max(clear, ends[operations.cargo(vessel)[-1]]), instance.tide_of(vessel)
        times[name] = min(latest, first_clear_sailing(ready, tide, others, gap, instance.leeway))
        clear = times[name] + gap
    return [each._replace(sail_time=times.get(each.vessel)) for each in sailings]


def _draws_from(task: Task) -> float:
    return (task.start_time if task.delivery else task.stack_start) or 0.0


def _feed(
    instance: Instance, yard: Yard, passes: TaskList, numbers: list[int], tasks: dict[int, Task]
) -> bool:
    """Whether any had to be put off."""
    cursor, jobs, moved = cursor_of(instance, yard), passes.jobs, False
    stock = Stock(instance, yard, jobs, cursor)
    for number in (n for n in numbers if not yard.piles[n].stacks):
        # A fixed stacking cannot give way, and the stream that it takes is known by now.
        book_stacking(yard, cursor.draws, number, jobs[number].pad, jobs[number].stack_start)
    for number in numbers:
        job, one = jobs[number], instance.operations[number]
        if one.delivery:
            while (start := stock.fed(one, job.start)) != job.start:
                job.start, moved = start, True
            tasks[number] = replace(tasks[number], start_time=start)
            stock.enter(one)
        elif yard.piles[number].stacks:
            start = earliest_stacking(yard, cursor.draws, number, job.pad, job.stack_start)
            tasks[number] = replace(tasks[number], stack_start=start)
            moved |= start != job.stack_start
            if start < math.inf:
                book_stacking(yard, cursor.draws, number, job.pad, start)
    return moved


def _sail(quay: Quay, numbers: list[int], tasks: dict[int, Task]) -> bool:
    """`numbers` has the last pass of each vessel."""
    taken, moved = list(quay.instance.other_sailings), False
    for number in numbers:
        vessel = quay.yard.piles[number].vessel
        ready, gap = quay.sail_times[vessel], quay.instance.sailing_gap
        time = first_clear_sailing(ready, quay.tides[vessel], taken, gap, overrun(ready))
        if time < math.inf:
            tasks[number], moved = replace(tasks[number], sail_time=time), moved or time > ready
            insort(taken, time)
    return moved
