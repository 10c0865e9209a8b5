"""A schedule: where the stockpiles lie and how the machines move."""

from dataclasses import dataclass
from typing import NamedTuple


class Label(str):
    """A stockpile's id that also names a delivery or a parcel.

    Plugins unpack `Move` and `Pass`, so those tuples cannot grow. This rides in their `stockpile`.
    """

    __slots__ = ("delivery", "parcel")
    delivery: str
    parcel: str


def label_of(stockpile: str, delivery: str, parcel: str) -> str:
    if not (delivery or parcel):
        return stockpile
    label = Label(stockpile)
    label.delivery, label.parcel = delivery, parcel
    return label


class Move(NamedTuple):
    """A stretch at constant speed: a pass, or with no stockpile a journey or a wait."""

    start_time: float
    end_time: float
    start_position: float
    end_position: float
    stockpile: str = ""

    @property
    def delivery(self) -> str:
        return self.stockpile.delivery if isinstance(self.stockpile, Label) else ""

    @property
    def parcel(self) -> str:
        return self.stockpile.parcel if isinstance(self.stockpile, Label) else ""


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


class Sailing(NamedTuple):
    """Where a vessel lies, if the berths have names, and when it leaves."""

    vessel: str
    berth: str = ""
    sail_time: float | None = None
    """None stands for the end of its last pass."""


@dataclass(frozen=True)
class Route:
    reclaimer: str
    moves: tuple[Move, ...]


@dataclass(frozen=True)
class Schedule:
    """Routes and the decisions at the pads and the quay are enough: the checker adds the rest."""

    routes: tuple[Route, ...]
    placements: tuple[Placement, ...] = ()
    makespan: float | None = None
    loadings: tuple[Loading, ...] = ()
    stackings: tuple[Stacking, ...] = ()
    sailings: tuple[Sailing, ...] = ()
