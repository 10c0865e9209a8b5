"""One job in one worker, as the server follows it."""

import os
import signal
import threading
import time
from collections.abc import Collection
from contextlib import suppress

from bucketwheel.core import Bound, Infeasible
from bucketwheel.server.workers.family import Family
from bucketwheel.server.workers.messages import (
    DIED,
    CallOff,
    Declaration,
    Done,
    Examine,
    Found,
    Screen,
    Solve,
    Started,
)
from bucketwheel.server.workers.process import Process, wait

_WIND_DOWN_SECONDS = 0.5
_MOST_FALSE_STARTS = 8
_LARGE_BYTES = 250_000
"""Some thousands of stockpiles, whose solve needs the memory that idle workers would hold."""


class Job:
    def __init__(self, family: Family, solver: Declaration, task: Solve | Screen | Examine) -> None:
        self._family = family
        self._solver = solver
        self._task = task
        self._false_starts = 0
        self.started: Started | None = None
        self.done: Done | None = None
        self.is_paused = False
        self.listening = isinstance(task, Solve) and not solver.quick
        """The worker takes news, until it is called off."""
        self._large = isinstance(task, Solve) and len(task.pickled_instance) > _LARGE_BYTES
        self._hand_over()
        if self._large:
            family.make_room()

    @property
    def process(self) -> Process:
        return self._worker.process

    def read(self) -> list[Found | Bound | Infeasible]:
        """The findings that have come. Never blocks."""
        findings = []
        for message in self.process.receive():
            if isinstance(message, Started):
                self.started = message
            elif isinstance(message, Done):
                self.done = message
            else:
                findings.append(message)
        if not self.process.alive and not self.done:
            self._mourn()
        return findings

    def pause(self, paused: bool) -> None:
        """Stop the worker where it is, or let it go on. One that has not begun is left to begin."""
        if self.started and self.process.alive and paused != self.is_paused:
            self.is_paused = paused
            with suppress(ProcessLookupError):
                os.killpg(self.started.pid, signal.SIGSTOP if paused else signal.SIGCONT)

    def call_off(self) -> None:
        self.pause(False)
        self._false_starts = _MOST_FALSE_STARTS  # it is no longer worth another worker
        if self.listening:
            self.listening = False
            self.process.send(CallOff())

    def release(self) -> None:
        """Give the worker back. One that is still busy gets a moment to stop, off this thread."""
        self.call_off()
        if not self.done:
            self.read()
        if self.done:
            self._give_back()
        else:
            threading.Thread(target=self._wind_down, name="wind-down", daemon=True).start()

    def dismiss(self) -> None:
        """Kill the worker now, whatever state it is in."""
        self._family.take_back(self._worker, None)

    def _give_back(self) -> None:
        self._family.take_back(self._worker, None if self._large else self.done)

    def _hand_over(self) -> None:
        self._worker = self._family.hire(self._solver, solving=isinstance(self._task, Solve))
        self.process.send(self._task)

    def _mourn(self) -> None:
        if self.started or self._false_starts >= _MOST_FALSE_STARTS:
            self.done = DIED
            if self.started:
                self._family.telemetry.worker_lost("died", self._solver.name)
        else:  # the worker or its template was dead already, which this caller need not notice
            self._false_starts += 1
            self._family.repair()
            self.dismiss()
            if self._worker.resident_bytes:  # it had worked before
                self._family.telemetry.worker_lost("died")
            self._hand_over()

    def _wind_down(self) -> None:
        finish([self], time.monotonic() + _WIND_DOWN_SECONDS)
        if not self.done:
            self._family.telemetry.worker_lost("overran", self._solver.name)
        self._give_back()


def finish(jobs: Collection[Job], until: float) -> None:
    """Wait until the jobs are done or the time is up, and ignore what they find."""
    while (busy := [job for job in jobs if not job.done]) and time.monotonic() < until:
        wait([job.process for job in busy], until)
        for job in busy:
            job.read()
