"""A service with jobs for the planning page, in a process of its own.

The page's server then never waits for the checker's turn at the interpreter, and outlives a crash.
"""

import json
import os
import secrets
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bucketwheel.cli.printing import complain
from bucketwheel.client import Client, ServerError

_RESTART_SECONDS, _STOPPING_SECONDS = 1.0, 30.0
_LEASE_SECONDS = 5.0
"""Short, since after a crash nobody else is there to take the jobs up."""


@contextmanager
def own_service(job_store: Path, plugin_dir: Path | None) -> Iterator[Client]:
    service = _Service(job_store, plugin_dir)
    try:
        service.start()
        threading.Thread(target=service.keep_running, daemon=True).start()
        with Client(f"127.0.0.1:{service.port}", token=service.token) as client:
            yield client
    finally:
        service.stop()


class _Service:
    def __init__(self, job_store: Path, plugin_dir: Path | None) -> None:
        self.token, self.port = secrets.token_urlsafe(32), 0
        self._paths = {"job_store": str(job_store), "plugin_dir": str(plugin_dir or "")}
        self._process: subprocess.Popen[str] | None = None
        self._log: Iterator[str] = iter(())
        self._stopping = threading.Event()

    def start(self) -> None:
        # -P, or a file in the planner's folder could stand in for a module. In a session of its
        # own, so that Ctrl-C reaches it only through this process.
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            start_new_session=True,
        )
        assert process.stdin
        assert process.stderr
        orders = {"token": self.token, "port": self.port, **self._paths}
        print(json.dumps(orders), file=process.stdin, flush=True)
        self._log, line = process.stderr, ""
        for line in self._log:
            if (event := _event(line)).get("event") == "serving":
                self.port = int(event["port"])
                return
        raise ServerError(f"the service did not start: {line.strip()}")

    def keep_running(self) -> None:
        while True:
            for event in map(_event, self._log):
                if event.get("level") == "error":
                    complain("Warning", f"the service: {event['event']} {event.get('reason', '')}")
            if self._stopping.wait(_RESTART_SECONDS):
                return
            complain("Warning", "the service has ended, and is started again")
            with suppress(ServerError, OSError):
                self.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._process:
            self._process.terminate()
            try:
                self._process.wait(_STOPPING_SECONDS)
            except subprocess.TimeoutExpired:
                self._process.kill()


def _event(line: str) -> dict[str, str]:
    with suppress(ValueError):
        return json.loads(line) if line.startswith("{") else {}
    return {}


def _serve() -> None:
    """It ends when its input closes, so it never outlives the page's server."""
    import bucketwheel.server.work_lists.judging  # noqa: F401 - or the first drag would wait for it
    from bucketwheel.server import daemon
    from bucketwheel.server.settings import JobSettings, Security, Settings

    def await_the_end() -> None:
        while os.read(0, 1):
            pass
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # nobody reads the log any more
        os.kill(os.getpid(), signal.SIGTERM)

    orders = json.loads(sys.stdin.readline())
    threading.Thread(target=await_the_end, daemon=True).start()
    daemon.run(
        Settings(
            port=orders["port"],
            plugin_dir=Path(orders["plugin_dir"]) if orders["plugin_dir"] else None,
            security=Security(token=orders["token"]),
            jobs=JobSettings(store=orders["job_store"], lease_seconds=_LEASE_SECONDS),
        )
    )


if __name__ == "__main__":
    _serve()
