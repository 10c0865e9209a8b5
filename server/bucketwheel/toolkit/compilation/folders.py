"""Where compiled code lies: in the user's cache, in a folder for each version of each plugin."""

import contextlib
import hashlib
import os
import re
import shutil
import sys
import time
import uuid
from collections import Counter
from functools import cache
from pathlib import Path

from bucketwheel import core

_UNUSED_SECONDS = 30 * 24 * 3600
_MOST_VERSIONS = 12
"""Of one plugin. Each edit makes another."""
_PACKAGE = re.compile(r"bucketwheel\.(plugins\.)?\w+|[^.]+")
_FOLDER = re.compile(r".+-[0-9a-f]{16}")


def folder_for(module: str | None) -> Path:
    """Named by what the files hold, not by where they lie: a served plugin is a passing copy."""
    package = _PACKAGE.match(module or "")
    return _root() / _folder_name(package[0] if package else "unnamed")


def read(path: Path) -> bytes:
    stored = path.read_bytes()
    with contextlib.suppress(OSError):  # a cache that is read-only serves all the same
        os.utime(path.parent)
    return stored


def write(path: Path, content: bytes) -> None:
    """All at once, since other processes may be reading or writing the same file."""
    if not path.parent.is_dir():
        path.parent.mkdir(parents=True, exist_ok=True)
        with contextlib.suppress(OSError):  # another process is at it too
            _remove_old_folders()
    draft = path.with_name(f".{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise OSError(error.errno, error.strerror, str(path.parent)) from error


def _root() -> Path:
    try:
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "bucketwheel"
    except RuntimeError as error:
        raise OSError("this user has no home folder") from error


@cache
def _folder_name(package: str) -> str:
    """The files stand in for what no fingerprint reaches, such as a `numba.extending.overload`."""
    toolkit, model = Path(__file__).parents[1], Path(core.__file__).parent
    files = [*sorted(toolkit.rglob("*.py")), *sorted(model.glob("*.py")), *_files_of(package)]
    digest = hashlib.sha256()
    for file in files:
        with contextlib.suppress(OSError):
            digest.update(hashlib.sha256(file.read_bytes()).digest())
    return f"{package.rpartition('.')[2]}-{digest.hexdigest()[:16]}"


def _files_of(package: str) -> list[Path]:
    file = getattr(sys.modules.get(package), "__file__", None)
    if file is None or package == core.__name__:  # its checker and bounds are never compiled
        return []
    path = Path(file)
    return sorted(path.parent.rglob("*.py")) if path.name == "__init__.py" else [path]


def _remove_old_folders() -> None:
    ours = [path for path in _root().iterdir() if _FOLDER.fullmatch(path.name)]
    versions: Counter[str] = Counter()
    for used, folder in sorted(((path.stat().st_mtime, path) for path in ours), reverse=True):
        package = folder.name.rpartition("-")[0]
        versions[package] += 1
        if versions[package] > _MOST_VERSIONS or used < time.time() - _UNUSED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
