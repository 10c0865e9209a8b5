"""A Postgres of one's own, on a free loopback port."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg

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

    def new_database(self, *defaults: str, encoding: str = "UTF8") -> str:
        """Its URL. Each of `defaults` is like "work_mem = '1MB'"."""
        name = f"jobs_{secrets.token_hex(4)}"
        with psycopg.connect(self.url, autocommit=True) as admin:
            admin.execute(
                f"CREATE DATABASE {name} TEMPLATE template0 LOCALE 'C' ENCODING {encoding}"
            )
            for default in defaults:
                admin.execute(f"ALTER DATABASE {name} SET {default}")
        return f"{self.url.rpartition('/')[0]}/{name}"

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """Its processes stand still, while the kernel goes on answering for their sockets."""
        pid = (self._folder / "data" / "postmaster.pid").read_text().split()[0]
        postmaster = psutil.Process(int(pid))
        postmaster.suspend()
        children = postmaster.children()
        try:
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.suspend()
            yield
        finally:
            for process in (*children, postmaster):
                with suppress(psutil.NoSuchProcess):
                    process.resume()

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
