"""Finding room for labels. Everything is in points from a panel's lower left corner."""

import math
from typing import NamedTuple

import numpy as np

Point = tuple[float, float]

_CELL = 1.5
_TAKEN = 10_000
_SHARES_ALONG = (0.5, 0.25, 0.75)


class Spot(NamedTuple):
    centre: Point
    anchor: Point
    """The point of the line that the label belongs to."""
    covers_line: bool


class Room:
    """A label may cover a thin line if it must, but never a bold one or another label."""

    def __init__(self, width: float, height: float) -> None:
        self._costs = np.zeros((int(width / _CELL), int(height / _CELL)), dtype=np.int64)

    def add_line(self, start: Point, end: Point, *, bold: bool) -> None:
        steps = min(int(math.dist(start, end) / _CELL), 2000) + 1
        shares = np.arange(steps + 1) / steps
        columns = ((start[0] + shares * (end[0] - start[0])) / _CELL).astype(int)
        rows = ((start[1] + shares * (end[1] - start[1])) / _CELL).astype(int)
        width, height = self._costs.shape
        inside = (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
        cells = columns[inside], rows[inside]
        self._costs[cells] = np.maximum(self._costs[cells], _TAKEN if bold else 1)

    def claim(self, start: Point, end: Point, size: Point, distance: float) -> Spot | None:
        """Takes the clearest place for a label at that distance from a line, if any is left."""
        best, least = None, _TAKEN
        for anchor, centre in _places_beside(start, end, size, distance):
            cells = self._cells(centre, size)
            if cells and (cost := int(self._costs[cells].sum())) < least:
                best, least = (Spot(centre, anchor, cost > 0), cells), cost
                if not cost:
                    break
        if best is None:
            return None
        self._costs[best[1]] = _TAKEN
        return best[0]

    def _cells(self, centre: Point, size: Point) -> tuple[slice, slice] | None:
        spans = []
        for middle, extent, limit in zip(centre, size, self._costs.shape, strict=True):
            low, high = (middle - extent / 2) / _CELL, (middle + extent / 2) / _CELL
            if low < 0 or high > limit:
                return None
            spans.append(slice(int(low), math.ceil(high)))
        return spans[0], spans[1]


def _places_beside(
    start: Point, end: Point, size: Point, distance: float
) -> list[tuple[Point, Point]]:
    """Anchors and centres on either side of the line, and then beyond its ends."""
    run, rise = end[0] - start[0], end[1] - start[1]
    length = math.hypot(run, rise)
    across = (-rise / length, run / length) if length else (0.0, 1.0)
    reach = distance + (abs(across[0]) * size[0] + abs(across[1]) * size[1]) / 2
    places = []
    for share in _SHARES_ALONG:
        x, y = start[0] + share * run, start[1] + share * rise
        places += [((x, y), (x + way * across[0], y + way * across[1])) for way in (reach, -reach)]
    low, high = sorted((start, end), key=lambda point: point[1])
    clearance = distance + size[1] / 2
    return [*places, (high, (high[0], high[1] + clearance)), (low, (low[0], low[1] - clearance))]
