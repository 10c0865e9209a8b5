"""Tables of records that read alike in plain Python and in compiled code."""

from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any

import numpy as np

Table = Any
"""A list or, for compiled code, an array. The fields of its records are attributes in both."""

NONE = -1
"""In place of an index."""

SLACK = 1e-8
"""Metres or minutes that are only rounding: well inside the checker's tolerance."""

_FORMATS = {float: "f8", int: "i4", bool: "?"}


def array_of(kind: type, rows: Sequence[Any]) -> Table:
    """Rows of a dataclass of floats, ints and bools, or of one of those, for compiled code."""
    if kind in _FORMATS:
        return np.array(rows, _FORMATS[kind])
    dtype = _dtype(kind)
    return np.array(list(map(attrgetter(*dtype.names or ()), rows)), dtype)


@cache
def _dtype(kind: type) -> np.dtype[np.void]:
    formats: dict[Any, str] = _FORMATS
    columns = [(field.name, formats[field.type]) for field in fields(kind)]
    widest_first = sorted(columns, key=lambda column: -np.dtype(column[1]).itemsize)
    return np.dtype(widest_first, align=True)
