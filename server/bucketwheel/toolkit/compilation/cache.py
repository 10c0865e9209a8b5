"""Keeps compiled code on disk, in place of numba's own cache.

That one misses edits to what a function calls, needs a writable folder even to read, and trusts an
index that a power cut can empty. Here each version of a function is one file, with a checksum over
its bytes and over what it was compiled from. A stale file and a damaged one are thus the same
case: it is not used, and the next compilation replaces it.
"""

import hashlib
import pickle
import sys
import warnings
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize, sigutils, types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from bucketwheel.toolkit.compilation import folders
from bucketwheel.toolkit.compilation.fingerprints import fingerprint
from bucketwheel.toolkit.compilation.marks import UNSAVED

_CHECKSUM_BYTES = 32
_VERSIONS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


class Cache(NullCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any) -> None:
        self._function = dispatcher.py_func
        self._options = sorted(dispatcher.targetoptions.items())

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        try:
            path = self._path(signature, context.codegen())
            stored = folders.read(path)
            checksum, body = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == self._checksum(signature, body):
                return CompileResult._rebuild(context, *pickle.loads(body))
        except Exception:  # whatever is wrong with the file, compiling mends it
            pass
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if " at 0x" in repr(signature):
            return  # an argument is a function, whose type lasts only as long as this process
        if result.library.has_dynamic_globals or result.lifted:
            reason = "it holds an address, such as that of a large global array"
            warnings.warn(f"{self._function.__name__} cannot be cached: {reason}", stacklevel=1)
            return
        body = serialize.dumps(result._reduce())
        try:
            path = self._path(signature, result.codegen)
            folders.write(path, self._checksum(signature, body) + body)
        except OSError as error:
            UNSAVED.append(str(error))

    def _path(self, signature: Any, codegen: Any) -> Path:
        function = self._function
        place = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        settings = [getattr(numba.config, name) for name in _SETTINGS]
        target = codegen.magic_tuple(), _VERSIONS, settings  # the tuple names the CPU
        version = fingerprint(place, function.__closure__, repr((signature, self._options, target)))
        return folders.folder_for(function.__module__) / f"{function.__name__}-{version.hex()[:16]}"

    def _checksum(self, signature: Any, body: bytes) -> bytes:
        arguments, _ = sigutils.normalize_signature(signature)
        return hashlib.sha256(fingerprint(self._function, _classes(arguments)) + body).digest()


def _classes(kinds: Any) -> tuple[object, ...]:
    """The named tuples and enums among argument types, whose fields are compiled in too."""
    nested = (_classes(kind) for kind in kinds if isinstance(kind, types.BaseTuple))
    return (*(getattr(kind, "instance_class", None) for kind in kinds), *nested)
