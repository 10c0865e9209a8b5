"""An earlier plan, fitted to the yard as it is now, as a schedule to start from."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Operation, Schedule, Task, Vessel
from bucketwheel.core.features import has_port_rules
from bucketwheel.core.geometry import reach
from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.server.work_lists.completion import is_whole
from bucketwheel.server.work_lists.judging import check_work_list
from bucketwheel.server.work_lists.ordering import in_machines_order, in_port_order, in_turn
from bucketwheel.server.work_lists.trials import timed
from bucketwheel.toolkit import Draft, yard_of
from bucketwheel.toolkit.timing.lanes import Lanes
from bucketwheel.toolkit.timing.orders import in_their_order
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.tasks import draft_of
from bucketwheel.toolkit.timing.yard import Yard

_ROUNDS = 6
"""Of putting off what clashes. Timing mends the rest in its own way."""
_MENDINGS, _PATIENCE = 4, 4
"""Orders that are tried; and how often timing tries to close a pause in each."""


def fitted(instance: Instance, baseline: Sequence[Task]) -> list[Task]:
    """One task for each pass, in an order that the rules allow. New ones are open."""
    return next(_orders(instance, _choices(instance, baseline), baseline))


def restarts(
    instance: Instance, baseline: Sequence[Task], until: float = math.inf
) -> Iterator[Schedule]:
    """The old plan pushed back; and the first that is feasible as more choices are left open.

    Trains and sailings that are timed afresh may change places for the worse. So in a port, the
    old plan is given too if it still holds. No attempt is begun after `until`.
    """
    tasks = _choices(instance, baseline)
    is_stacked = any(pile.stack_time or pile.deliveries for pile in instance.stockpiles)
    if is_stacked and not instance.fixed_order and all(t.start_time is not None for t in baseline):
        yield from _pushed_back(instance, tasks, baseline, until)
    if time.monotonic() > until:
        return
    if has_port_rules(instance) and is_whole(instance, tasks):
        listed = next(_orders(instance, tasks, baseline))
        yield from filter(None, [check_work_list(instance, listed)[0].schedule])
    yard = yard_of(instance)
    for attempts in zip(*map(_ever_more_open, _orders(instance, tasks, baseline)), strict=True):
        lists = (timed(instance, yard, attempt, until) for attempt in attempts)
        if drafts := [draft_of(passes) for passes in lists if passes is not None]:
            yield min(drafts, key=lambda draft: draft.objective).schedule(instance)
            return


def _pushed_back(
    instance: Instance, tasks: list[Task], baseline: Sequence[Task], until: float
) -> Iterator[Schedule]:
    """The old plan with nothing sooner, and the ground taken in its old order; then the feeds too.

    Timing alone serves the feeds in the order of the passes, which can undo most of a plan.
    """
    yard = yard_of(instance)
    ample = yard._replace(feeds=[math.inf] * len(yard.feeds))
    for keeps_turns in (True, False):
        listed, draft = _mended(instance, yard, tasks, baseline, keeps_turns, until)
        if draft:
            yield draft.schedule(instance)
        if time.monotonic() > until:
            return
        if draft or timed(instance, ample, listed, until) is not None:
            fed = in_their_order(instance, yard, listed, Lanes(), _ROUNDS)
            if (passes := timed(instance, yard, fed, until)) is not None:
                yield draft_of(passes).schedule(instance)


def _mended(
    instance: Instance,
    yard: Yard,
    tasks: list[Task],
    baseline: Sequence[Task],
    keeps_turns: bool,
    until: float,
) -> tuple[list[Task], Draft | None]:
    """Their order, with its plan if that keeps every rule.

    Work that has slipped in between a vessel's passes can make her pause too long, and a new
    vessel may find no ground or stock at her turn.
    """
    unbroken, new_last = set[Vessel](), False
    for _ in range(_MENDINGS):
        listed = in_port_order(
            instance, tasks, baseline, keeps_turns=keeps_turns, unbroken=unbroken, new_last=new_last
        )
        passes = TaskList(instance, yard, listed)
        passes.progress.patience = _PATIENCE
        if (is_complete := passes.add_all()) and not passes.overdue():
            return listed, draft_of(passes)
        late = _overdue_vessels(passes)
        has_new = any(
            tasks[instance.operations.cargo(v)[0].number].start_time is None for v in late
        )
        tried = unbroken, new_last
        unbroken, new_last = unbroken | late, new_last or has_new or not is_complete
        if tried == (unbroken, new_last) or time.monotonic() > until:
            break
    return listed, None


def _overdue_vessels(passes: TaskList) -> set[Vessel]:
    cargo = passes.instance.operations.cargo
    return {
        vessel
        for vessel in passes.instance.vessels
        if any(passes.jobs[one.number].overdue for one in cargo(vessel))
    }


def _orders(
    instance: Instance, tasks: list[Task], baseline: Sequence[Task]
) -> Iterator[list[Task]]:
    """The likeliest first."""
    if instance.fixed_order:
        yield tasks
    elif not has_port_rules(instance):
        yield in_turn(instance, tasks, baseline)
    else:
        is_timed = all(task.start_time is not None for task in baseline)
        if not is_timed and (listed := in_machines_order(instance, tasks, baseline)):
            yield listed
        for keeps_turns in (False, True):
            yield in_port_order(instance, tasks, baseline, keeps_turns=keeps_turns)


def _ever_more_open(tasks: list[Task]) -> Iterator[list[Task]]:
    yield (untimed := [replace(task, start_time=None, sail_time=None) for task in tasks])
    yield tasks
    yield (unstacked := [replace(task, stack_start=None, berth=None) for task in untimed])
    yield [replace(task, pad=None, start=None, rightward=None) for task in unstacked]


def _choices(instance: Instance, baseline: Sequence[Task]) -> list[Task]:
    """In the order of the operations, in which a stockpile comes before its deliveries."""
    operations, able = instance.operations, _Machines(instance)
    old = {operations.of(task): task for task in baseline}
    tasks: list[Task] = []
    for one in operations:
        delivery, parcel = (part.id if part else "" for part in (one.delivery, one.parcel))
        task = _within_limits(instance, one, old.get(one, Task(one.pile.id, "")))
        is_placed_later = one.delivery and one.pile.start is None
        whole = tasks[operations.whole(one.pile).number] if is_placed_later else None
        if whole:
            task = replace(task, pad=whole.pad, start=whole.start)
        if not (names := able.to_make(one, task, whole)) and one.pile.start is None:
            task = replace(task, pad=one.pile.pad, start=None)
            names = able.to_make(one, task, whole)
        names = names or [instance.reclaimers[0].id]
        if task.reclaimer not in names:
            task = replace(task, reclaimer=names[0 if one in old else len(tasks) % len(names)])
        tasks.append(replace(task, delivery=delivery, parcel=parcel))
    return tasks


def _within_limits(instance: Instance, one: Operation, task: Task) -> Task:
    pile = one.pile
    if pile.pad not in (None, task.pad) or pile.start is not None:
        task = replace(task, pad=pile.pad, start=pile.start)
    if one.delivery or not instance.has_sailings:
        task = replace(task, berth=None, sail_time=None)
    return task if pile.stack_time and pile.stack_start is None else replace(task, stack_start=None)


class _Machines:
    def __init__(self, instance: Instance) -> None:
        self._all = [
            (machine, set(rail.pads), *reach(instance, rail, side))
            for rail in instance.rails
            for side, machine in enumerate(rail.reclaimers)
        ]
        self._beside = {machine.id: pads for machine, pads, _, _ in self._all}
        fed = {pad for stream in instance.stacker_streams for pad in stream.pads} or instance.pads
        stackers = (pads for machine, pads, _, _ in self._all if machine.stack_rate_tph)
        self._for_trains = {pad for pads in stackers for pad in pads if pad in fed}
        self._pads = set(instance.pads)

    def to_make(self, one: Operation, task: Task, whole: Task | None) -> list[str]:
        """`whole` reclaims the stockpile that a delivery builds, if its place is to be decided."""
        pads = self._for_trains if one.pile.deliveries else self._pads
        if task.pad:
            pads = {task.pad}
        elif whole:  # its deliveries have to agree on a pad
            pads = set(sorted(pads & self._beside[whole.reclaimer])[:1])
        left, right = (math.inf, -math.inf) if task.start is None else one.stretch(task.start)
        return [
            machine.id
            for machine, beside, low, high in self._all
            if one.suits(machine)
            and pads & beside
            and low - TOLERANCE <= left
            and right <= high + TOLERANCE
        ]
