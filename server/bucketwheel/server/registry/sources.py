"""Where plugins come from: this distribution, other distributions, and the plugin folder."""

import contextlib
import importlib.metadata
from collections.abc import Hashable
from pathlib import Path
from typing import NamedTuple

from bucketwheel.core.plugin import PROJECT

BUILT_IN = "built-in"
_DISABLED = ".disabled"


class Source(NamedTuple):
    name: str
    origin: str
    plugins: dict[str, Path | str]
    """By name, each a path or an entry point's value. Only the built-ins share a source."""
    stamp: Hashable = None
    """It changes when the code may have."""

    @property
    def built_in(self) -> bool:
        return self.origin == BUILT_IN


def installed_sources() -> dict[str, Source]:
    """By a key that outlasts upgrades; the built-ins come first, under BUILT_IN."""
    importlib.invalidate_caches()
    sources = {BUILT_IN: Source(BUILT_IN, BUILT_IN, {})}
    for point in importlib.metadata.entry_points(group=PROJECT):
        about = point.dist.metadata if point.dist else None
        if about and about["Name"] == PROJECT:
            sources[BUILT_IN].plugins[point.name] = point.value
        elif about:
            # An editable install changes without a trace, so every look gives a new stamp.
            origin = f"{about['Name']} {about['Version']}"
            source = Source(point.name, origin, {point.name: point.value}, object())
            sources[f"{about['Name']}:{point.name}"] = source
    return sources


def folder_sources(folder: Path) -> dict[str, Source]:
    """Raises OSError if the folder cannot be read."""
    return {
        str(path): path_source(path)
        for path in sorted(folder.iterdir())
        if not path.name.startswith(("_", ".")) and is_plugin(path)
    }


def disabled_in(folder: Path) -> frozenset[str]:
    return frozenset(path.name.removesuffix(_DISABLED) for path in folder.glob(f"*{_DISABLED}"))


def is_plugin(path: Path) -> bool:
    try:
        return (path.suffix == ".py" and path.is_file()) or (path / "__init__.py").is_file()
    except OSError:
        return True  # unreadable: let its admission say so


def path_source(path: Path) -> Source:
    return Source(path.name, str(path), {path.name: path}, _stamp(path))


def _stamp(path: Path) -> Hashable:
    marks = []
    with contextlib.suppress(OSError):  # it is being changed, and the next look will differ
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            parts = file.relative_to(path).parts
            if file.is_file() and not any(p.startswith(".") or p == "__pycache__" for p in parts):
                status = file.stat()
                marks.append((parts, status.st_ino, status.st_size, status.st_ctime_ns))
    return tuple(marks)
