"""The stockpiles whose decided place or stacking a schedule has changed, and what that costs."""

from collections.abc import Iterable, Sequence

from bucketwheel.core import Instance, Objective, Placement, Stacking, Task

_SAME = 1e-3
"""Metres or minutes by which a spreadsheet may have rounded an earlier plan."""


class Changes:
    def __init__(self, instance: Instance, baseline: Sequence[Task], cost: float = 0.0) -> None:
        """`cost` is as `Run.change_cost`."""
        operations = instance.operations
        self.tasks = [task for task in baseline if operations.of(task).is_whole]
        self._places: dict[str, tuple[str, float]] = {}
        self._stack_starts: dict[str, float] = {}
        for task in self.tasks:
            pile = instance.stockpile_by_id[task.stockpile]
            if pile.start is None and task.pad and task.start is not None:
                self._places[pile.id] = task.pad, task.start
            if pile.stack_time and pile.stack_start is None and task.stack_start is not None:
                self._stack_starts[pile.id] = task.stack_start
        vessels = len(instance.vessels) if instance.objective is Objective.VESSEL_DELAY else 1
        self.price = cost / vessels if self._places or self._stack_starts else 0.0
        """Of one change, in the objective's minutes."""

    def of(self, placements: Iterable[Placement], stackings: Iterable[Stacking]) -> list[str]:
        changed = [
            name
            for name, pad, start in placements
            if (old := self._places.get(name)) and (pad != old[0] or abs(start - old[1]) > _SAME)
        ]
        changed += [
            name
            for name, start in stackings
            if abs(start - self._stack_starts.get(name, start)) > _SAME
        ]
        return list(dict.fromkeys(changed))

    def cost(self, placements: Iterable[Placement], stackings: Iterable[Stacking]) -> float:
        return self.price and self.price * len(self.of(placements, stackings))
