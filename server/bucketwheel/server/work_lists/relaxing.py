"""Simpler instances, on which a work list that breaks a rule can still be timed."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from bucketwheel.core import Delivery, Instance, Objective, Operation, Parcel, Stockpile, Task

ROUNDING = 1e-3
"""The minutes by which a spreadsheet may have moved a time."""

_Part = TypeVar("_Part", Stockpile, Delivery, Parcel)


def only(instance: Instance, tasks: Sequence[Task]) -> Instance:
    """Without the other passes, and without what would overrule the planner's choices.

    The deliveries of a stockpile that is never reclaimed are left out with it.
    """
    operations = instance.operations
    listed = {operations.of(task): task for task in tasks}

    def freed(part: _Part, one: Operation) -> _Part:
        if _keeps_fixed_pass(one, listed[one]):
            return replace(part, reclaimer=one.reclaimer)
        return replace(part, reclaimer=None, fixed_pass=None)

    piles = []
    for pile in instance.stockpiles:
        if pile.dedicated or operations.whole(pile) in listed:
            trains = zip(pile.deliveries, operations.deliveries(pile), strict=True)
            kept = tuple(freed(train, one) for train, one in trains if one in listed)
            own = (
                replace(pile, reclaimer=None)
                if pile.dedicated
                else freed(pile, operations.whole(pile))
            )
            piles.append(replace(own, deliveries=kept))
    vessels = []
    for vessel in instance.vessels:
        if cargo := [one for one in operations.cargo(vessel) if one in listed]:
            parcels = (freed(one.parcel, one) for one in cargo if one.parcel)
            names = tuple(one.pile.id for one in cargo)
            vessels.append(replace(vessel, stockpiles=names, parcels=tuple(parcels)))
    objective = instance.objective if any(v.weight for v in vessels) else Objective.MAKESPAN
    return replace(instance, stockpiles=tuple(piles), vessels=tuple(vessels), objective=objective)


def _keeps_fixed_pass(one: Operation, task: Task) -> bool:
    fixed = one.fixed_pass
    return (
        fixed is not None
        and task.reclaimer == one.reclaimer
        and task.rightward in (None, fixed.rightward)
        and (task.start_time is None or abs(task.start_time - fixed.start_time) <= ROUNDING)
    )


def ever_simpler(instance: Instance, tasks: Sequence[Task]) -> Iterator[Instance]:
    """Drop rules until the order can be timed at all. The checker then names them.

    Each is first dropped alone, so that a list is not blamed for rules that it could have kept.
    """
    steps: list[Callable[[Instance], Instance]] = [
        _with_endless_stock,
        partial(_with_trains_as_listed, tasks),
        _without_berths,
        _without_loading_order,
        _without_stacking,
    ]
    tried, simplest = [instance], instance
    yield instance
    alone = [step(instance) for step in steps]
    for simpler in [*alone, *(simplest := step(simplest) for step in steps)]:
        if simpler not in tried:
            tried.append(simpler)
            yield simpler


def _with_endless_stock(instance: Instance) -> Instance:
    drawn = sum(parcel.tonnes or 0.0 for vessel in instance.vessels for parcel in vessel.parcels)
    piles = (
        replace(pile, stock=pile.stock + drawn, capacity=math.inf) if pile.dedicated else pile
        for pile in instance.stockpiles
    )
    return replace(instance, stockpiles=tuple(piles))


def _with_trains_as_listed(tasks: Sequence[Task], instance: Instance) -> Instance:
    """Each machine's in its order, and without those that it would stack after reclaiming them."""
    rows = {task.delivery: (row, task.reclaimer) for row, task in enumerate(tasks) if task.delivery}
    takers = {t.stockpile: (row, t.reclaimer) for row, t in enumerate(tasks) if not t.delivery}
    piles = []
    for pile in instance.stockpiles:
        last, taker = (0, None) if pile.dedicated else takers[pile.id]
        trains = [
            each for each in pile.deliveries if rows[each.id][1] != taker or rows[each.id][0] < last
        ]
        turns: dict[str, list[Delivery]] = {}
        for train in sorted(trains, key=lambda each: rows[each.id], reverse=True):
            turns.setdefault(rows[train.id][1], []).append(train)
        piles.append(
            replace(pile, deliveries=tuple(turns[rows[each.id][1]].pop() for each in trains))
        )
    return replace(instance, stockpiles=tuple(piles))


def _without_berths(instance: Instance) -> Instance:
    return replace(instance, berths=None, quay=(), shiploaders=None)


def _without_loading_order(instance: Instance) -> Instance:
    """Each pass is a vessel of its own."""
    vessels = (
        replace(
            vessel,
            id=str(one.number),
            stockpiles=(one.pile.id,),
            parcels=(one.parcel,) if one.parcel else (),
            berthed=False,
            holds_shiploader=False,
        )
        for vessel in instance.vessels
        for one in instance.operations.cargo(vessel)
    )
    return replace(instance, vessels=tuple(vessels), fixed_order=False)


def _without_stacking(instance: Instance) -> Instance:
    there = (replace(pile, stack_time=None, stack_start=None) for pile in instance.stockpiles)
    return replace(instance, stockpiles=tuple(there), closures=(), stacker_streams=())
