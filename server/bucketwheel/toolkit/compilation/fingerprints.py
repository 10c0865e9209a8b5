"""A digest of all that numba builds into a function: its code, its callees and their constants.

It is taken from the objects in memory, as numba takes them. So it holds for a constant from any
module, data file or variable, and for a file that has been edited since it was imported.
"""

import dis
import hashlib
import re
import sys
from collections.abc import Iterator
from enum import EnumType
from functools import cache
from types import CellType, CodeType, FunctionType, ModuleType

import numpy as np

_LIBRARIES = sys.stdlib_module_names | {"numba", "numpy"}
"""Numba has its own code for what it supports of these, so their versions tell all."""


def fingerprint(*values: object) -> bytes:
    return hashlib.sha256("\0".join(_describe(values, (), {})).encode()).digest()


def _describe(value: object, names: tuple[str, ...], seen: dict[object, int]) -> Iterator[str]:
    """`names` are the attributes that the code at hand may read from a module."""
    label, parts = _take_apart(value, names)
    yield label
    if isinstance(value, FunctionType | ModuleType):
        visit = (value, names if isinstance(value, ModuleType) else ())
        if visit in seen:
            yield f"as number {seen[visit]}"
            return
        seen[visit] = len(seen)
    if isinstance(value, FunctionType):
        names = _names(value.__code__)[1]
    yield str(len(parts))
    for part in parts:
        yield from _describe(part, names, seen)


def _take_apart(value: object, names: tuple[str, ...]) -> tuple[str, list[object]]:
    """What it is, in words that are the same in every process, and what it refers to."""
    match value:
        case FunctionType():
            return f"{value.__module__}.{value.__qualname__}", _parts_of_function(value)
        case ModuleType():
            used = () if _is_library(value.__name__) else names
            return value.__name__, [vars(value).get(name) for name in used]
        case CodeType():
            layout = value.co_argcount, value.co_varnames, value.co_names, value.co_exceptiontable
            return repr((value.co_code, layout)), list(value.co_consts)
        case CellType():
            return "cell", [value.cell_contents]
        case type():
            return f"{value.__module__}.{value.__qualname__}", _parts_of_class(value)
        case tuple():
            return "tuple", [type(value), *value]
        case np.ndarray() | np.generic():
            return repr((value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest())), []
        case _:
            return _take_apart_other(value)


def _take_apart_other(value: object) -> tuple[str, list[object]]:
    if isinstance(value, frozenset):  # its order differs from process to process
        return repr(sorted(map(repr, value))), []
    if isinstance(value, str | bytes):
        return repr(value), []
    if wrapped := getattr(value, "__wrapped__", None):  # by one of numba's decorators
        return repr(sorted(getattr(value, "targetoptions", {}).items())), [wrapped]
    return re.sub(r" at 0x\w+", "", repr(value)), []


def _parts_of_function(function: FunctionType) -> list[object]:
    if _is_library(function.__module__):
        return []
    used = (function.__globals__.get(name) for name in _names(function.__code__)[0])
    defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
    return [function.__code__, function.__closure__, *defaults, *used]


def _parts_of_class(kind: type) -> list[object]:
    if isinstance(kind, EnumType):
        return [repr(kind.__members__)]
    return [getattr(kind, "_fields", None), *getattr(kind, "_field_defaults", {}).values()]


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES


@cache
def _names(code: CodeType) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The globals and the attributes that it reads, with those of the functions inside it."""
    read = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    attributes = set(code.co_names)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            read.update(_names(inner)[0])
            attributes.update(_names(inner)[1])
    return tuple(sorted(read)), tuple(sorted(attributes))
