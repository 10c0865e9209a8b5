"""What an operator can set."""

import math
import os
from dataclasses import dataclass, field
from pathlib import Path

from bucketwheel.server.limits import Limits


class SettingError(Exception):
    """The server cannot start as it was asked to. The text says why."""


def available_cores() -> int:
    """The cores that this process may use, which in a container can be fewer than it sees."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):  # no such file, or the quota is "max"
        return cores or 1
    return min(cores or 1, math.ceil(quota / period))


@dataclass(frozen=True, kw_only=True)
class Security:
    token: str | None = field(default=None, repr=False)
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    allow_unauthenticated: bool = False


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
