"""Takes a new plan back towards the earlier one, wherever that costs less than the change."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Placement, Sailing, Schedule, Task
from bucketwheel.core.features import has_port_rules
from bucketwheel.server.changes import Changes
from bucketwheel.server.work_lists.baseline import fitted
from bucketwheel.server.work_lists.rounding import timed_tasks
from bucketwheel.server.work_lists.sailings import stated_sailings
from bucketwheel.server.work_lists.trials import timed
from bucketwheel.toolkit import Draft, yard_of
from bucketwheel.toolkit.timing.tasks import draft_of

_PLACE, _WAY = ("pad", "start", "stack_start"), ("reclaimer", "rightward")
_ASPECTS = (
    (*_PLACE, *_WAY, "berth"),
    (*_PLACE[:2], *_WAY),
    _WAY,
    ("reclaimer",),
    ("rightward",),
    ("stack_start",),
    ("berth",),
)
_NEIGHBOURS = 8
_ROUNDING = 1e-9


class Steadier:
    """Passes go by their numbers."""

    def __init__(
        self,
        instance: Instance,
        baseline: Sequence[Task],
        best: Schedule,
        objective: float,
        changes: Changes | None = None,
    ) -> None:
        self.instance, self.yard = instance, yard_of(instance)
        operations, known = instance.operations, set(map(self._number, baseline))
        self.old = {n: t for t in fitted(instance, baseline) if (n := self._number(t)) in known}
        self.old_rank = {number: rank for rank, number in enumerate(self.old)}
        self.shipmates: dict[int, list[int]] = {}
        """The passes of each one's vessel, which all say its berth."""
        stated = stated_sailings(instance, self.old.values())
        for vessel in instance.vessels if instance.has_sailings else ():
            cargo = [one.number for one in operations.cargo(vessel)]
            self.shipmates.update(dict.fromkeys(cargo, cargo))
            _, berth, sails = stated.get(vessel.id, Sailing(vessel.id))
            for number in self.old.keys() & cargo:
                own = sails if number == cargo[-1] else None
                self.old[number] = replace(self.old[number], berth=berth or None, sail_time=own)
        # Passes keep their times unless they are moved, which makes the plan come out as it is.
        self.tasks = timed_tasks(instance, Draft.of(best, objective))
        self.changes = changes or Changes(instance, baseline)
        self.changed = self.changes.of(best.placements, best.stackings)
        self.objective, self.rounding = objective, _ROUNDING * max(1.0, objective)
        self.draft: Draft | None = None

    def steadied(self, deadline: float) -> Schedule | None:
        """Every trial undoes some changes and makes no new one, so this comes to an end."""
        for trials in (
            self._undoings,
            self._choices,
            self._orders,
            self._choices,
            self._times,
            self._undoings,
        ):
            for trial in trials():
                if time.monotonic() > deadline:
                    break
                if trial != self.tasks:
                    self._try(trial, deadline)
        return self.draft and self.draft.schedule(self.instance)

    def _try(self, trial: list[Task], deadline: float) -> None:
        """Timing may put a stacking off, so the changes are counted in what comes out."""
        if (passes := timed(self.instance, self.yard, trial, deadline)) is None:
            return
        objective, price = passes.objective(), self.changes.price
        limit = self.objective + price * len(self.changed) + self.rounding
        if objective > limit:
            return
        draft, changed = draft_of(passes), self.changed
        if price:
            wholes = (each for each in draft.passes if not each.delivery)
            places = (
                Placement(p.stockpile, p.pad, min(p.start_position, p.end_position)) for p in wholes
            )
            changed = self.changes.of(places, draft.stackings)
        if objective + price * len(changed) <= limit:
            is_cheaper = len(changed) != len(self.changed)
            self.objective = objective if is_cheaper else min(objective, self.objective)
            self.tasks, self.draft, self.changed = trial, draft, changed

    def _undoings(self) -> Iterator[list[Task]]:
        """Of each change that has a price, until none is left that does not pay for itself."""
        before = None
        while self.changes.price and before != self.changed:
            before = self.changed
            for name in before:
                number = self.instance.operations.whole(self.instance.stockpile_by_id[name]).number
                for numbers in ([number], self._entangled(number)):
                    for aspects in (_PLACE, _ASPECTS[0]):
                        if name in self.changed:
                            yield (kept := self._reverted(numbers, aspects))
                            yield [replace(t, start_time=None, sail_time=None) for t in kept]

    def _number(self, task: Task) -> int:
        return self.instance.operations.of(task).number

    def _choices(self) -> Iterator[list[Task]]:
        if len(self.old) == len(self.tasks) and has_port_rules(self.instance):
            yield list(self.old.values())  # only their times keep trains and sailings in order
        for numbers in _ever_smaller(list(self.old)):
            yield self._in_old_order(self._reverted(numbers, _ASPECTS[0]), set(numbers))
            yield self._reverted(numbers, _ASPECTS[0])
            yield self._reverted(numbers, _ASPECTS[1])
        for number in self.old:
            yield self._reverted(self._entangled(number), _ASPECTS[0])
            for aspects in _ASPECTS:
                yield self._reverted([number], aspects)

    def _orders(self) -> Iterator[list[Task]]:
        for first in range(len(self.tasks)):
            for width in (_NEIGHBOURS, _NEIGHBOURS // 2, 2):
                numbers = set(map(self._number, self.tasks[first : first + width]))
                yield self._in_old_order(self.tasks, numbers)

    def _times(self) -> Iterator[list[Task]]:
        for numbers in _ever_smaller(list(self.old), least=1):
            yield self._reverted(numbers, ("start_time", "sail_time"))

    def _reverted(self, numbers: Iterable[int], aspects: Sequence[str]) -> list[Task]:
        """A stockpile's deliveries go back with its place, and a vessel has one berth."""
        operations, chosen = self.instance.operations, set(numbers)
        for one in [operations[number] for number in chosen] if "pad" in aspects else ():
            if one.is_whole:
                chosen |= self.old.keys() & {
                    each.number for each in operations.deliveries(one.pile)
                }
        berths = {
            mate: self.old[number].berth
            for number in (chosen if "berth" in aspects else ())
            for mate in self.shipmates.get(number, ())
        }

        def revert(number: int, task: Task) -> Task:
            values = {name: getattr(self.old[number], name) for name in aspects if number in chosen}
            values["berth"] = berths.get(number)
            changes = {name: value for name, value in values.items() if value is not None}
            return replace(task, **changes) if changes else task

        return [
            revert(number, task) if number in chosen or number in berths else task
            for task in self.tasks
            for number in [self._number(task)]
        ]

    def _in_old_order(self, tasks: list[Task], numbers: set[int]) -> list[Task]:
        numbers = numbers & self.old.keys()
        moved = [task for task in tasks if self._number(task) in numbers]
        in_order = sorted(moved, key=lambda task: self.old_rank[self._number(task)])
        untimed = (replace(task, start_time=None, sail_time=None) for task in in_order)
        row = iter(moved if in_order == moved else untimed)
        return [next(row) if self._number(task) in numbers else task for task in tasks]

    def _entangled(self, number: int) -> list[int]:
        """With it, those that have since taken its old ground at about its time, and so on."""
        operations, group = self.instance.operations, [number]
        nearby = 3 * _NEIGHBOURS * len(self.tasks) / len(self.instance.stockpiles)
        moved = {
            other: task
            for task in (self.tasks if operations[number].is_whole else ())
            if (other := self._number(task)) in self.old
            and operations[other].is_whole
            and task.start != self.old[other].start
        }
        for member in group:
            old, rank = self.old[member], self.old_rank[member]
            group += [
                other
                for other, task in moved.items()
                if other not in group
                and abs(self.old_rank[other] - rank) <= nearby
                and task.pad == old.pad
                and -operations[other].pile.length
                < (task.start or 0.0) - (old.start or 0.0)
                < operations[member].pile.length
            ]
            if len(group) > 3 * _NEIGHBOURS:
                break
        return group


def _ever_smaller(numbers: list[int], least: int = 2) -> Iterator[list[int]]:
    """All of them, then the halves, the quarters and so on."""
    size = len(numbers)
    while size >= least:
        yield from (numbers[first : first + size] for first in range(0, len(numbers), size))
        size = (size + 1) // 2 if size > 1 else 0
