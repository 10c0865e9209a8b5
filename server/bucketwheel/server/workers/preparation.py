"""Prepares solvers in the background, without ever holding up a template.

A fork of the warm template prepares one more solver, and then takes that template's place.
"""

import math
import threading
import time
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.messages import DIED, Done, Ending, Prepare
from bucketwheel.server.workers.process import Bell, Process, wait
from bucketwheel.server.workers.templates import Templates

_LOADING_SECONDS = 0.8
"""A preparation that takes longer is compiling, and the next one need not wait for it."""
_MOST_UNASKED_AT_ONCE = 2
_MOST_DEATHS = 3
_NICENESS_WHEN_ASKED, _NICENESS_UNASKED = 3, 8


class _Step(NamedTuple):
    process: Process
    base: frozenset[str]
    """What was prepared already in the template that it came from."""
    start: float


class Preparation:
    def __init__(self, templates: Templates, telemetry: Telemetry) -> None:
        self._templates = templates
        self._telemetry = telemetry
        self._lock = threading.Lock()
        self._requested: dict[str, None] = {}
        self._waiting_calls: dict[Bell, list[str]] = {}
        self._steps: dict[str, _Step] = {}
        self._deaths: Counter[str] = Counter()
        self.failures: dict[str, str] = {}
        self.unsaved: dict[str, str] = {}
        """By solver, why it will have to be compiled again at the next start."""
        self._closed = False
        self._bell = Bell()
        self._thread = threading.Thread(target=self._run, name="preparation", daemon=True)
        self._thread.start()

    def is_over(self, solver: str) -> bool:
        """It is prepared, or never will be."""
        return solver in self._templates.prepared or solver in self.failures

    def request(self, solvers: Iterable[str], bell: Bell | None = None) -> None:
        """With a bell, they go first, and it rings at each step until `forget`."""
        with self._lock:
            for solver in solvers:
                self._requested[solver] = None
                if bell:
                    self._waiting_calls.setdefault(bell, []).append(solver)
        self._bell.ring()

    def forget(self, bell: Bell) -> None:
        with self._lock:
            self._waiting_calls.pop(bell, None)

    def close(self) -> None:
        self._closed = True
        self._bell.ring()
        self._thread.join()

    def _run(self) -> None:
        while not self._closed:
            look_again = self._start_next()
            warm = [self._templates.warm] if self._templates.warm else []
            wait([*warm, *(step.process for step in self._steps.values())], look_again, self._bell)
            for template in warm:
                template.receive()
                if not template.alive:
                    self._telemetry.worker_lost("died")
                    self._templates.replace_warm(None, frozenset())
            for solver, step in list(self._steps.items()):
                if (messages := step.process.receive()) or not step.process.alive:
                    self._finish(solver, messages[0] if messages else DIED)
        for step in self._steps.values():
            step.process.kill()
        self._bell.close()

    def _start_next(self) -> float:
        """Returns when to look again, should nothing else happen."""
        with self._lock:
            asked = [solver for solvers in self._waiting_calls.values() for solver in solvers]
            unasked = list(self._requested) if len(self._steps) < _MOST_UNASKED_AT_ONCE else []
        due = [s for s in asked + unasked if s not in self._steps and not self.is_over(s)]
        if not due:
            return math.inf
        now = time.monotonic()
        turn = max((step.start + _LOADING_SECONDS for step in self._steps.values()), default=now)
        if turn > now:
            return turn
        process, base = self._templates.fork(warm=True)
        niceness = _NICENESS_WHEN_ASKED if due[0] in asked else _NICENESS_UNASKED
        process.send(Prepare(due[0], niceness))
        self._steps[due[0]] = _Step(process, base, now)
        return now + _LOADING_SECONDS

    def _finish(self, solver: str, done: Done) -> None:
        step = self._steps.pop(solver)
        if done.ending is Ending.FINISHED and done.reason and solver not in self.unsaved:
            self.unsaved[solver] = done.reason
            self._telemetry.log.warning(
                "compiled code not saved", solver=solver, reason=done.reason
            )
        if done.ending is Ending.FINISHED and step.base >= self._templates.prepared:
            self._templates.replace_warm(step.process, step.base | {solver})
            self._deaths.pop(solver, None)
            seconds = round(time.monotonic() - step.start, 3)
            self._telemetry.log.info("solver prepared", solver=solver, seconds=seconds)
        else:  # if it was only overtaken, it has filled the cache, and its next try is quick
            step.process.kill()
            self._deaths[solver] += done.ending is Ending.DIED
            if done.ending is Ending.FAILED or self._deaths[solver] >= _MOST_DEATHS:
                self.failures[solver] = done.reason
                self._telemetry.log.error("solver not prepared", solver=solver, reason=done.reason)
        with self._lock:
            for bell in self._waiting_calls:
                bell.ring()
