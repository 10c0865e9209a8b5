"""One version of a plugin, and the trial that it passes before it serves."""

import math
import threading
import time
from collections.abc import Callable

from bucketwheel.server.registry.sources import Source
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.family import DIED_IMPORTING, Family
from bucketwheel.server.workers.job import Job, finish
from bucketwheel.server.workers.messages import DIED, Declaration, Ending, Examine

_GLANCE_SECONDS = 0.1
"""How often a trial looks up to see whether it is still wanted."""


class Release:
    """It runs from a private copy of its files, so it outlasts whatever happens to the folder."""

    def __init__(self, source: Source, settings: Settings, telemetry: Telemetry) -> None:
        """Raises OSError if the files cannot be copied or no process can be started."""
        self.source = source
        self.solvers: list[Declaration] = []
        self.faults: dict[str, str] = {}
        """By plugin, why it failed to load."""
        self.lost_a_process = False
        self._seconds = math.inf if source.built_in else settings.admission_seconds
        self._lock = threading.Lock()
        self._holders = 1
        self.family = Family(source.plugins, settings, telemetry)

    def stand_trial(self, wanted: Callable[[], bool]) -> str | None:
        """Why it must not serve, if so. The built-ins passed the suite when they were built."""
        self.load(wanted)
        if self.source.built_in:
            return None
        if self.faults:
            return f"it failed to load: {self.faults[self.source.name]}"
        for solver in self.solvers:
            if faults := self.examine(solver, quick=True, wanted=wanted):
                return f"{solver.name} failed its admission test: {faults[0]}"
        return None

    def load(self, wanted: Callable[[], bool] = lambda: True) -> None:
        until = time.monotonic() + self._seconds
        while wanted() and time.monotonic() < until:
            if loaded := self.family.await_loading(time.monotonic() + _GLANCE_SECONDS):
                self.solvers, self.faults = loaded
                self.lost_a_process = DIED_IMPORTING in self.faults.values()
                return
        reason = f"it hangs: importing it took over {self._seconds:g} s"
        self.faults = dict.fromkeys(self.source.plugins, reason)

    def examine(
        self, solver: Declaration, *, quick: bool, wanted: Callable[[], bool] = lambda: True
    ) -> list[str]:
        """The solver's faults by the conformance suite, which runs in a worker."""
        job = Job(self.family, solver, Examine(solver.name, quick))
        until = time.monotonic() + self._seconds
        while not job.done and wanted() and time.monotonic() < until:
            finish([job], time.monotonic() + _GLANCE_SECONDS)
        done = job.done
        job.dismiss()
        self.lost_a_process |= done is DIED
        if done is None:
            return [f"it hangs: the conformance suite took over {self._seconds:g} s"]
        return [] if done.ending is Ending.FINISHED else done.reason.splitlines()

    def hold(self) -> None:
        with self._lock:
            self._holders += 1

    def let_go(self) -> None:
        """The last holder ends its processes: the registry, or a call that began with it."""
        with self._lock:
            self._holders -= 1
            if self._holders:
                return
        threading.Thread(target=self.family.close, name="retirement", daemon=False).start()
