"""Demands and pools in slots, as tables for compiled code."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bucketwheel.core import Tide
from bucketwheel.toolkit.proving.capacity import Pool
from bucketwheel.toolkit.proving.prices.demands import Calendar, Demand, Hold, Step, Way
from bucketwheel.toolkit.timing.tables import NONE, Table, array_of

ROUNDING = 1e-9
"""Of a slot."""


@dataclass(slots=True)
class ChangeRow:
    """A pool is taken, or with a negative amount given back."""

    row: int
    amount: float
    at: int
    """Slots after the start of its step or, if it is fixed, the slot itself."""
    is_fixed: bool = False
    if_early: bool = False
    """A sooner start of its step costs at least as much, whatever else happens."""
    if_late: bool = False
    """Together with the like of its way, so does a later one."""


@dataclass(slots=True)
class WayRow:
    slots: int
    length: float
    """The same, not rounded."""
    first: int
    end: int
    """Of its changes."""


@dataclass(slots=True)
class StepRow:
    earliest: int
    latest: int
    is_clipped: bool
    """It could start before `earliest`, but such starts are not worked out one by one."""
    is_first: bool
    """It follows no other."""
    calendar: int
    """A step that has one has only one way."""
    following: int
    first: int
    end: int
    """Of its ways, the quickest first."""
    until: int = 0
    """Like `start`, set by the compiled code: the last start that is worked out."""
    start: int = 0


@dataclass(slots=True)
class DemandRow:
    weight: float
    due: float
    floor: float
    first: int
    end: int
    """Of its steps."""
    first_copy: int
    end_copy: int
    reach: int = 8
    """How many slots past the earliest the starts of its last step are worked out."""


class Tables(NamedTuple):
    demands: Table
    steps: Table
    ways: Table
    changes: Table
    copies: Table
    """The earliest slot of each."""
    capacity: Table
    """By row and slot."""
    openings: Table
    """By calendar and slot: the first time from then on, in slots, that the calendar allows."""
    allowed: Table
    """Likewise the slot of that time, or one beyond the tables."""
    priced: int
    """Later slots are free. Any choice of them is valid."""
    last_start: int
    """The last slot from which every change falls within the tables."""


class Slots(NamedTuple):
    origin: float
    minutes: float
    """Of each."""
    leeway: float

    def within(self, minutes: float) -> int:
        return math.floor(min(1e9, max(0.0, minutes) / self.minutes + ROUNDING))

    def at(self, minute: float) -> int:
        return self.within(minute - self.origin)

    def of(self, minutes: Table) -> Table:
        """`at`, for many that are not before the origin."""
        return ((minutes - self.origin) / self.minutes + ROUNDING).astype(int)

    def openings(self, calendar: Calendar | None, size: int) -> Table:
        """See `Tables.openings`. The end of a window or a point of the grid may be overrun."""
        slots = np.arange(size, dtype=float)
        overrun = self.origin + (slots - 2 * ROUNDING) * self.minutes - self.leeway
        if calendar is None:
            return slots
        if isinstance(calendar, Tide):
            windows = np.array([*calendar.windows, (math.inf, math.inf)])
            opens = windows[np.searchsorted(windows[:, 1], overrun), 0]
        else:
            origin, step = calendar
            opens = origin + step * np.ceil((overrun - origin) / step)
        return np.maximum(slots, (opens - self.origin) / self.minutes)


def uses_of(demand: Demand) -> Iterator[Hold]:
    """Its holds, and the uses of each way, as if all were taken."""
    steps = (replace(demand.steps[0], earliest=time) for time in demand.copies)
    yield from demand.holds * max(1, len(demand.copies))
    for step in steps if demand.copies else demand.steps:
        yield from (
            Hold(pool, amount, step, step) for way in step.ways for pool, amount in way.uses
        )


def worked_out_from(demand: Demand, look_back: float) -> float:
    """Steps that build are worked out from so many minutes before the first of the others."""
    return min(step.earliest for step in demand.steps if not step.builds) - look_back


def first_minute(demand: Demand, look_back: float) -> float:
    """The slots have to begin by then."""
    since = worked_out_from(demand, look_back)
    return min(since if _is_clipped(step, since) else step.earliest for step in demand.steps)


def _is_clipped(step: Step, since: float) -> bool:
    return step.builds and step.earliest < since <= step.latest_end - step.minutes


def least_minutes(hold: Hold) -> float:
    """0 for one that begins or ends at a given minute."""
    if not (isinstance(hold.since, Step) and isinstance(hold.until, Step)):
        return 0.0
    step, minutes = hold.since, hold.longer - hold.later + hold.until.minutes
    while step is not hold.until and step.following:
        step, minutes = step.following, minutes + step.minutes
    return minutes


class TableWriter:
    def __init__(self, rows: Sequence[Pool], slots: Slots, busy: float, room: float) -> None:
        """Slots are priced up to minute `busy`, and `room` minutes after it suit any demand."""
        self.rows, self.slots = {pool: row for row, pool in enumerate(rows)}, slots
        self.priced = slots.at(busy) + 1
        self.last_start = self.priced + slots.within(room) + 2
        self.demands: list[DemandRow] = []
        self.steps: list[StepRow] = []
        self.ways: list[WayRow] = []
        self.changes: list[ChangeRow] = []
        self.copies: list[int] = []
        self._calendars: dict[int, tuple[int, Calendar]] = {}

    def add(self, demand: Demand, look_back: float) -> None:
        slots, first = self.slots, len(self.steps)
        numbers = {step: first + index for index, step in enumerate(demand.steps)}
        later = {step.following for step in demand.steps}
        clip = slots.at(since := worked_out_from(demand, look_back))
        holds: dict[Step, list[Hold]] = defaultdict(list)
        for hold in (hold for hold in demand.holds if hold.pool in self.rows):
            ends = dict.fromkeys(x for x in (hold.since, hold.until) if isinstance(x, Step))
            for step in ends or demand.steps[-1:]:
                holds[step].append(hold)
        for step in demand.steps:
            ways = len(self.ways)
            for way in step.ways:
                self._add_way(step, way, holds[step])
            latest = slots.at(step.latest_end - step.minutes)
            is_clipped = _is_clipped(step, since)
            self.steps.append(
                StepRow(
                    clip if is_clipped else slots.at(step.earliest),
                    latest,
                    is_clipped,
                    step not in later,
                    self._calendar(step.calendar),
                    numbers[step.following] if step.following else NONE,
                    ways,
                    len(self.ways),
                )
            )
        due, floor = ((time - slots.origin) / slots.minutes for time in (demand.due, demand.floor))
        copies = len(self.copies), len(self.copies) + len(demand.copies)
        self.copies += (min(slots.at(time), self.last_start) for time in demand.copies)
        self.demands.append(DemandRow(demand.weight, due, floor, first, len(self.steps), *copies))

    def tables(self) -> Tables:
        offsets = [way.slots for way in self.ways] + [x.at for x in self.changes if not x.is_fixed]
        size = self.last_start + max(offsets) + 2
        capacity = np.zeros((len(self.rows), size))
        for row, pool in zip(capacity, self.rows, strict=True):
            row += pool.capacity
            for start, end, amount in pool.outages:
                row[self.slots.at(start) : self.slots.at(end)] -= amount
        calendars = [*(each for _, each in self._calendars.values()), None]  # never empty
        openings = np.array([self.slots.openings(calendar, size) for calendar in calendars])
        return Tables(
            array_of(DemandRow, self.demands),
            array_of(StepRow, self.steps),
            array_of(WayRow, self.ways),
            array_of(ChangeRow, self.changes),
            np.array(self.copies, np.int64),
            np.maximum(0.0, capacity),
            openings,
            np.minimum(openings + ROUNDING, size).astype(np.int32),
            self.priced,
            self.last_start,
        )

    def _add_way(self, step: Step, way: Way, holds: Collection[Hold]) -> None:
        slots, first = self.slots, len(self.changes)
        own = (Hold(pool, amount, step, step) for pool, amount in way.uses if pool in self.rows)
        for pool, amount, since, until, longer, later in (*own, *holds):
            takes, frees = (
                math.ceil(later / slots.minutes - ROUNDING),
                slots.within(way.minutes + longer),
            )
            if since is until and takes >= frees:
                continue
            row, from_given = self.rows[pool], not isinstance(since, Step)
            if since is step:
                lasts = until is not step
                self.changes.append(ChangeRow(row, amount, takes, if_early=lasts))
            elif not isinstance(since, Step):
                self.changes.append(self._fixed(row, amount, since, if_late=until is step))
            if until is step:
                self.changes.append(ChangeRow(row, -amount, frees, if_late=from_given))
            elif not isinstance(until, Step):
                self.changes.append(self._fixed(row, -amount, until, if_late=False))
        length = way.minutes / slots.minutes
        self.ways.append(WayRow(slots.within(way.minutes), length, first, len(self.changes)))

    def _fixed(self, row: int, amount: float, minute: float, *, if_late: bool) -> ChangeRow:
        at = min(self.slots.at(minute), self.priced)
        return ChangeRow(row, amount, at, is_fixed=True, if_late=if_late)

    def _calendar(self, calendar: Calendar | None) -> int:
        if calendar is None:
            return NONE
        key = id(calendar) if isinstance(calendar, Tide) else 0  # there is only one grid
        return self._calendars.setdefault(key, (len(self._calendars), calendar))[0]
