"""The two templates of a family: a bare one, and a warm one in which solvers are prepared."""

import threading
from pathlib import Path

from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.messages import Load
from bucketwheel.server.workers.private_copy import PrivateCopy
from bucketwheel.server.workers.process import Process


class Templates:
    """Workers for solvers that need no preparing come from the bare one, and so stay small."""

    def __init__(self, plugins: dict[str, Path | str], telemetry: Telemetry) -> None:
        """Raises OSError if the files cannot be copied or no process can be started."""
        self._telemetry = telemetry
        self._copies = {
            name: PrivateCopy(at) for name, at in plugins.items() if isinstance(at, Path)
        }
        self._plugins = plugins | {name: copy.path for name, copy in self._copies.items()}
        self._lock = threading.Lock()
        self._closed = False
        try:
            self.bare = self._launch()
        except OSError:
            self._remove_files()
            raise
        self.warm: Process | None = None
        self.prepared: frozenset[str] = frozenset()
        """The solvers that are prepared in the warm template."""

    def fork(self, *, warm: bool) -> tuple[Process, frozenset[str]]:
        """A new child, and the solvers prepared in it. If none can be had, it is born dead."""
        child = Process()
        if not self.restore_files():
            child.kill()
            return child, frozenset()
        with self._lock:
            if warm and self.warm and self.warm.fork(child):
                return child, self.prepared
            if self._closed or not (self.bare.fork(child) or self._relaunch().fork(child)):
                child.kill()
        return child, frozenset()

    def restore_files(self) -> bool:
        """A child may import more of its plugin at any time. False if that would not be safe."""
        return all(copy.restore() for copy in self._copies.values())

    def replace_warm(self, template: Process | None, prepared: frozenset[str]) -> None:
        with self._lock:
            if self.warm:
                self.warm.kill()
            self.warm, self.prepared = template, prepared

    def close(self) -> None:
        self.replace_warm(None, frozenset())
        with self._lock:
            self._closed = True
            self.bare.kill()
        self._remove_files()

    def _remove_files(self) -> None:
        for copy in self._copies.values():
            copy.remove()

    def _launch(self) -> Process:
        template = Process()
        template.launch()
        template.send(Load(self._plugins))
        return template

    def _relaunch(self) -> Process:
        self._telemetry.worker_lost("died")
        self.bare.kill()
        self.bare = self._launch()
        return self.bare
