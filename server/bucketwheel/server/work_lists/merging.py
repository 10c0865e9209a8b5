"""Times a work list that gives each machine's order, but not who waits for whom.

A beam search merges the machines' queues. Lists that have come equally far in every queue compete.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bucketwheel.server.work_lists.forecast import Forecast, likely_order
from bucketwheel.toolkit.timing.pass_list import Undo
from bucketwheel.toolkit.timing.task_list import TaskList

_STATES, _MOST_WIDTH, _RIVALS = 2000, 80, 3
"""About how many partial lists are extended in all, at most at once, and with the same passes."""

Path = tuple[tuple[int, bool | None], ...]


class _State(NamedTuple):
    late: float
    cost: float
    """With a forecast for the next few passes, so that lists of different passes compare."""
    path: Path
    """The last few stockpiles, each with its direction. Those before them are settled."""
    done: tuple[int, ...]


class Merger:
    def __init__(self, passes: TaskList, queues: Sequence[Sequence[int]]) -> None:
        self.passes, self.queues = passes, queues
        self.listed: list[tuple[tuple[int, bool | None], Undo]] = []
        self.settled = 0
        self.order = likely_order(passes, queues)
        self.window: list[int] = []
        """The unsettled stockpiles that may come soon."""

    def merge(self) -> bool:
        """Leave the best complete list in `passes`. False if the queues block each other."""
        size = sum(map(len, self.queues))
        width = max(2, min(_MOST_WIDTH, _STATES // max(1, size)))
        beam = [_State(0.0, 0.0, (), (0,) * len(self.queues))]
        if len(self.order) < size:
            return False
        ahead = 4 * len(self.queues)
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
        for machine, (queue, done) in enumerate(zip(self.queues, state.done, strict=True)):
            for number in (number for number in queue[done : done + 1] if number in self.window):
                given = self.passes.tasks[number].rightward
                for rightward in (True, False) if given is None else (given,):
                    if undo := self.passes.add(number, rightward):
                        counts = (*state.done[:machine], done + 1, *state.done[machine + 1 :])
                        yield _State(*self._score(), (*state.path, (number, rightward)), counts)
                        self.passes.take_back(undo)

    def _score(self) -> tuple[float, float]:
        """Leaving out the settled passes, which all states share."""
        passes = self.passes
        unsettled = passes.plan.order[self.settled : len(passes)]
        jobs = [passes.jobs[number] for number in unsettled]
        late = sum(job.overdue for job in jobs)
        for number in unsettled:
            if (start := passes.tasks[number].start_time) is not None:
                late += passes.jobs[number].start - start
        forecast, delay = Forecast(passes), sum(job.delay for job in jobs)
        delay += sum(forecast.make(n) for n in self.window if passes.jobs[n].rank >= len(passes))
        pull = 1e-3 if passes.yard.minimises_delay else 1.0
        return round(late, 6), delay + pull * (sum(forecast.free) + max(forecast.free))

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
        if len(path := beam[0].path) <= 6 * len(self.queues) or not self._go_to(path[:1]):
            return beam
        self.listed, self.settled = [], self.settled + 1
        self.window.remove(path[0][0])
        return [state._replace(path=state.path[1:]) for state in beam if state.path[0] == path[0]]


def _merit(state: _State) -> tuple[float, float]:
    return state.late, state.cost
