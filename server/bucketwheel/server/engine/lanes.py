"""Bounds how many calls work at once, and how many wait. Seats go first come, first served."""

import sys
import threading
import time

from bucketwheel.server.errors import LimitExceeded
from bucketwheel.server.workers.process import Bell


class Lane:
    """A call is known by its bell, which rings when it gets a seat."""

    def __init__(self, seats: int, queue: int, when_full: str) -> None:
        self.seats = seats
        self.capacity = seats + queue
        self._when_full = when_full
        self._lock = threading.Lock()
        self._calls: list[Bell] = []
        self.moved_at = 0.0
        """When a seat was last taken, on the monotonic clock."""

    @property
    def running(self) -> int:
        return min(self.seats, len(self._calls))

    @property
    def queued(self) -> int:
        return max(0, len(self._calls) - self.seats)

    def join(self, call: Bell) -> None:
        with self._lock:
            if len(self._calls) >= self.capacity:
                raise LimitExceeded(self._when_full)
            self._calls.append(call)
            if len(self._calls) <= self.seats:
                self.moved_at = time.monotonic()

    def is_seated(self, call: Bell) -> bool:
        with self._lock:
            return call in self._calls[: self.seats]

    def leave(self, call: Bell) -> None:
        with self._lock:
            if call in self._calls:
                frees_a_seat = self._calls.index(call) < self.seats
                self._calls.remove(call)
                if frees_a_seat and len(self._calls) >= self.seats:
                    self.moved_at = time.monotonic()
                    self._calls[self.seats - 1].ring()


class _OpenLane(Lane):
    """All who join are seated at once, and share the cores."""

    def is_seated(self, call: Bell) -> bool:
        return True


class Lanes:
    """Quick solvers have a lane of their own, so they never wait behind a search."""

    _QUICK_QUEUE = 64

    def __init__(self, cores: int, queue: int) -> None:
        self.search = Lane(
            cores,
            queue,
            f"the queue is full: {cores} searches are running (--workers) and {queue} are waiting"
            " (--max-queue); try again later",
        )
        self.quick = Lane(
            max(2, cores),
            queue + self._QUICK_QUEUE,
            "the queue is full of quick solves (--max-queue); try again later",
        )


class JobLanes(Lanes):
    """Jobs take no seat from a call. They have waited in their own queue, and never wait here."""

    def __init__(self, cores: int) -> None:
        self.search = _OpenLane(cores, sys.maxsize, "")
        self.quick = _OpenLane(cores, sys.maxsize, "")
