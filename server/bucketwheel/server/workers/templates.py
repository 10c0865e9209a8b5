"""The two templates of a family: a bare one, and a warm one in which solvers are prepared."""

import threading
from pathlib import Path

from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.messages import Load
from bucketwheel.server.workers.process import Process


class Templates:
    """Workers for solvers that need no preparing come from the bare one, and so stay small."""

    def __init__(self, plugins: dict[str, Path | str], telemetry: Telemetry) -> None:
        self._telemetry = telemetry
        self._plugins = plugins
        self._lock = threading.Lock()
        self._closed = False
        self.bare = self._launch()
        self.warm: Process | None = None
        self.prepared: frozenset[str] = frozenset()
        """The solvers that are prepared in the warm template."""

    def fork(self, *, warm: bool) -> tuple[Process, frozenset[str]]:
        """A new child, and the solvers prepared in it. If none can be had, it is born dead."""
        child = Process()
        with self._lock:
            if warm and self.warm and self.warm.fork(child):
                return child, self.prepared
            if self._closed or not (self.bare.fork(child) or self._relaunch().fork(child)):
                child.kill()
        return child, frozenset()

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
