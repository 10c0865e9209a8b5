"""Where on its pad a stockpile may start, in whole steps."""

import math
from dataclasses import dataclass

from ortools.sat.python.cp_model import IntVar, LinearExpr

from bucketwheel.toolkit import TOUCHING

from .linear import Linear, Term


@dataclass(frozen=True)
class Grid:
    step: float
    loose: bool = False
    """A cell stands for any real start within it, and every rule is rounded outward. Such a grid
    yields no schedules, but its infeasibility holds off the grid too."""

    def position(self, cell: IntVar, top: int) -> Linear:
        half = self.step / 2 if self.loose else 0.0
        return Linear(half, (Term(self.step, cell, top),), half)

    def cells(self, length: float) -> int:
        """The least difference between a stockpile's cell and that of the next on its pad."""
        steps = (length - TOUCHING) / self.step
        return max(
            0, math.floor(steps + 2 * TOUCHING / self.step) if self.loose else math.ceil(steps)
        )

    def starts(self, stretch: tuple[float, float], length: float) -> tuple[int, int]:
        """The first and last cell from which so many metres lie within the stretch."""
        low, high = stretch
        return self.cells(low), math.floor((high - length + TOUCHING) / self.step)

    def not_positive(self, metres: Linear) -> tuple[LinearExpr, int]:
        """A sum of cells and its limit, for a distance between positions to be at most zero."""
        signs = [round(term.coefficient / self.step) for term in metres.terms]
        cells = LinearExpr.weighted_sum([term.variable for term in metres.terms], signs)
        return cells, math.floor((metres.doubt - metres.constant + TOUCHING) / self.step)
