"""Puts an earlier plan's tasks, and the new ones among them, in an order that can be timed.

`tasks` has one for each of the instance's operations, in their order.
"""

import math
from collections.abc import Collection, Sequence
from heapq import heapify, heappop, heappush
from itertools import compress, pairwise
from operator import not_

from bucketwheel.core import Instance, Task, Vessel
from bucketwheel.server.work_lists.holdings import Holdings
from bucketwheel.server.work_lists.queues import Queues, soonest_first, turning_time
from bucketwheel.toolkit import ready_times, yard_of
from bucketwheel.toolkit.timing.task_list import TaskList


def in_turn(instance: Instance, tasks: Sequence[Task], baseline: Sequence[Task]) -> list[Task]:
    """By their old starts or, if that is later, by when they can start now."""
    ready = ready_times(instance)
    rank = {task.stockpile: index for index, task in enumerate(baseline)}
    turns = {task.stockpile: max(ready[task.stockpile], task.start_time or 0.0) for task in tasks}
    for vessel in instance.vessels:
        for previous, name in zip(vessel.stockpiles, vessel.stockpiles[1:], strict=False):
            after = turns[previous] + instance.stockpile_by_id[previous].duration
            turns[name] = max(turns[name], after)
    return sorted(
        tasks, key=lambda task: (turns[task.stockpile], rank.get(task.stockpile, math.inf))
    )


def in_port_order(
    instance: Instance,
    tasks: Sequence[Task],
    baseline: Sequence[Task],
    *,
    keeps_turns: bool,
    unbroken: Collection[Vessel] = (),
    new_last: bool = False,
) -> list[Task]:
    """Like `in_turn`, but a pass also waits for its trains, its ground, its stock and its berth.

    With `keeps_turns`, one that is ready later than it was holds up the others instead. The
    passes of an `unbroken` vessel have no others between them, as far as can be. With
    `new_last`, new vessels follow all the old passes, when ground and stock are easiest to have.
    """
    passes = TaskList(instance, yard_of(instance), tasks)
    holdings, turns = Holdings(passes), _turns(passes, keeps_turns=keeps_turns, new_last=new_last)
    next_of = _joined(instance, unbroken, turns) if unbroken else {}
    rank = {instance.operations.of(task).number: index for index, task in enumerate(baseline)}
    followers = set(next_of.values())
    waiting = [(t, rank.get(n, math.inf), n) for n, t in enumerate(turns) if n not in followers]
    heapify(waiting)
    order, blocked = [], []
    while waiting:
        entry = heappop(waiting)
        if not holdings.admits(entry[2]):
            blocked.append(entry)
            continue
        holdings.enter(entry[2])
        order.append(entry)
        if entry[2] in next_of:
            heappush(waiting, (-math.inf, 0, next_of.pop(entry[2])))
        if freed := {each for each in blocked if holdings.admits(each[2])}:
            blocked = [each for each in blocked if each not in freed]
            for each in freed:
                heappush(waiting, each)
    numbers = [number for _, _, number in (*order, *sorted(blocked))]
    return [tasks[number] for number in (*numbers, *next_of.values())]


def _joined(instance: Instance, vessels: Collection[Vessel], turns: list[float]) -> dict[int, int]:
    """The pass that is to follow each of theirs. Moves the turn of each vessel's first pass.

    One that has begun to load goes ahead of all but the passes under way, and any other as late as
    her last pass did.
    """
    next_of: dict[int, int] = {}
    for vessel in vessels:
        cargo = [one.number for one in instance.operations.cargo(vessel)]
        next_of.update(pairwise(cargo))
        if vessel.resume_by is None:
            turns[cargo[0]] = max(turns[number] for number in cargo)
        elif not instance.operations[cargo[0]].fixed_pass:
            turns[cargo[0]] = -1.0
    lead = max(turns) + 2
    for one in instance.operations:
        if one.fixed_pass and one.fixed_pass.start_time == 0:
            turns[one.number] -= lead
    return next_of


def _turns(passes: TaskList, *, keeps_turns: bool, new_last: bool) -> list[float]:
    """The turning times of `core.geometry`, in whose order a plan comes out as it was."""
    instance, piles, turns = passes.instance, passes.yard.piles, []
    for number, task in passes.tasks.items():
        start = task.start_time
        if start is None or not keeps_turns:
            start = max(start or 0.0, piles[number].release)
        turns.append(turning_time(passes, number, start))
    cargoes = [instance.operations.cargo(vessel) for vessel in instance.vessels]
    is_timed = [passes.tasks[cargo[0].number].start_time is not None for cargo in cargoes]
    loadings = sorted(
        (turns[cargo[0].number], max(turns[one.number] for one in cargo))
        for cargo in compress(cargoes, is_timed)
    )
    least = max(turns, default=0.0) if new_last else 0.0
    for index, cargo in enumerate(compress(cargoes, map(not_, is_timed))):
        # A new vessel goes in one piece, and between the old ones, lest they pause too long.
        turn = max(least, *(turns[one.number] for one in cargo))
        for first, last in loadings:
            turn = last if first <= turn < last else turn
        for one in cargo:
            trains = instance.operations.deliveries(one.pile) if one.is_whole else []
            for each in (one, *(t for t in trains if passes.tasks[t.number].start_time is None)):
                turns[each.number] = turn + 1e-6 * (1 + index)
    return turns


def in_machines_order(
    instance: Instance, tasks: Sequence[Task], baseline: Sequence[Task]
) -> list[Task] | None:
    """For a baseline whose rows give the order. None if it lacks a pass, or cannot be followed."""
    numbers = dict.fromkeys(instance.operations.of(task).number for task in baseline)
    if len(numbers) < len(tasks):
        return None
    passes = TaskList(instance, yard_of(instance), (tasks[number] for number in numbers))
    order = soonest_first(passes, Queues(passes))
    return [tasks[number] for number in order] if len(order) == len(tasks) else None
