"""Times a list that may well break a rule, on the server's own thread and so by a deadline."""

import time
from collections.abc import Sequence

from bucketwheel.core import Instance, Task
from bucketwheel.toolkit.timing.port import Floors
from bucketwheel.toolkit.timing.task_list import TaskList
from bucketwheel.toolkit.timing.yard import Yard


class _TaskListWithDeadline(TaskList):
    """Adding a single pass can take seconds, if it sends the list back hundreds of times."""

    def __init__(self, instance: Instance, yard: Yard, tasks: Sequence[Task], until: float) -> None:
        super().__init__(instance, yard, tasks)
        self._until = until

    def mind_the_time(self) -> None:
        if time.monotonic() > self._until:
            raise TimeoutError

    def _note_floors(self, number: int, floors: Floors) -> None:
        """This comes before each step of a list that can go back."""
        self.mind_the_time()
        super()._note_floors(number, floors)


def timed(instance: Instance, yard: Yard, tasks: Sequence[Task], until: float) -> TaskList | None:
    """None unless it keeps every rule, and is timed by then.

    It gives up at the first pass that is late, since each pause that cannot be closed costs as
    much as timing the whole list several times.
    """
    passes = _TaskListWithDeadline(instance, yard, tasks, until)
    try:
        for number, task in passes.tasks.items():
            passes.mind_the_time()
            if not passes.add(number, task.rightward) or passes.jobs[number].overdue:
                return None
    except TimeoutError:
        return None
    return passes if len(passes) == len(yard.piles) and not passes.overdue() else None
