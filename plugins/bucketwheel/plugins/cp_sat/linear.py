"""Real-valued linear expressions, kept in metres or minutes until a constraint is rounded."""

from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

Ticks = LinearExpr | int


class Term(NamedTuple):
    """A coefficient times a variable that runs from 0 to `top`."""

    coefficient: float
    variable: IntVar
    top: int


@dataclass(frozen=True, slots=True)
class Linear:
    constant: float
    terms: tuple[Term, ...] = ()
    doubt: float = 0.0
    """The true value may lie this far to either side."""

    def __add__(self, other: "Linear | float") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.constant + other, self.terms, self.doubt)
        return Linear(
            self.constant + other.constant, self.terms + other.terms, self.doubt + other.doubt
        )

    def __sub__(self, other: "Linear | float") -> "Linear":
        return self + other * -1

    def __mul__(self, factor: float) -> "Linear":
        terms = tuple(Term(rate * factor, variable, top) for rate, variable, top in self.terms)
        return Linear(self.constant * factor, terms, self.doubt * abs(factor))

    @property
    def least(self) -> float:
        return self.constant - self.doubt + sum(min(0.0, rate * top) for rate, _, top in self.terms)

    @property
    def most(self) -> float:
        return self.constant + self.doubt + sum(max(0.0, rate * top) for rate, _, top in self.terms)
