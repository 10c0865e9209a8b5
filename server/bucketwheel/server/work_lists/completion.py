"""Makes passes of a work list. What the planner said stands, whether or not it keeps the rules."""

from collections.abc import Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Operation, Pass, Placement, Stacking, Task
from bucketwheel.server.work_lists.merging import merged
from bucketwheel.server.work_lists.relaxing import ever_simpler, only
from bucketwheel.toolkit import Draft, may_take, yard_of
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.tasks import draft_of


def complete(instance: Instance, tasks: Sequence[Task]) -> Draft:
    """A task that cannot be timed with the others comes after them all, for the checker to name.

    The sailings are those of the timing, if there was any, whatever the tasks say.
    """
    operations, tasks = instance.operations, _with_shared_places(instance, tasks)
    timed = Draft(0.0, [], []) if is_whole(instance, tasks) else _timed(instance, tasks)
    found = {operations.of(made): made for made in timed.passes}
    places = {one.pile.id: place_of(one, made) for one, made in found.items()}
    stackings, passes = dict(timed.stackings), []
    end = max([0.0, *(made.end_time for made in timed.passes)])
    for task in tasks:
        one = operations.of(task)
        end = max(end + instance.pad_length / instance.travel_speed, one.ready_time)
        place = places.get(task.stockpile)
        passes.append(_pass(instance, task, found.pop(one, None), place, end))
        end = max(end, passes[-1].end_time)
        if task.stack_start is not None:
            stackings[task.stockpile] = task.stack_start
    return Draft(0.0, passes, list(map(Stacking._make, stackings.items())), timed.sailings)


def is_whole(instance: Instance, tasks: Sequence[Task]) -> bool:
    """Whether the tasks leave nothing open in the yard."""

    def says_all(task: Task) -> bool:
        pile = instance.stockpile_by_id[task.stockpile]
        has_place = pile.start is not None or (task.start is not None and (task.pad or pile.pad))
        is_stacked = pile.stack_time is None or (pile.stack_start, task.stack_start) != (None, None)
        return bool(has_place and is_stacked and None not in (task.start_time, task.rightward))

    return all(map(says_all, tasks))


def place_of(one: Operation, made: Pass) -> Placement:
    """Where a pass has its stockpile."""
    left = one.pile.span[0] if one.is_rest else min(made.start_position, made.end_position)
    return Placement(one.pile.id, made.pad, left)


def _with_shared_places(instance: Instance, tasks: Sequence[Task]) -> list[Task]:
    """One of a stockpile's tasks is enough to say where it lies."""
    tasks = [replace(t, start=None) if instance.operations.of(t).is_rest else t for t in tasks]
    pads = {task.stockpile: task.pad for task in tasks if task.pad}
    starts = {task.stockpile: task.start for task in tasks if task.start is not None}
    return [
        task
        if task.pad and task.start is not None
        else replace(
            task,
            pad=task.pad or pads.get(task.stockpile),
            start=starts.get(task.stockpile) if task.start is None else task.start,
        )
        for task in tasks
    ]


def _pass(
    instance: Instance, task: Task, timed: Pass | None, place: Placement | None, start: float
) -> Pass:
    one, rightward = instance.operations.of(task), True
    pile = one.pile
    _, pad, low = place or (pile.id, pile.pad or instance.rails[0].pads[0], pile.start or 0.0)
    if timed:
        start, rightward = timed.start_time, timed.start_position < timed.end_position
    return Pass.making(
        one,
        instance.reclaimer_by_id[task.reclaimer],
        start if task.start_time is None else task.start_time,
        rightward=rightward if task.rightward is None else task.rightward,
        placement=Placement(pile.id, task.pad or pad, low if task.start is None else task.start),
    )


def _timed(instance: Instance, tasks: Sequence[Task]) -> Draft:
    usable = _usable(instance, tasks)
    for simpler in ever_simpler(only(instance, usable), usable):
        if (passes := merged(simpler, list(filter(simpler.operations.find, usable)))) is not None:
            draft = draft_of(passes)
            return draft if simpler.vessels == instance.vessels else draft._replace(sailings=())
    return Draft(0.0, [], [])


def _usable(instance: Instance, tasks: Sequence[Task]) -> list[Task]:
    """The first task of each pass, if its machine can make it."""
    firsts: dict[Operation, Task] = {}
    for task in tasks:
        firsts.setdefault(instance.operations.of(task), task)
    unpinned = only(instance, list(firsts.values()))
    listing = TaskList(
        unpinned, yard_of(unpinned), filter(unpinned.operations.find, firsts.values())
    )
    usable = []
    for number, task in listing.tasks.items():
        one, job = unpinned.operations[number], listing.jobs[number]
        whole = number if one.pile.dedicated else unpinned.operations.whole(one.pile).number
        place = listing.jobs[number if one.pile.start is not None else whole]
        if whole in listing.open_places:
            is_able = one.suits(unpinned.reclaimers[job.machine])
        else:
            is_able = may_take(listing.yard, number, job.machine, place.pad, place.low)
        usable += [task] * is_able
    return usable
