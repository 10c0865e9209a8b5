"""The processes of one version of a plugin: its templates, and its workers busy and idle."""

import threading
from dataclasses import dataclass
from pathlib import Path

from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.messages import Declaration, Done, Loaded, Work
from bucketwheel.server.workers.preparation import Preparation
from bucketwheel.server.workers.process import Process, wait
from bucketwheel.server.workers.templates import Templates

DIED_IMPORTING = "its process ended while importing it"
_SEARCH_NICENESS = 3
"""Searches give way to quick solves and to the server itself."""
_IDLE_BYTES_PER_CORE = 220 << 20


@dataclass(eq=False)
class Worker:
    process: Process
    quick: bool
    warm_for: frozenset[str]
    """The solvers whose heavy imports and compiled code it holds."""
    resident_bytes: int = 0

    def suits(self, solver: Declaration, *, warm: bool) -> bool:
        return solver.name in self.warm_for if warm else not self.warm_for


class Family:
    def __init__(
        self, plugins: dict[str, Path | str], settings: Settings, telemetry: Telemetry
    ) -> None:
        self.telemetry = telemetry
        self._plugins = plugins
        self._settings = settings
        self._templates = Templates(plugins, telemetry)
        self.preparation = Preparation(self._templates, telemetry)
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        """The most recently used comes last."""
        self._busy: set[Worker] = set()

    def await_loading(self, until: float) -> Loaded | None:
        """What the plugins declare, or None if they are still being imported at `until`."""
        template = self._templates.bare
        wait([template], until)
        if messages := template.receive():
            loaded: Loaded = messages[0]
            return loaded
        if template.alive:
            return None
        return Loaded([], dict.fromkeys(self._plugins, DIED_IMPORTING))

    def hire(self, solver: Declaration, *, solving: bool) -> Worker:
        """A worker for one job. Give it back with `take_back`."""
        quick, warm = solver.quick or not solving, solver.needs_preparing and solving
        safe = self._templates.restore_files()
        with self._lock:
            in_lane = [worker for worker in reversed(self._idle) if safe and worker.quick == quick]
            for worker in in_lane:
                if worker.suits(solver, warm=warm):
                    self._idle.remove(worker)
                    self._busy.add(worker)
                    return worker
            for worker in in_lane:
                if warm and worker.warm_for and solver.name in self._templates.prepared:
                    self._retire(worker)  # it came from an older template than the next will
        process, prepared = self._templates.fork(warm=warm)
        process.send(Work(0 if quick else _SEARCH_NICENESS, self._settings.max_worker_mb << 20))
        worker = Worker(process, quick, prepared | {solver.name} if warm else prepared)
        with self._lock:
            self._busy.add(worker)
        return worker

    def make_room(self) -> None:
        """Retire the idle workers that hold compiled code: they are large, and cheap to fork."""
        with self._lock:
            for worker in [worker for worker in self._idle if worker.warm_for]:
                self._retire(worker)

    def take_back(self, worker: Worker, done: Done | None) -> None:
        """Keep a worker that ended its job well; kill any other."""
        with self._lock:
            if worker not in self._busy:
                return  # the family has been closed
            self._busy.remove(worker)
            if done is None or not done.reusable:
                worker.process.kill()
                return
            worker.resident_bytes = done.resident_bytes
            self._idle.append(worker)
            allowance = _IDLE_BYTES_PER_CORE * max(2, self._settings.workers)
            while sum(idle.resident_bytes for idle in self._idle) > allowance:
                self._retire(self._idle[0])

    def repair(self) -> None:
        """Restore the files that were removed from outside, and forget the idle workers killed."""
        self._templates.restore_files()
        with self._lock:
            for worker in list(self._idle):
                worker.process.receive()
                if not worker.process.alive:
                    self._retire(worker)
                    self.telemetry.worker_lost("died")

    def close(self) -> None:
        self.preparation.close()
        with self._lock:
            for worker in [*self._idle, *self._busy]:
                worker.process.kill()
            self._idle.clear()
            self._busy.clear()
        self._templates.close()

    def _retire(self, worker: Worker) -> None:
        self._idle.remove(worker)
        worker.process.kill()
