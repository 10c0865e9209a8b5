"""Runs plugins outside a server, in the same isolation: to test them, or to compile them."""

import math
from collections.abc import Iterator
from pathlib import Path

from bucketwheel.server.registry.release import Release
from bucketwheel.server.registry.sources import installed_sources, path_source
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.preparation import Preparation
from bucketwheel.server.workers.process import Bell, wait


def examine_plugin(path: Path, seconds: float) -> Iterator[tuple[str, list[str]]]:
    """Each solver's name and faults by the full suite; or the plugin's, if it does not load."""
    release = Release(path_source(path), Settings(admission_seconds=seconds), Telemetry(None))
    try:
        release.load()
        for name, fault in release.faults.items():
            yield name, [f"it failed to load: {fault}"]
        for solver in release.solvers:
            yield f"{solver.name} {solver.version}", release.examine(solver, quick=False)
    finally:
        release.let_go()


def prepare_installed() -> Iterator[tuple[str, str | None]]:
    """Fills the compilation caches. Yields each solver's name, and its fault if it has one."""
    for source in installed_sources().values():
        release, bell = Release(source, Settings(), Telemetry(None)), Bell()
        preparation = release.family.preparation
        try:
            release.load()
            yield from release.faults.items()
            pending = [solver.name for solver in release.solvers if solver.needs_preparing]
            preparation.request(pending, bell)
            while pending:
                wait([], math.inf, bell)
                for name in [name for name in pending if preparation.is_over(name)]:
                    pending.remove(name)
                    yield name, _fault(preparation, name)
        finally:
            bell.close()
            release.let_go()


def _fault(preparation: Preparation, solver: str) -> str | None:
    if reason := preparation.unsaved.get(solver):
        return f"compiled, but not saved ({reason}); set XDG_CACHE_HOME to a writable folder"
    return preparation.failures.get(solver)
