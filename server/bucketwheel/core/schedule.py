"""A schedule: where the stockpiles lie and how the machines move."""

from dataclasses import dataclass
from typing import NamedTuple


class Move(NamedTuple):
    """A stretch at constant speed: a pass, or with no stockpile a journey or a wait."""

    start_time: float
    end_time: float
    start_position: float
    end_position: float
    stockpile: str = ""


class Placement(NamedTuple):
    stockpile: str
    pad: str
    start: float


class Stacking(NamedTuple):
    stockpile: str
    start_time: float


class Loading(NamedTuple):
    vessel: str
    start_time: float
    end_time: float
    delay: float


@dataclass(frozen=True)
class Route:
    reclaimer: str
    moves: tuple[Move, ...]


@dataclass(frozen=True)
class Schedule:
    """Routes and what was decided about the pads are enough: the checker works out the rest."""

    routes: tuple[Route, ...]
    placements: tuple[Placement, ...] = ()
    makespan: float | None = None
    loadings: tuple[Loading, ...] = ()
    stackings: tuple[Stacking, ...] = ()
