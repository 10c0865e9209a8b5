"""Makes passes of a work list. What the planner said stands, whether or not it keeps the rules."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Objective, Pass, Placement, Stacking, Stockpile, Task
from bucketwheel.server.work_lists.merging import Merger
from bucketwheel.toolkit import Draft, may_take, yard_of
from bucketwheel.toolkit.timing.lanes import lanes_of
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.tasks import draft_of, tasks_of

_ROUNDING = 1e-3
"""Minutes."""


def complete(instance: Instance, tasks: Sequence[Task]) -> tuple[list[Pass], list[Stacking]]:
    """A task that cannot be timed with the others comes after them all, for the checker to name."""
    is_whole = all(_is_whole(instance.stockpile_by_id[task.stockpile], task) for task in tasks)
    timed = Draft(0.0, [], []) if is_whole else _timed(instance, tasks)
    found = {made.stockpile: made for made in timed.passes}
    stackings, passes = dict(timed.stackings), []
    end = max([0.0, *(made.end_time for made in timed.passes)])
    for task in tasks:
        pile = instance.stockpile_by_id[task.stockpile]
        end += instance.pad_length / instance.travel_speed
        passes.append(_pass(instance, pile, task, found.pop(pile.id, None), end))
        end = max(end, passes[-1].end_time)
        if task.stack_start is not None:
            stackings[pile.id] = task.stack_start
    return passes, list(map(Stacking._make, stackings.items()))


def unrounded(instance: Instance, passes: list[Pass], stackings: list[Stacking]) -> Iterator[Draft]:
    """The same plan with its times moved by no more than a spreadsheet's rounding could explain."""
    starts, stack_starts = {one.stockpile: one.start_time for one in passes}, dict(stackings)
    if not len(passes) == len(starts) == len(instance.stockpiles):
        return
    tasks, lanes, yard = tasks_of(instance, passes), lanes_of(instance, passes), yard_of(instance)
    for back in (0.0, _ROUNDING):
        floors = (
            replace(
                task,
                start_time=starts[task.stockpile] - back,
                stack_start=stack_starts.get(task.stockpile, 0.0) - back,
            )
            for task in tasks
        )
        listing = TaskList(instance, yard, floors, lanes)
        if listing.add_all():
            draft = draft_of(listing)
            moves = [
                abs(start - stack_starts.get(name, math.inf)) for name, start in draft.stackings
            ]
            moves += [abs(one.start_time - starts[one.stockpile]) for one in draft.passes]
            if max(moves) <= 2 * _ROUNDING and _same_choices(draft.passes, passes):
                stated = stack_starts | dict(draft.stackings)
                yield draft._replace(stackings=list(map(Stacking._make, stated.items())))


def _same_choices(timed: list[Pass], given: list[Pass]) -> bool:
    """Timing puts given places and fixed directions right, but here the checker is to name them."""
    by_name = {one.stockpile: one for one in given}
    return all(
        one.pad == other.pad and abs(one.start_position - other.start_position) <= _ROUNDING
        for one in timed
        for other in [by_name[one.stockpile]]
    )


def _is_whole(pile: Stockpile, task: Task) -> bool:
    has_place = pile.start is not None or (task.start is not None and (task.pad or pile.pad))
    has_stacking = pile.stack_time is None or (pile.stack_start, task.stack_start) != (None, None)
    return bool(has_place and has_stacking and None not in (task.start_time, task.rightward))


def _pass(instance: Instance, pile: Stockpile, task: Task, timed: Pass | None, end: float) -> Pass:
    start, rightward, pad, low = end, True, pile.pad or instance.rails[0].pads[0], pile.start or 0.0
    if timed:
        start, pad, low = timed.start_time, timed.pad, min(timed[2:4])
        rightward = timed.start_position < timed.end_position
    return Pass.over(
        pile,
        instance.reclaimer_by_id[task.reclaimer],
        start if task.start_time is None else task.start_time,
        rightward=rightward if task.rightward is None else task.rightward,
        placement=Placement(pile.id, task.pad or pad, low if task.start is None else task.start),
    )


def _timed(instance: Instance, tasks: Sequence[Task]) -> Draft:
    usable = _usable(instance, tasks)
    for simpler in _ever_simpler(_only(instance, {task.stockpile for task in usable})):
        passes = TaskList(simpler, yard_of(simpler), usable)
        queues: list[list[int]] = [[] for _ in instance.reclaimers]
        for number in passes.tasks:
            queues[passes.jobs[number].machine].append(number)
        for queue in queues:
            if all(passes.tasks[number].start_time is not None for number in queue):
                queue.sort(key=lambda number: passes.jobs[number].not_before)
        if Merger(passes, queues).merge():
            return draft_of(passes)
    return Draft(0.0, [], [])


def _usable(instance: Instance, tasks: Sequence[Task]) -> list[Task]:
    """The first task of each stockpile, if its machine can get there."""
    firsts: dict[str, Task] = {}
    for task in tasks:
        firsts.setdefault(task.stockpile, task)
    unpinned = _only(instance, set(firsts))
    listing = TaskList(unpinned, yard_of(unpinned), firsts.values())
    return [
        task
        for number, task in listing.tasks.items()
        for job in [listing.jobs[number]]
        if number in listing.open_places
        or may_take(listing.yard, number, job.machine, job.pad, job.low)
    ]


def _only(instance: Instance, names: set[str]) -> Instance:
    """Without the other stockpiles, and without what would overrule the planner's choices."""
    cargoes = ((v, tuple(n for n in v.stockpiles if n in names)) for v in instance.vessels)
    vessels = tuple(replace(vessel, stockpiles=cargo) for vessel, cargo in cargoes if cargo)
    piles = (pile for pile in instance.stockpiles if pile.id in names)
    return replace(
        instance,
        stockpiles=tuple(replace(pile, reclaimer=None, fixed_pass=None) for pile in piles),
        vessels=vessels,
        objective=instance.objective if any(v.weight for v in vessels) else Objective.MAKESPAN,
    )


def _ever_simpler(instance: Instance) -> Iterator[Instance]:
    """Drop rules until the order can be timed at all. The checker then names them."""
    yield instance
    yield (instance := replace(instance, berths=None))
    unordered = tuple(
        replace(vessel, id=name, stockpiles=(name,), berthed=False)
        for vessel in instance.vessels
        for name in vessel.stockpiles
    )
    yield (instance := replace(instance, vessels=unordered, fixed_order=False))
    there = (replace(pile, stack_time=None, stack_start=None) for pile in instance.stockpiles)
    yield replace(instance, stockpiles=tuple(there), closures=())
