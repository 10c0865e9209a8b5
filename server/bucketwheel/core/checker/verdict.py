"""What the checker answers."""

from dataclasses import dataclass
from enum import StrEnum, auto

from bucketwheel.core.schedule import Schedule


class Rule(StrEnum):
    """Each is described in schedule.proto, under the same name."""

    WELL_FORMED = auto()
    PLACEMENT = auto()
    OVERLAP = auto()
    POSITION_STEP = auto()
    CONTINUITY = auto()
    RAIL_LIMITS = auto()
    TRAVEL_SPEED = auto()
    RETURN_HOME = auto()
    SAFETY_GAP = auto()
    RECLAIMED_ONCE = auto()
    RECLAIM_TIME = auto()
    RECLAIMER = auto()
    READY_TIME = auto()
    FIXED_ORDER = auto()
    DOWNTIME = auto()
    VESSEL_START = auto()
    LOADING_ORDER = auto()
    MAX_PAUSE = auto()
    BERTHS = auto()
    STATED_FIGURES = auto()
    STACK_START = auto()
    STACK_STEP = auto()
    INBOUND_RATE = auto()
    STREAM_RATE = auto()
    SPACING = auto()
    CLOSURE = auto()
    DEADLINE = auto()
    FIXED_PASS = auto()
    BERTH_FIT = auto()
    BERTH_OUTAGE = auto()
    SHIPLOADERS = auto()
    SAIL_TIME = auto()
    TIDE = auto()
    SAILING_GAP = auto()
    DELIVERED_ONCE = auto()
    DELIVERY_TIME = auto()
    STOCKPILE_IN_USE = auto()
    LEVEL = auto()


@dataclass(frozen=True)
class Violation:
    rule: Rule
    message: str
    ids: tuple[str, ...] = ()
    time: float | None = None
    position: float | None = None


@dataclass(frozen=True)
class Verdict:
    violations: tuple[Violation, ...]
    makespan: float | None = None
    """None, like `objective`, where the moves do not tell it."""
    objective: float | None = None
    schedule: Schedule | None = None
    """A feasible schedule with every field filled in."""

    @property
    def feasible(self) -> bool:
        return not self.violations
