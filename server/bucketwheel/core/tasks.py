"""A work list: what a planner says of each pass, with the rest left to be worked out."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Task:
    """Its ids exist and its figures are finite, but it may break any rule. None is left open."""

    stockpile: str
    reclaimer: str
    start_time: float | None = None
    rightward: bool | None = None
    pad: str | None = None
    start: float | None = None
    """The stockpile's left end."""
    stack_start: float | None = None
    delivery: str = ""
    parcel: str = ""
    berth: str | None = None
    """Like `sail_time`, that of the vessel that it loads. One of its tasks is enough."""
    sail_time: float | None = None
