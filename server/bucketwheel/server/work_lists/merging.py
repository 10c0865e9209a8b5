"""Times a work list that gives each machine's order, but not who waits for whom.

A beam search merges the machines' queues. Lists that have come equally far in every queue compete.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bucketwheel.core import Instance, Task
from bucketwheel.server.work_lists.deadlocks import Done, advanced
from bucketwheel.server.work_lists.forecast import Forecast, likely_order
from bucketwheel.server.work_lists.queues import Queues, soonest_first
from bucketwheel.server.work_lists.relaxing import ROUNDING
from bucketwheel.toolkit import NONE, yard_of
from bucketwheel.toolkit.timing.pass_list import Undo
from bucketwheel.toolkit.timing.task_list import TaskList

_STATES, _MOST_WIDTH, _RIVALS = 2000, 80, 3
"""About how many partial lists are extended in all, at most at once, and with the same passes."""
_FIRST_LISTS = 4

Path = tuple[tuple[int, bool | None], ...]


class _State(NamedTuple):
    late: float
    cost: float
    """With a forecast for the next few passes, so that lists of different passes compare."""
    path: Path
    """The last few passes, each with its direction. Those before them are settled."""
    done: Done


def merged(instance: Instance, tasks: Sequence[Task]) -> TaskList | None:
    """The best complete list that is found. None if the machines' orders block each other."""
    passes = TaskList(instance, yard_of(instance), tasks)
    queues = Queues(passes)
    if not queues.deadlocks:
        return (
            passes if _Merger(passes, queues, likely_order(passes, queues.rows)).merge() else None
        )
    if not queues.deadlocks.can_finish(queues.start):
        return None
    # The forecast knows nothing of trains and tides, so here the first lists are timed in earnest.
    found: list[TaskList] = []
    hurried: set[int] = set()
    for _ in range(_FIRST_LISTS):
        first = TaskList(instance, passes.yard, tasks)
        order = soonest_first(first, queues, hurried)
        found += [first] if len(first) == len(tasks) else []
        if (overdue := {number for number in order if first.jobs[number].overdue}) <= hurried:
            break
        hurried |= overdue
    found += [passes] if _Merger(passes, queues, order).merge() else []
    return min(found, key=lambda one: (_late(one, one.plan.order), one.objective()), default=None)


def _late(passes: TaskList, numbers: Sequence[int]) -> float:
    """The minutes by which these passes miss their limits, and the times that their tasks state."""
    late = 0.0
    for number in numbers:
        job, pile = passes.jobs[number], passes.yard.piles[number]
        late += job.overdue
        if (start := passes.tasks[number].start_time) is not None:
            late += job.start - start if job.start - start > ROUNDING else 0.0
        if passes.port and pile.vessel != NONE and pile.next == NONE:
            sails = passes.port.quay.sail_times[pile.vessel]
            slip = sails - passes.port.quay.not_before.get(pile.vessel, sails)
            late += slip if slip > ROUNDING else 0.0
    return round(late, 6)


class _Merger:
    def __init__(self, passes: TaskList, queues: Queues, order: list[int]) -> None:
        self.passes, self.queues, self.order = passes, queues, order
        self.listed: list[tuple[tuple[int, bool | None], Undo]] = []
        self.settled = 0
        self.window: list[int] = []
        """The unsettled passes that may come soon."""

    def merge(self) -> bool:
        """Leave the best complete list in `passes`. False if the queues block each other."""
        size = len(self.passes.tasks)
        width = max(2, min(_MOST_WIDTH, _STATES // max(1, size - len(self.queues.turns))))
        beam = [_State(0.0, 0.0, (), self.queues.start)]
        if len(self.order) < size:
            return False
        ahead = 4 * len(self.queues.rows)
        self.window = self.order[:ahead]
        for level in range(size):
            self.window += self.order[level + ahead : level + ahead + 1]
            rivals: dict[tuple[int, ...], list[_State]] = {}
            for state in sorted(beam, key=lambda state: [step[0] for step in state.path]):
                for child in self._children(state):
                    rivals.setdefault(child.done, []).append(child)
            kept = (sorted(each, key=_merit)[:_RIVALS] for each in rivals.values())
            beam = sorted((state for each in kept for state in each), key=_merit)[:width]
            if not beam:
                return False
            beam = self._settle(beam)
        return self._go_to(min(beam, key=_merit).path)

    def _children(self, state: _State) -> Iterator[_State]:
        if not self._go_to(state.path):
            return
        heads = self.queues.heads(state.done).items()
        soon = [head for head in heads if head[1] in self.window]
        for machine, number in soon or (heads if self.passes.port else ()):
            given = self.passes.tasks[number].rightward
            for rightward in (True, False) if given is None else (given,):
                if undo := self.passes.add(number, rightward):
                    path = (*state.path, (number, rightward))
                    yield _State(*self._score(), path, advanced(state.done, machine))
                    self.passes.take_back(undo)

    def _score(self) -> tuple[float, float]:
        """Leaving out the settled passes, which all states share."""
        passes = self.passes
        unsettled = passes.plan.order[self.settled : len(passes)]
        jobs = [passes.jobs[number] for number in unsettled]
        forecast, delay = Forecast(passes), sum(job.delay for job in jobs)
        delay += sum(forecast.make(n) for n in self.window if passes.jobs[n].rank >= len(passes))
        pull = 1e-3 if passes.yard.minimises_delay else 1.0
        return _late(passes, unsettled), delay + pull * (sum(forecast.free) + max(forecast.free))

    def _go_to(self, path: Path) -> bool:
        shared = 0
        while shared < min(len(path), len(self.listed)) and self.listed[shared][0] == path[shared]:
            shared += 1
        while len(self.listed) > shared:
            self.passes.take_back(self.listed.pop()[1])
        for step in path[shared:]:
            if (undo := self.passes.add(*step)) is None:
                return False
            self.listed.append((step, undo))
        return True

    def _settle(self, beam: list[_State]) -> list[_State]:
        """Commit to the best state's oldest choice, so that the work of a step stays bounded."""
        if len(path := beam[0].path) <= 6 * len(self.queues.rows) or not self._go_to(path[:1]):
            return beam
        self.listed, self.settled = [], self.settled + 1
        self.window = [number for number in self.window if number != path[0][0]]
        return [state._replace(path=state.path[1:]) for state in beam if state.path[0] == path[0]]


def _merit(state: _State) -> tuple[float, float]:
    return state.late, state.cost
