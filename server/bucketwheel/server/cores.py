"""How many cores this process may use, which in a container can be fewer than it sees."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def available_cores(process: Path = Path("/proc/self")) -> int:
    """The least of its CPU affinity and of every quota on its cgroup or one above it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quotas = [_quota(group) for group in _cgroups(process)]
    except (OSError, ValueError):  # this is not Linux, or /proc is hidden
        quotas = []
    return math.ceil(min([cores or 1, *quotas]))


def _cgroups(process: Path) -> Iterator[Path]:
    """The folders of its own cgroups and of those above them, as far up as they are mounted."""
    own = {}
    for line in _lines(process / "cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _lines(process / "mountinfo"):
        place, _, file_system = line.partition(" - ")
        kind, *_, options = file_system.split(" ")
        if kind in own and (kind == "cgroup2" or "cpu" in options.split(",")):
            # A container may be given only its own branch, which is then the mount's root.
            root, mount = map(_unescaped, place.split(" ")[3:5])
            below = own[kind].relative_to(root) if own[kind].is_relative_to(root) else Path()
            yield from (Path(mount, step) for step in (below, *below.parents))


def _quota(group: Path) -> float:
    """In cores. No quota is "max" in version 2 of cgroups, and -1 in version 1."""
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = (int(w) for file in files for w in (group / file).read_text().split())
        except (OSError, ValueError):
            continue
        if quota > 0 and period > 0:
            return quota / period
    return math.inf


def _lines(path: Path) -> list[str]:
    return os.fsdecode(path.read_bytes()).splitlines()


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)
