"""What an operator can set."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from bucketwheel.server.cores import available_cores
from bucketwheel.server.limits import Limits


class SettingError(Exception):
    """The server cannot start as it was asked to. The text says why."""


@dataclass(frozen=True, kw_only=True)
class Security:
    token: str | None = field(default=None, repr=False)
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    allow_unauthenticated: bool = False


@dataclass(frozen=True, kw_only=True)
class JobSettings:
    store: str | None = field(default=None, repr=False)
    """A file or a Postgres URL, which may hold a password."""
    at_once: int = 2
    lease_seconds: float = 15.0
    retention_days: float = 7.0
    max_jobs: int = 10_000
    max_crashes: int = 5

    def __post_init__(self) -> None:
        # Anything like a connection string would become a file that is named for its password.
        if isinstance(self.place, Path) and re.search(r"://|^:memory:$|^\w+=", self.store or ""):
            raise SettingError("--job-store takes a file's path or a postgresql:// URL")

    @property
    def place(self) -> Path | str:
        if not self.store:
            state = Path(os.environ.get("XDG_STATE_HOME", ""))
            if not state.is_absolute():
                state = Path(os.path.expanduser("~/.local/state"))  # noqa: PTH111 - never raises
            return state / "bucketwheel" / "jobs.sqlite"
        is_url = self.store.startswith(("postgresql://", "postgres://"))
        return self.store if is_url else Path(self.store).absolute()

    @property
    def shown_place(self) -> str:
        """For the log. A password can hide in any part of a malformed URL."""
        return str(self.place) if isinstance(self.place, Path) else "Postgres"

    @property
    def renewal_seconds(self) -> float:
        return min(1.0, self.lease_seconds / 10)


@dataclass(frozen=True, kw_only=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 50051
    metrics_port: int | None = None
    plugin_dir: Path | None = None
    disabled: frozenset[str] = frozenset()
    admission_seconds: float = 60.0
    workers: int = field(default_factory=available_cores)
    max_queue: int = 32
    max_worker_mb: int = 4096
    limits: Limits = field(default_factory=Limits)
    security: Security = field(default_factory=Security)
    jobs: JobSettings = field(default_factory=JobSettings)
