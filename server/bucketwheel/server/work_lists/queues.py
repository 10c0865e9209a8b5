"""A work list as a queue of passes for each machine, and which of them may go on next."""

import math
from collections.abc import Collection, Sequence

from bucketwheel.server.work_lists.deadlocks import Deadlocks, Done, advanced
from bucketwheel.server.work_lists.holdings import Holdings
from bucketwheel.server.work_lists.relaxing import ROUNDING
from bucketwheel.toolkit import NONE
from bucketwheel.toolkit.timing.task_list import TaskList


class Queues:
    def __init__(self, passes: TaskList) -> None:
        tasks = passes.tasks
        self.rows: list[list[int]] = [[] for _ in passes.instance.reclaimers]
        for number in tasks:
            self.rows[passes.jobs[number].machine].append(number)
        for row in self.rows:
            if all(tasks[number].start_time is not None for number in row):
                row.sort(key=lambda number: passes.jobs[number].not_before)
        self.start: Done = (0,) * len(self.rows)
        self.deadlocks = Deadlocks(Holdings(passes), self.rows) if passes.port else None
        self.turns = {
            number: turning_time(passes, number, task.start_time)
            for number, task in tasks.items()
            if task.start_time is not None and task.rightward is not None
        }
        """Of the passes whose time and direction are stated, which settles their order."""
        self._next_turns = [self._from_each_on(row) for row in self.rows]

    def heads(self, done: Done) -> dict[int, int]:
        """The machines that may go on, each with its next pass."""
        machines = self.deadlocks.safe_heads(done) if self.deadlocks else range(len(done))
        heads = {m: self.rows[m][done[m]] for m in machines if done[m] < len(self.rows[m])}
        due = min(turns[count] for turns, count in zip(self._next_turns, done, strict=True))
        return {m: n for m, n in heads.items() if self.turns.get(n, due) <= due} or heads

    def _from_each_on(self, row: Sequence[int]) -> list[float]:
        turns = [math.inf]
        for number in reversed(row):
            turns.append(self.turns.get(number, turns[-1]))
        return turns[::-1]


def turning_time(passes: TaskList, number: int, start: float) -> float:
    """See `core.geometry`. An end is taken a little early, to stay ahead of a rounded start."""
    instance, machine = passes.instance, passes.jobs[number].machine
    advances = passes.tasks[number].rightward == (passes.yard.machines[machine].sign > 0)
    minutes = instance.operations[number].duration_on(instance.reclaimers[machine])
    return start + max(0.0, minutes - 4 * ROUNDING) * (advances and not instance.ignore_travel)


def soonest_first(passes: TaskList, queues: Queues, hurried: Collection[int] = ()) -> list[int]:
    """List the head that can start first, for as long as any can. The order has the rest too.

    A `hurried` pass must follow its vessel's previous one closely. So its machine catches up
    before that one is listed, and then it goes ahead of the others.
    """

    def start(number: int) -> float:
        if len(passes) < len(order) or not (undo := passes.add(number, tasks[number].rightward)):
            return math.inf
        minute = passes.jobs[number].start
        passes.take_back(undo)
        return minute

    tasks, done, order = passes.tasks, queues.start, list[int]()
    while heads := queues.heads(done):
        able = [m for m in heads if heads[m] in hurried] or list(heads)
        machine = min(able, key=lambda m: start(heads[m])) if len(able) > 1 else able[0]
        following = passes.yard.piles[heads[machine]].next
        if following != NONE and following in hurried and passes.jobs[following].machine in heads:
            machine = passes.jobs[following].machine
        if len(passes) == len(order):
            passes.add(heads[machine], tasks[heads[machine]].rightward)
        order.append(heads[machine])
        done = advanced(done, machine)
    return order
