"""Keeps the job store open from a thread of its own, so that nothing else waits for it."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from bucketwheel.server.engine import Engine, ShuttingDown
from bucketwheel.server.errors import StoreUnavailable
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry

if TYPE_CHECKING:
    from bucketwheel.server.jobs.backend import Backend
    from bucketwheel.server.jobs.store import Store

_OPENING_SECONDS = 60.0
_HAND_BACK_SECONDS = 4


class Jobs:
    def __init__(
        self,
        engine: Engine,
        settings: Settings,
        telemetry: Telemetry,
        on_health: Callable[[bool], None],
    ) -> None:
        self.closing = threading.Event()
        self._engine = engine
        self._settings = settings
        self._telemetry = telemetry
        self._on_health = on_health
        self._backend: Backend | None = None
        self._fault: str | None = "it is still being opened"
        self._wanted = threading.Event()
        self._tried = threading.Event()
        self._thread = threading.Thread(target=self._run, name="job store", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def store(self) -> "Store":
        """Raises StoreUnavailable if it cannot be opened."""
        self._wanted.set()
        self._tried.wait(_OPENING_SECONDS)
        if self.closing.is_set():
            raise ShuttingDown
        if self._backend and self._backend.is_open:
            return self._backend.store
        raise StoreUnavailable(self._fault)

    def shut_down(self) -> None:
        """Take no more jobs. Those under way are handed back once the engine stops them."""
        for event in (self.closing, self._wanted, self._tried):
            event.set()

    def wait_closed(self) -> bool:
        """False if threads may be left that wait for a store that is away."""
        if self._thread.is_alive():
            self._thread.join(_HAND_BACK_SECONDS + 1)
        attempts = [each for each in threading.enumerate() if each.name.startswith("dbos-executor")]
        give_up = time.monotonic() + 1
        for thread in attempts:
            thread.join(max(0, give_up - time.monotonic()))
        return not any(thread.is_alive() for thread in (self._thread, *attempts))

    def _run(self) -> None:
        settings = self._settings.jobs
        if isinstance(settings.place, Path) and (lack := _lack_of_sqlite()):
            self._note(lack)
            self._tried.set()
            return
        # A server that is never asked for a job loads no library and leaves no file.
        while not settings.store and not _exists(settings.place):
            if self._wanted.wait(settings.renewal_seconds):
                break
        while not self.closing.is_set():
            self._note(self._tend())
            self._tried.set()
            self.closing.wait(settings.renewal_seconds)
        if self._backend:
            self._backend.close(_HAND_BACK_SECONDS)

    def _tend(self) -> Exception | None:
        try:
            if self._backend is None:
                from bucketwheel.server.jobs.backend import Backend

                self._backend = Backend(self._engine, self._settings, self._telemetry, self.closing)
            self._backend.tend()
        except Exception as error:
            return error
        return None

    def _note(self, error: Exception | None) -> None:
        """Only a change is logged."""
        fault = None if error is None else "the server's log has the cause"
        if isinstance(error, StoreUnavailable):
            fault = error.args[0]
        if fault == self._fault:
            return
        self._fault = fault
        self._telemetry.job_store_up.set(error is None)
        self._on_health(error is None)
        log = self._telemetry.log.bind(store=self._settings.jobs.shown_place)
        if error is None:
            log.info("job store open")
        elif isinstance(error, StoreUnavailable):
            log.error("job store unavailable", reason=fault, cause=str(error.__cause__ or ""))
        else:
            log.error("job store unavailable", exc_info=error)


def _lack_of_sqlite() -> StoreUnavailable | None:
    try:
        from sqlite3 import sqlite_version_info
    except ImportError:  # Python can be built without it
        found = "none"
    else:
        if sqlite_version_info >= (3, 35):  # the first with RETURNING, which DBOS uses too
            return None
        found = ".".join(map(str, sqlite_version_info))
    return StoreUnavailable(
        f"a file needs SQLite 3.35 or later, and the server's Python has {found}: give --job-store "
        "a postgresql:// URL, or run the server in its image or on a Python with a newer SQLite"
    )


def _exists(place: Path | str) -> bool:
    try:
        return Path(place).exists()
    except OSError:  # a folder above it is closed to this user
        return False
