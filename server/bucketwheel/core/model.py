"""The yard as solvers see it: valid, frozen, and with every default filled in.

Units are metres and minutes.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property


class Objective(StrEnum):
    MAKESPAN = "makespan"
    VESSEL_DELAY = "vessel_delay"


@dataclass(frozen=True)
class Stockpile:
    id: str
    length: float
    duration: float
    """How long its pass takes, whether that came from a time, a rate or a speed."""
    pad: str | None = None
    start: float | None = None
    """Its left end, or None if the solver places it."""
    reclaimer: str | None = None
    """The machine that it is pinned to."""
    ready_time: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        """The left and right end of a stockpile whose position is given."""
        if self.start is None:
            raise ValueError(f"stockpile {self.id!r} has no given position")
        return self.start, self.start + self.length


@dataclass(frozen=True)
class Downtime:
    start_time: float
    end_time: float
    position: float


@dataclass(frozen=True)
class Reclaimer:
    id: str
    home: float
    position: float
    """Where it stands at minute 0."""
    downtimes: tuple[Downtime, ...] = ()
    """In order of time."""


@dataclass(frozen=True)
class Rail:
    pads: tuple[str, ...]
    reclaimers: tuple[Reclaimer, ...]
    """Left to right."""


@dataclass(frozen=True)
class Vessel:
    id: str
    eta: float
    stockpiles: tuple[str, ...]
    """In loading order."""
    max_pause: float | None = None


@dataclass(frozen=True, kw_only=True)
class Instance:
    pad_length: float
    travel_speed: float
    stockpiles: tuple[Stockpile, ...]
    rails: tuple[Rail, ...]
    reclaim_speed: float = 1.0
    fixed_order: bool = False
    preemptive: bool = False
    position_step: float | None = None
    """The step that the caller asked for. Solvers place on `grid_step`."""
    safety_gap: float = 0.0
    rail_overrun: float = 0.0
    vessels: tuple[Vessel, ...] = ()
    berths: int | None = None
    open_end: bool = False
    objective: Objective = Objective.MAKESPAN

    @cached_property
    def reclaimers(self) -> tuple[Reclaimer, ...]:
        """Every machine, rail by rail and left to right."""
        return tuple(machine for rail in self.rails for machine in rail.reclaimers)

    @cached_property
    def stockpile_by_id(self) -> Mapping[str, Stockpile]:
        return {stockpile.id: stockpile for stockpile in self.stockpiles}

    @cached_property
    def grid_step(self) -> float:
        """Decided positions are multiples of this, and "optimal" is meant on that grid."""
        if self.position_step is not None:
            return self.position_step
        figures = {self.pad_length}
        figures.update(stockpile.length for stockpile in self.stockpiles)
        figures.update(stockpile.start or 0.0 for stockpile in self.stockpiles)
        for places in range(3):
            if all(abs(figure - round(figure, places)) < 1e-9 for figure in figures):
                return 1 / 10.0**places
        return 0.001
