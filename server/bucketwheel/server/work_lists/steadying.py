"""Takes a new plan back towards the earlier one, wherever that costs nothing."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bucketwheel.core import Instance, Schedule, Task, passes_of
from bucketwheel.server.work_lists.baseline import fitted
from bucketwheel.toolkit import Timetable, tasks_of

_PLACE, _WAY = ("pad", "start", "stack_start"), ("reclaimer", "rightward")
_ASPECTS = (
    _PLACE + _WAY,
    (*_PLACE[:2], *_WAY),
    _WAY,
    ("reclaimer",),
    ("rightward",),
    ("stack_start",),
)
_NEIGHBOURS = 8
_ROUNDING = 1e-9


class Steadier:
    def __init__(
        self, instance: Instance, baseline: Sequence[Task], best: Schedule, objective: float
    ) -> None:
        self.instance, self.timetable = instance, Timetable(instance)
        known = {task.stockpile for task in baseline}
        self.old = {t.stockpile: t for t in fitted(instance, baseline) if t.stockpile in known}
        self.old_rank = {name: rank for rank, name in enumerate(self.old)}
        # Passes keep their times unless they are moved, which makes the plan come out as it is.
        passes = passes_of(best)
        starts = {made.stockpile: made.start_time for made in passes}
        tasks = tasks_of(instance, passes, best.stackings)
        self.tasks = [replace(task, start_time=starts[task.stockpile]) for task in tasks]
        self.limit = objective + _ROUNDING * max(1.0, objective)

    def steadied(self, deadline: float) -> Schedule | None:
        """Every trial undoes some changes and makes no new one, so this comes to an end."""
        draft = None
        for trials in (self._choices, self._orders, self._choices, self._times):
            for trial in trials():
                if time.monotonic() > deadline:
                    break
                if trial != self.tasks and self.timetable.time(trial) <= self.limit:
                    self.tasks, draft = trial, self.timetable.draft()
        return draft and draft.schedule(self.instance)

    def _choices(self) -> Iterator[list[Task]]:
        for names in _ever_smaller(list(self.old)):
            yield self._in_old_order(self._reverted(names, _ASPECTS[0]), set(names))
            yield self._reverted(names, _ASPECTS[0])
            yield self._reverted(names, _ASPECTS[1])
        for name in self.old:
            yield self._reverted(self._entangled(name), _ASPECTS[0])
            for aspects in _ASPECTS:
                yield self._reverted([name], aspects)

    def _orders(self) -> Iterator[list[Task]]:
        for first in range(len(self.tasks)):
            for width in (_NEIGHBOURS, _NEIGHBOURS // 2, 2):
                names = {task.stockpile for task in self.tasks[first : first + width]}
                yield self._in_old_order(self.tasks, names)

    def _times(self) -> Iterator[list[Task]]:
        for names in _ever_smaller(list(self.old), least=1):
            yield self._reverted(names, ("start_time",))

    def _reverted(self, names: Iterable[str], aspects: Sequence[str]) -> list[Task]:
        olds = {name: self.old[name] for name in names}

        def revert(task: Task) -> Task:
            values = ((aspect, getattr(olds[task.stockpile], aspect)) for aspect in aspects)
            return replace(task, **{aspect: value for aspect, value in values if value is not None})

        return [revert(task) if task.stockpile in olds else task for task in self.tasks]

    def _in_old_order(self, tasks: list[Task], names: set[str]) -> list[Task]:
        names = names & self.old.keys()
        moved = [task for task in tasks if task.stockpile in names]
        in_order = sorted(moved, key=lambda task: self.old_rank[task.stockpile])
        row = iter(moved if in_order == moved else (replace(t, start_time=None) for t in in_order))
        return [next(row) if task.stockpile in names else task for task in tasks]

    def _entangled(self, name: str) -> list[str]:
        """With it, those that have since taken its old ground at about its time, and so on."""
        piles, group = self.instance.stockpile_by_id, [name]
        for member in group:
            old, rank = self.old[member], self.old_rank[member]
            group += [
                task.stockpile
                for task in self.tasks
                if task.stockpile not in group
                and abs(self.old_rank.get(task.stockpile, -1e9) - rank) <= 3 * _NEIGHBOURS
                and task.pad == old.pad
                and -piles[task.stockpile].length
                < (task.start or 0.0) - (old.start or 0.0)
                < piles[member].length
                and task.start != self.old[task.stockpile].start
            ]
            if len(group) > 3 * _NEIGHBOURS:
                break
        return group


def _ever_smaller(names: list[str], least: int = 2) -> Iterator[list[str]]:
    """All of them, then the halves, the quarters and so on."""
    size = len(names)
    while size >= least:
        yield from (names[first : first + size] for first in range(0, len(names), size))
        size = (size + 1) // 2 if size > 1 else 0
