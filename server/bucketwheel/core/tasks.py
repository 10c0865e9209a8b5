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
