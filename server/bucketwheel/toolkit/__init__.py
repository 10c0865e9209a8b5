"""What solvers share, so that a rule is written once.

These names are public; the submodules are not, but for `proving`. Importing them loads neither
numba nor OR-Tools.
"""

from bucketwheel.core import CYCLE_RULES, PLACEMENT_RULES, PORT_RULES, TERMINAL_RULES, Feature
from bucketwheel.core.bounds import find_obstacle, lower_bound
from bucketwheel.core.bounds.access import Access, Crew, Machine
from bucketwheel.core.bounds.duties import Stop, stops_of
from bucketwheel.core.bounds.earliest import cargo_of, earliest_starts, ready_times
from bucketwheel.core.bounds.holds import is_there
from bucketwheel.core.bounds.space import free_stretches
from bucketwheel.core.features import features_of
from bucketwheel.core.geometry import TOUCHING, reach
from bucketwheel.core.wording import figure, listed, quoted
from bucketwheel.toolkit import paper
from bucketwheel.toolkit.compilation import (
    allocation_free,
    compiled,
    fused,
    inlined,
    portable,
    subroutine,
)
from bucketwheel.toolkit.dice import Dice, below, chance, uniform
from bucketwheel.toolkit.exchange import Exchange
from bucketwheel.toolkit.first.construct import first_drafts, late_draft
from bucketwheel.toolkit.timetable import Timetable, compiled_tables
from bucketwheel.toolkit.timing.clearance import clearing_lag, lag_behind
from bucketwheel.toolkit.timing.cursor import resume, seek
from bucketwheel.toolkit.timing.draws import (
    Draws,
    book_stacking,
    cancel_stacking,
    earliest_stacking,
    on_stack_grid,
)
from bucketwheel.toolkit.timing.ground import ground_free, kept_clear
from bucketwheel.toolkit.timing.limits import beyond, overrun
from bucketwheel.toolkit.timing.passes import earliest_on_rail, may_take, start_pass
from bucketwheel.toolkit.timing.records import Job
from bucketwheel.toolkit.timing.stacking import first_awaited, next_awaited
from bucketwheel.toolkit.timing.state import Cursor, Plan
from bucketwheel.toolkit.timing.steps import step
from bucketwheel.toolkit.timing.tables import NONE, SLACK, Table, array_of
from bucketwheel.toolkit.timing.tasks import Draft, is_on_grid, schedule_of, tasks_of
from bucketwheel.toolkit.timing.yard import Yard, yard_of

TIMED_RULES = PLACEMENT_RULES | TERMINAL_RULES | CYCLE_RULES | {Feature.PINS}
"""The rules under which each stockpile has one pass. Compiled timing keeps them all."""

TIMETABLE_RULES = TIMED_RULES | PORT_RULES | {Feature.SHIFTS}
"""Those that `Timetable` keeps, given a task for each of `Instance.operations`."""

GROUND_RULES = frozenset(
    {
        Feature.STACKING,
        Feature.STACK_STEP,
        Feature.INBOUND_RATE,
        Feature.STACKER_STREAMS,
        Feature.STOCKPILE_SPACING,
        Feature.CLOSURES,
        Feature.FOOTPRINTS,
        Feature.KEEPS_SPACING,
    }
)
"""Those of `TIMED_RULES` that timing keeps only if `Yard.checks_ground`."""

__all__ = [
    "GROUND_RULES",
    "NONE",
    "SLACK",
    "TIMED_RULES",
    "TIMETABLE_RULES",
    "TOUCHING",
    "Access",
    "Crew",
    "Cursor",
    "Dice",
    "Draft",
    "Draws",
    "Exchange",
    "Job",
    "Machine",
    "Plan",
    "Stop",
    "Table",
    "Timetable",
    "Yard",
    "allocation_free",
    "array_of",
    "below",
    "beyond",
    "book_stacking",
    "cancel_stacking",
    "cargo_of",
    "chance",
    "clearing_lag",
    "compiled",
    "compiled_tables",
    "earliest_on_rail",
    "earliest_stacking",
    "earliest_starts",
    "features_of",
    "figure",
    "find_obstacle",
    "first_awaited",
    "first_drafts",
    "free_stretches",
    "fused",
    "ground_free",
    "inlined",
    "is_on_grid",
    "is_there",
    "kept_clear",
    "lag_behind",
    "late_draft",
    "listed",
    "lower_bound",
    "may_take",
    "next_awaited",
    "on_stack_grid",
    "overrun",
    "paper",
    "portable",
    "quoted",
    "reach",
    "ready_times",
    "resume",
    "schedule_of",
    "seek",
    "start_pass",
    "step",
    "stops_of",
    "subroutine",
    "tasks_of",
    "uniform",
    "yard_of",
]
