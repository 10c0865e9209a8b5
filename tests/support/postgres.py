"""A Postgres of one's own, on a free loopback port."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_USER = "nobody" if os.geteuid() == 0 else None  # Postgres refuses to run as root


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


class Postgres:
    def __init__(self, programs: Path, folder: Path) -> None:
        self._programs = programs
        self._folder = folder
        self._port = free_port()
        self.url = f"postgresql://planner@127.0.0.1:{self._port}/postgres"
        self.is_up = False
        self._run("initdb", "--username", "planner", "--auth", "trust", "--no-sync", "-E", "UTF8")

    def start(self) -> None:
        options = f"-h 127.0.0.1 -p {self._port} -k ''"
        self._run("pg_ctl", "start", "--options", options, "--log", str(self._folder / "log"))
        self.is_up = True

    def crash(self) -> None:
        """With no checkpoint, so that the next start must recover."""
        self._run("pg_ctl", "stop", "--mode", "immediate")
        self.is_up = False

    def _run(self, program: str, *arguments: str) -> None:
        command = [
            str(self._programs / program),
            "--pgdata",
            str(self._folder / "data"),
            *arguments,
        ]
        subprocess.run(command, check=True, user=_USER, cwd="/", stdout=subprocess.DEVNULL)


@contextmanager
def running_postgres(server_program: str | Path) -> Iterator[Postgres]:
    with tempfile.TemporaryDirectory(prefix="postgres-", dir="/tmp") as folder:
        if _USER:
            shutil.chown(folder, _USER)
        postgres = Postgres(Path(server_program).resolve().parent, Path(folder))
        postgres.start()
        try:
            yield postgres
        finally:
            if postgres.is_up:
                postgres.crash()
