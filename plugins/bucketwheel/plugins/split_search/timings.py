"""The times along one machine's tours, as if it had the rail to itself."""

import math
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import compiled

from .yard import Codes, Floats, Ints


class Timings(NamedTuple):
    """One machine's tours, with no waiting and with their legs as straight runs."""

    passes: Ints
    """The contested passes, in order."""
    starts: Floats
    length: Floats
    legs: Floats
    rows: Ints
    """Each tour's range of rows in `legs`."""
    least: Floats
    """Of its affordable legs: the least out, the least back and the least of both together."""
    codes: Codes
    """By pile and tour, like the next two: the pass that takes it."""
    earliest: Floats
    """The earliest start of that pass."""
    remaining: Floats
    """The least time from that start until the machine is home."""
    farthest: int


@compiled
def time_tours(
    sequences: Codes,
    ends: Floats,
    contested: int,
    effort: float,
    legs: Floats,
    rows: Ints,
    limit: float,
) -> Timings:
    count, farthest = len(sequences), np.argmax(ends[: 2 * contested]) >> 1
    passes, starts = np.empty((count, contested), np.int64), np.empty((count, contested))
    length, least = np.empty(count), np.empty((count, 3))
    codes = np.empty((contested, count), np.int8)
    earliest, remaining = np.empty((contested, count)), np.empty((contested, count))
    for tour in range(count):
        time, place, seen = 0.0, 0.0, 0
        for code in sequences[tour]:
            if code < 0:
                break
            start = time + abs(ends[code] - place)
            place = ends[code ^ 1]
            time = start + (1 + effort) * abs(place - ends[code])
            if code >> 1 < contested:
                passes[tour, seen], starts[tour, seen] = code, start
                seen += 1
        length[tour] = time + place
        out = back = both = math.inf
        for row in range(rows[tour, 0], rows[tour, 1]):
            total = legs[row, 0] + legs[row, 1]
            if total + length[tour] < limit:
                out, back, both = min(out, legs[row, 0]), min(back, legs[row, 1]), min(both, total)
        least[tour, 0], least[tour, 1], least[tour, 2] = out, back, both
        for step in range(contested):
            pile, start = passes[tour, step] >> 1, starts[tour, step]
            codes[pile, tour] = passes[tour, step]
            earliest[pile, tour], remaining[pile, tour] = out + start, length[tour] - start + back
    return Timings(
        passes, starts, length, legs, rows, least, codes, earliest, remaining, int(farthest)
    )
