"""An earlier plan, fitted to the yard as it is now, as a schedule to start from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Schedule, Stockpile, Task
from bucketwheel.toolkit import Access, Timetable, ready_times


def fitted(instance: Instance, baseline: Sequence[Task]) -> list[Task]:
    """One task for each stockpile, in an order that the rules allow. New ones are open."""
    old, ready, takers = (
        {t.stockpile: t for t in baseline},
        ready_times(instance),
        Access(instance).takers,
    )
    rank = {task.stockpile: index for index, task in enumerate(baseline)}
    tasks: list[Task] = []
    for pile in instance.stockpiles:
        able = [machine.reclaimer.id for machine in takers[pile.id]] or [instance.reclaimers[0].id]
        task = old.get(pile.id, Task(pile.id, able[len(tasks) % len(able)]))
        tasks.append(
            _within_limits(
                pile, task if task.reclaimer in able else replace(task, reclaimer=able[0])
            )
        )
    if instance.fixed_order:
        return tasks
    turns = {task.stockpile: max(ready[task.stockpile], task.start_time or 0.0) for task in tasks}
    for vessel in instance.vessels:
        for previous, name in zip(vessel.stockpiles, vessel.stockpiles[1:], strict=False):
            after = turns[previous] + instance.stockpile_by_id[previous].duration
            turns[name] = max(turns[name], after)
    return sorted(
        tasks, key=lambda task: (turns[task.stockpile], rank.get(task.stockpile, math.inf))
    )


def restarts(instance: Instance, baseline: Sequence[Task]) -> Iterator[Schedule]:
    """The first feasible one, as ever more of the old choices are left open."""
    timetable, tasks = Timetable(instance), fitted(instance, baseline)
    untimed = [replace(task, start_time=None) for task in tasks]
    unstacked = [replace(task, stack_start=None) for task in untimed]
    unplaced = [replace(task, pad=None, start=None, rightward=None) for task in unstacked]
    for attempt in (untimed, tasks, unstacked, unplaced):
        if timetable.time(attempt) < math.inf:
            yield timetable.draft().schedule(instance)
            return


def _within_limits(pile: Stockpile, task: Task) -> Task:
    if pile.pad not in (None, task.pad) or pile.start is not None:
        task = replace(task, pad=pile.pad, start=pile.start)
    return task if pile.stack_time and pile.stack_start is None else replace(task, stack_start=None)
