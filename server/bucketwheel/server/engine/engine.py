"""Runs calls side by side, and stops them all when the server stops."""

import math
import threading
from collections.abc import Callable

from bucketwheel.core import Instance
from bucketwheel.server.engine.answer import Answer, Request, StopReason
from bucketwheel.server.engine.call import Call
from bucketwheel.server.engine.interrupt import Interrupt, ShuttingDown
from bucketwheel.server.engine.lanes import JobLanes, Lanes
from bucketwheel.server.engine.selection import select, takers
from bucketwheel.server.registry import Entry, Registry, Rejection
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.process import Bell


class Engine:
    def __init__(self, registry: Registry, settings: Settings, telemetry: Telemetry) -> None:
        self._registry = registry
        self._max_moves = settings.limits.moves
        self._telemetry = telemetry
        self._lanes = lanes = Lanes(settings.workers, settings.max_queue)
        self._job_lanes = JobLanes(settings.workers)
        self.most_calls = lanes.quick.capacity + lanes.search.capacity
        self._lock = threading.Lock()
        self._interrupts: set[Interrupt] = set()
        self._shutting_down = False
        telemetry.running.labels("search").set_function(lambda: lanes.search.running)
        telemetry.running.labels("quick").set_function(lambda: lanes.quick.running)
        telemetry.queued.labels("search").set_function(lambda: lanes.search.queued)
        telemetry.queued.labels("quick").set_function(lambda: lanes.quick.queued)

    def solve(
        self,
        request: Request,
        interrupt: Interrupt,
        on_progress: Callable[[Answer], None] | None = None,
        *,
        for_job: bool = False,
    ) -> Answer:
        """The final answer, or a RequestError. `on_progress` must not block."""
        with self._lock:
            if self._shutting_down:
                raise ShuttingDown
            bell = interrupt.bell = Bell()
            self._interrupts.add(interrupt)
        try:
            with self._registry.catalog() as catalog:
                lanes = self._job_lanes if for_job else self._lanes
                call = Call(request, catalog, lanes, self._telemetry, bell, self._max_moves)
                return call.run(interrupt, on_progress)
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)
            bell.close()

    def vet(self, request: Request) -> None:
        """Raises what `solve` would before it starts a solver."""
        with self._registry.catalog() as catalog:
            select(catalog, request)

    def list_solvers(self, instance: Instance | None) -> tuple[list[Entry], tuple[Rejection, ...]]:
        with self._registry.catalog() as catalog:
            entries = sorted(catalog.entries.values(), key=lambda entry: entry.name)
            return takers(entries, instance, math.inf) if instance else entries, catalog.rejections

    def shut_down(self) -> None:
        """Running calls return their best, and new ones are turned away."""
        with self._lock:
            self._shutting_down = True
            for interrupt in self._interrupts:
                interrupt.stop(StopReason.SHUTDOWN)
