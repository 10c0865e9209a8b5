"""The problem and the plugin API. The names below are public; the submodules are not."""

from bucketwheel.core.features import (
    CYCLE_RULES,
    PLACEMENT_RULES,
    TERMINAL_RULES,
    Feature,
    Variant,
    variants,
)
from bucketwheel.core.model import (
    Closure,
    Downtime,
    FixedPass,
    Instance,
    Objective,
    Rail,
    Reclaimer,
    StackerStream,
    Stockpile,
    Vessel,
)
from bucketwheel.core.passes import Pass, passes_of
from bucketwheel.core.plugin import Bound, Finding, Infeasible, Solver, hookimpl
from bucketwheel.core.routes import build_schedule
from bucketwheel.core.run import OptionError, Run
from bucketwheel.core.schedule import Loading, Move, Placement, Route, Schedule, Stacking
from bucketwheel.core.tasks import Task

__all__ = [
    "CYCLE_RULES",
    "PLACEMENT_RULES",
    "TERMINAL_RULES",
    "Bound",
    "Closure",
    "Downtime",
    "Feature",
    "Finding",
    "FixedPass",
    "Infeasible",
    "Instance",
    "Loading",
    "Move",
    "Objective",
    "OptionError",
    "Pass",
    "Placement",
    "Rail",
    "Reclaimer",
    "Route",
    "Run",
    "Schedule",
    "Solver",
    "StackerStream",
    "Stacking",
    "Stockpile",
    "Task",
    "Variant",
    "Vessel",
    "build_schedule",
    "hookimpl",
    "passes_of",
    "variants",
]
