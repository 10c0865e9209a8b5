"""How a work list would run if machines were never in each other's way."""

import math
from collections.abc import Iterable, Sequence

from bucketwheel.toolkit import NONE
from bucketwheel.toolkit.timing.task_list import TaskList


class Forecast:
    """Goes on from the passes that are listed."""

    def __init__(self, passes: TaskList) -> None:
        self.passes, self.yard = passes, passes.yard
        self.free = [passes.free_at(machine)[0] for machine in range(len(self.yard.machines))]
        self.berths = sorted(passes.cursor.berths)
        self.ends: dict[int, float] = {}

    def start(self, number: int) -> float:
        pile, job = self.yard.piles[number], self.passes.jobs[number]
        start = max(pile.release, job.not_before, self.free[job.machine])
        if pile.previous != NONE:
            previous = self.passes.jobs[pile.previous]
            listed_end = previous.end if previous.rank < len(self.passes) else math.inf
            return float(max(start, self.ends.get(pile.previous, listed_end)))
        return float(max(start, self.berths[0]) if self._needs_berth(number) else start)

    def make(self, number: int) -> float:
        """Returns its share of the mean delay."""
        pile, start = self.yard.piles[number], self.start(number)
        if self._needs_berth(number):
            self.berths = [*self.berths[1:], math.inf]
        self.free[self.passes.jobs[number].machine] = self.ends[number] = end = (
            start + pile.duration
        )
        if self.berths and pile.vessel != NONE and pile.next == NONE:
            self.berths = sorted([*self.berths[:-1], end + self.yard.turnaround])
        return float(pile.weight * (end - pile.due))

    def _needs_berth(self, number: int) -> bool:
        """While all are held, nothing shows which is left first, and none is waited for."""
        pile = self.yard.piles[number]
        is_arriving = pile.vessel != NONE and pile.previous == NONE and pile.berth == NONE
        return bool(is_arriving and self.berths and self.berths[0] < math.inf)


def likely_order(passes: TaskList, queues: Sequence[Iterable[int]]) -> list[int]:
    """Always the head of a queue that could start first. It ends early if they block each other."""
    forecast, order = Forecast(passes), []
    rests = [list(queue)[::-1] for queue in queues]
    while heads := [(forecast.start(rest[-1]), index) for index, rest in enumerate(rests) if rest]:
        start, index = min(heads)
        if start == math.inf:
            break
        order.append(rests[index].pop())
        forecast.make(order[-1])
    return order
