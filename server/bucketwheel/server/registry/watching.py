"""Shows the registry what is installed and what lies in the plugin folder, as they change."""

import contextlib
import threading
import time
from pathlib import Path

from bucketwheel.server.registry.registry import Registry
from bucketwheel.server.registry.sources import (
    Source,
    disabled_in,
    folder_sources,
    installed_sources,
)

_LOOK_SECONDS = 0.5
"""Shared volumes send no change events, so the folder is also read this often."""
_ABSENCE_SECONDS = 1.0
"""Editors and deployments replace a file by removing it first."""


class Watcher:
    def __init__(self, registry: Registry, folder: Path | None) -> None:
        self._registry = registry
        self._folder = folder.absolute() if folder else None
        self._lock = threading.Lock()
        self._installed: dict[str, Source] = {}
        self._last_seen: dict[str, tuple[Source, float]] = {}
        self._disabled: frozenset[str] = frozenset()
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="watcher", daemon=True)

    def reload_installed(self) -> None:
        self._installed = installed_sources()
        self._look()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join()

    def _watch(self) -> None:
        import watchfiles  # only a standing server pays for importing it

        while not self._stopped.wait(_LOOK_SECONDS):
            self._look()
            if self._folder is None:
                continue
            with contextlib.suppress(OSError, RuntimeError):  # it is gone, or cannot be watched
                for _ in watchfiles.watch(
                    self._folder,
                    debounce=int(1000 * _LOOK_SECONDS),
                    rust_timeout=int(1000 * _LOOK_SECONDS),
                    yield_on_timeout=True,
                    stop_event=self._stopped,
                ):
                    self._look()

    def _look(self) -> None:
        with self._lock:
            if self._folder:
                with contextlib.suppress(OSError):  # what cannot be read has not been removed
                    self._read(self._folder)
            in_folder = {key: source for key, (source, _) in self._last_seen.items()}
            self._registry.update(self._installed | in_folder, self._disabled)

    def _read(self, folder: Path) -> None:
        now = time.monotonic()
        found = folder_sources(folder) if folder.exists() else {}
        self._disabled = disabled_in(folder)
        self._last_seen = {
            key: (source, seen)
            for key, (source, seen) in self._last_seen.items()
            if now < seen + _ABSENCE_SECONDS
        } | {key: (source, now) for key, source in found.items()}
