"""Keeps the merging of the machines' queues from a state in which all wait for each other."""

from collections.abc import Iterator, Sequence

from bucketwheel.server.work_lists.holdings import Holdings

Done = tuple[int, ...]
"""How many passes of each queue are listed."""

_DEAD_ENDS = 20_000
"""After so many, the search for a way through gives up."""


class Deadlocks:
    def __init__(self, holdings: Holdings, queues: Sequence[Sequence[int]]) -> None:
        self._holdings, self._queues = holdings, queues
        self._done = [0] * len(queues)
        self._can_finish = {tuple(map(len, queues)): True}
        self._dead_ends = 0

    def safe_heads(self, done: Done) -> list[int]:
        """The queues whose next pass can be listed, with a way on to the end of them all."""
        return [
            queue
            for queue in self._heads(done)
            if not self._holdings.may_block(self._queues[queue][done[queue]])
            or self.can_finish(advanced(done, queue))
        ]

    def can_finish(self, done: Done) -> bool:
        """A depth-first search, which branches only at the passes that may block others."""
        known, first = self._can_finish, self._run_on(done)
        path = [] if first in known else [(first, self._branches(first))]
        while path and self._dead_ends < _DEAD_ENDS:
            following = next(path[-1][1], None)
            if following is None:
                known[path.pop()[0]], self._dead_ends = False, self._dead_ends + 1
            elif following not in known:
                path.append((following, self._branches(following)))
            elif known[following]:
                known.update((state, True) for state, _ in path)
                break
        return known.get(first, False)

    def _branches(self, done: Done) -> Iterator[Done]:
        """The queue that lags most goes first, as the machines work through the same time."""
        heads = sorted(self._heads(done), key=lambda queue: done[queue] / len(self._queues[queue]))
        return (self._run_on(advanced(done, queue)) for queue in heads)

    def _run_on(self, done: Done) -> Done:
        """With every pass that can be listed and blocks nothing."""
        while True:
            heads = ((queue, self._queues[queue][done[queue]]) for queue in self._heads(done))
            harmless = [queue for queue, number in heads if not self._holdings.may_block(number)]
            if not harmless:
                return done
            done = tuple(count + (queue in harmless) for queue, count in enumerate(done))

    def _heads(self, done: Done) -> list[int]:
        for queue, old, new in zip(self._queues, self._done, done, strict=True):
            for number in queue[min(old, new) : max(old, new)]:
                self._holdings.enter(number, 1 if new > old else -1)
        self._done = list(done)
        return [
            index
            for index, (queue, count) in enumerate(zip(self._queues, done, strict=True))
            if count < len(queue) and self._holdings.admits(queue[count])
        ]


def advanced(done: Done, queue: int) -> Done:
    return (*done[:queue], done[queue] + 1, *done[queue + 1 :])
