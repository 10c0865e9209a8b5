"""Real servers for tests: `bucketwheel serve` on a free loopback port."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import psutil
from prometheus_client.parser import text_string_to_metric_families

BUCKETWHEEL = str(Path(sys.executable).with_name("bucketwheel"))
Value = TypeVar("Value")


def wait_until(condition: Callable[[], Value | None], seconds: float = 90) -> Value:
    """The first true value of `condition`."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > give_up:
            raise TimeoutError(f"a condition was still false after {seconds} s")
        time.sleep(0.02)
    return value


class Server:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self.process = process
        self.lines: list[str] = []
        """All that it has written so far."""
        self._events: list[dict[str, Any]] = []
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    @property
    def address(self) -> str:
        return f"127.0.0.1:{self.port}"

    @property
    def port(self) -> int:
        return int(self.await_event("serving")["port"])

    @property
    def log(self) -> str:
        return "".join(self.lines)

    def events(self, event: str, **facts: object) -> list[dict[str, Any]]:
        """The log lines of this event that state these facts."""
        wanted = {"event": event, **facts}.items()
        return [line for line in list(self._events) if wanted <= line.items()]

    def await_event(self, event: str, **facts: object) -> dict[str, Any]:
        def look() -> list[dict[str, Any]]:
            ended = not self._reader.is_alive()
            found = self.events(event, **facts)
            if ended and not found:
                raise RuntimeError(f"the server ended without {event!r}:\n{self.log}")
            return found

        return wait_until(look, 200)[0]

    def await_prepared(self, *solvers: str) -> None:
        for solver in solvers:
            self.await_event("solver prepared", solver=solver)

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def metric(self, name: str, **labels: str) -> float:
        """The sum of the matching samples. It needs `--metrics-port 0`."""
        url = f"http://127.0.0.1:{self.await_event('serving')['metrics_port']}/metrics"
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as page:
            families = text_string_to_metric_families(page.read().decode())
        samples = (sample for family in families for sample in family.samples)
        return sum(
            s.value for s in samples if s.name == name and labels.items() <= s.labels.items()
        )

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout as output:
            for line in output:
                self.lines.append(line)
                if line.startswith("{") and line.endswith("}\n"):
                    self._events.append(json.loads(line))


@contextmanager
def running_server(*flags: object, env: Mapping[str, str] | None = None) -> Iterator[Server]:
    """Later flags win, so a test may name a port of its own."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("BUCKETWHEEL_")}
    # So that it never takes jobs from the developer's own default store.
    state = tempfile.TemporaryDirectory()
    process = subprocess.Popen(
        [BUCKETWHEEL, "serve", "--port", "0", *map(str, flags)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=inherited | {"XDG_STATE_HOME": state.name} | dict(env or {}),
    )
    try:
        server = Server(process)
        server.await_event("serving")
        yield server
    finally:
        process.terminate()
        try:
            process.wait(30)
        finally:
            process.kill()
            state.cleanup()
