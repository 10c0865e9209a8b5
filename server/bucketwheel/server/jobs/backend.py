"""Puts store, queue, runner and sweeper together. Importing it loads DBOS, which is slow."""

import threading

from bucketwheel.server.engine import Engine
from bucketwheel.server.jobs.database import Database
from bucketwheel.server.jobs.leases import Leases
from bucketwheel.server.jobs.queue import Queue
from bucketwheel.server.jobs.runner import Runner
from bucketwheel.server.jobs.store import Store
from bucketwheel.server.jobs.sweeper import Sweeper
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry


class Backend:
    def __init__(
        self, engine: Engine, settings: Settings, telemetry: Telemetry, closing: threading.Event
    ) -> None:
        self._at_once = settings.jobs.at_once
        self._database = database = Database(settings.jobs.place)
        self._queue = queue = Queue(database, telemetry)
        leases = Leases(database, queue, settings.jobs, telemetry)
        self._runner = Runner(leases, engine, settings, telemetry, closing)
        self._sweeper = Sweeper(database, queue, leases, settings.jobs, telemetry)
        self.store = Store(database, queue, settings.jobs.max_jobs, telemetry)
        self.is_open = False

    def tend(self) -> None:
        """Open the store if it is not open yet, and sweep it. Raises StoreUnavailable."""
        if not self.is_open:
            self._database.set_up()
            self._queue.start(self._runner.attempt, self._at_once)
            self.is_open = True
        self._sweeper.sweep(self._runner.held.copy())

    def close(self, seconds: int) -> None:
        if self.is_open:
            self._queue.stop(seconds)
        self._database.close()
