"""The problem and the plugin API. The names below are public; the submodules are not."""

from bucketwheel.core.features import (
    CYCLE_RULES,
    PLACEMENT_RULES,
    PORT_RULES,
    TERMINAL_RULES,
    Feature,
    Variant,
    variants,
)
from bucketwheel.core.model import (
    Closure,
    Delivery,
    Downtime,
    FixedPass,
    Instance,
    Objective,
    Parcel,
    Rail,
    Reclaimer,
    StackerStream,
    Stockpile,
    Vessel,
)
from bucketwheel.core.operations import Operation
from bucketwheel.core.passes import Pass, passes_of
from bucketwheel.core.plugin import Bound, Finding, Infeasible, Solver, hookimpl
from bucketwheel.core.quay import Berth, Tide, Window
from bucketwheel.core.routes import build_schedule
from bucketwheel.core.run import OptionError, Run
from bucketwheel.core.schedule import Loading, Move, Placement, Route, Sailing, Schedule, Stacking
from bucketwheel.core.tasks import Task

__all__ = [
    "CYCLE_RULES",
    "PLACEMENT_RULES",
    "PORT_RULES",
    "TERMINAL_RULES",
    "Berth",
    "Bound",
    "Closure",
    "Delivery",
    "Downtime",
    "Feature",
    "Finding",
    "FixedPass",
    "Infeasible",
    "Instance",
    "Loading",
    "Move",
    "Objective",
    "Operation",
    "OptionError",
    "Parcel",
    "Pass",
    "Placement",
    "Rail",
    "Reclaimer",
    "Route",
    "Run",
    "Sailing",
    "Schedule",
    "Solver",
    "StackerStream",
    "Stacking",
    "Stockpile",
    "Task",
    "Tide",
    "Variant",
    "Vessel",
    "Window",
    "build_schedule",
    "hookimpl",
    "passes_of",
    "variants",
]
