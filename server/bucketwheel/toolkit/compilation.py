"""Compiles hot loops with numba, behind a cache that is writable and never stale.

Numba's own cache lies beside the source, which may be read-only, and misses edits to the files that
a function calls into. This one lies in the user's cache folder, under a digest of those files.
"""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from bucketwheel.core import geometry

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first call. It releases the GIL, so that the worker still hears the engine."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """For small helpers that take arrays, whose reference counting would cost more than they do."""
    return _compile(function, inline="always")


def allocation_free(function: Function) -> Function:
    """For a hot loop that creates no array: it is compiled with no reference counting at all."""
    return _compile(function, _nrt=False)


def subroutine(function: Function) -> Function:
    """Like `allocation_free`, and quicker to compile, but only compiled code may call it."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def fused(function: Function) -> Function:
    """A `subroutine` that is merged into its callers, so that no tuple of arrays is copied."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _compile(function, _nrt=False, forceinline=True, **options)


def _compile(function: Function, **options: object) -> Function:
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        jit = numba.njit(cache=bool(folder), nogil=True, error_model="numpy", **options)
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _cache_folder(package: Path) -> Path | None:
    """None if nothing is writable: each process then compiles for itself."""
    sources = [*sorted(package.glob("*.py")), Path(__file__), Path(inspect.getfile(geometry))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    try:
        root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "bucketwheel"
        folder = root / f"{package.name}-{digest[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
