"""The yard as solvers see it: valid, frozen, and with every default filled in.

Units are metres and minutes.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from bucketwheel.core import tolerance
from bucketwheel.core.operations import Operations
from bucketwheel.core.quay import Berth, Tide
from bucketwheel.core.shifts import Shifts


class Objective(StrEnum):
    MAKESPAN = "makespan"
    VESSEL_DELAY = "vessel_delay"


@dataclass(frozen=True)
class FixedPass:
    start_time: float
    rightward: bool = True
    start_position: float | None = None
    """Where the rest of a delivery or parcel begins, if that is not at an end of its stockpile."""


@dataclass(frozen=True)
class Delivery:
    id: str
    tonnes: float
    ready_time: float = 0.0
    """Never negative."""
    deadline: float | None = None
    reclaimer: str | None = None
    fixed_pass: FixedPass | None = None


@dataclass(frozen=True)
class Parcel:
    id: str
    stockpile: str
    tonnes: float | None = None
    """None if it is the whole of a stockpile, whose own time, pin and fixed pass then hold."""
    duration: float = 0.0
    """Of its tonnes, on the terminal's fastest machine."""
    reclaimer: str | None = None
    fixed_pass: FixedPass | None = None


@dataclass(frozen=True)
class Stockpile:
    id: str
    length: float
    duration: float
    """How long its pass takes on the terminal's fastest machine: see `duration_on`."""
    pad: str | None = None
    start: float | None = None
    """Its left end, or None if the solver places it."""
    reclaimer: str | None = None
    """The machine that it is pinned to."""
    ready_time: float = 0.0
    stack_time: float | None = None
    """How long it takes to build, or None if it is there from the outset."""
    earliest_stack: float = 0.0
    """The earliest decided start of stacking; never negative."""
    stack_start: float | None = None
    """A fixed start of stacking, which may be negative."""
    stack_rate: float = 0.0
    """Tonnes an hour that it draws while it is built; 0 if it gives no tonnes."""
    by_rate: bool = False
    """Its time comes from its tonnes, and so depends on the machine's pace."""
    fixed_pass: FixedPass | None = None
    """Only with a given position and a pin."""
    footprint: tuple[float, float] | None = None
    """The left and right end of the ground that it holds, if that is more than its span."""
    keeps_spacing: bool = False
    """The spacing holds towards every other stockpile, although its position is given."""
    deliveries: tuple[Delivery, ...] = ()
    stock: float = 0.0
    dedicated: bool = False
    """It has a given position and no pass of its own, so its `duration` is 0."""
    capacity: float = math.inf

    def duration_on(self, reclaimer: "Reclaimer") -> float:
        return self.duration * reclaimer.pace if self.by_rate else self.duration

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
    pace: float = 1.0
    """How many times longer than the terminal's fastest machine it takes over a tonne."""
    stack_rate_tph: float | None = None
    stacks_only: bool = False


@dataclass(frozen=True)
class Rail:
    pads: tuple[str, ...]
    reclaimers: tuple[Reclaimer, ...]
    """Left to right."""


@dataclass(frozen=True)
class Vessel:
    id: str
    eta: float
    """What it loaded before minute 0 counts as a later arrival, which leaves its delay as it is."""
    stockpiles: tuple[str, ...]
    """In loading order. With `parcels`, the stockpile of each."""
    max_pause: float | None = None
    weight: float = 1.0
    deadline: float | None = None
    load_as_ready: bool = False
    berthed: bool = False
    resume_by: float | None = None
    fits_berths: tuple[str, ...] = ()
    """If it names none, it fits all."""
    tide: str | None = None
    parcels: tuple[Parcel, ...] = ()
    holds_shiploader: bool = False


@dataclass(frozen=True)
class StackerStream:
    id: str
    pads: tuple[str, ...]
    rate_tph: float


@dataclass(frozen=True)
class Closure:
    pad: str
    start: float
    length: float
    start_time: float = 0.0
    """Never negative."""
    end_time: float = math.inf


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
    stack_step: float | None = None
    stack_origin: float = 0.0
    inbound_rate_tph: float | None = None
    stacker_streams: tuple[StackerStream, ...] = ()
    stockpile_spacing: float = 0.0
    closures: tuple[Closure, ...] = ()
    """Those that end after minute 0."""
    berth_turnaround: float = 0.0
    berths_free_at: tuple[float, ...] = ()
    """When each berth that is turning round at minute 0 is free."""
    ignore_travel: bool = False
    quay: tuple[Berth, ...] = ()
    """If there is one, `berths` and `berths_free_at` sum it up."""
    shiploaders: int | None = None
    tides: tuple[Tide, ...] = ()
    sailing_gap: float = 0.0
    other_sailings: tuple[float, ...] = ()
    """In order of time."""
    shifts: Shifts | None = None
    """If the clocks change, these are the starts of stacking. `stack_step` then allows more."""

    @cached_property
    def operations(self) -> Operations:
        return Operations(self)

    @cached_property
    def pads(self) -> tuple[str, ...]:
        """Each once, as the rails list them."""
        return tuple(dict.fromkeys(pad for rail in self.rails for pad in rail.pads))

    @cached_property
    def pass_count(self) -> int:
        """The same as `len(operations)`, without making them."""
        count = sum(1 for vessel in self.vessels for parcel in vessel.parcels if parcel.tonnes)
        for pile in self.stockpiles:
            count += len(pile.deliveries) + (0 if pile.dedicated else 1)
        return count

    @property
    def has_sailings(self) -> bool:
        """Whether its schedules say where vessels lie and when they sail."""
        return bool(self.quay or self.shiploaders or self.tides or self.sailing_gap)

    def berths_for(self, vessel: Vessel) -> list[Berth]:
        fits = set(vessel.fits_berths)
        return [berth for berth in self.quay if not fits or berth.id in fits]

    def tide_of(self, vessel: Vessel) -> Tide | None:
        return self._tide_by_id.get(vessel.tide)

    @cached_property
    def _tide_by_id(self) -> Mapping[str | None, Tide]:
        return {tide.id: tide for tide in self.tides}

    @cached_property
    def reclaimers(self) -> tuple[Reclaimer, ...]:
        """Every machine, rail by rail and left to right."""
        return tuple(machine for rail in self.rails for machine in rail.reclaimers)

    @cached_property
    def stockpile_by_id(self) -> Mapping[str, Stockpile]:
        return {stockpile.id: stockpile for stockpile in self.stockpiles}

    @cached_property
    def reclaimer_by_id(self) -> Mapping[str, Reclaimer]:
        return {machine.id: machine for machine in self.reclaimers}

    @cached_property
    def grid_step(self) -> float:
        """Decided positions are multiples of this, and "optimal" is meant on that grid."""
        if self.position_step is not None:
            return self.position_step
        figures = {self.pad_length, self.stockpile_spacing}
        figures.update(stockpile.length for stockpile in self.stockpiles)
        figures.update(stockpile.start or 0.0 for stockpile in self.stockpiles)
        figures.update(edge for stockpile in self.stockpiles for edge in stockpile.footprint or ())
        figures.update(
            size for closure in self.closures for size in (closure.start, closure.length)
        )
        fractional = [figure for figure in figures if figure % 1]
        for places in range(3):
            if all(abs(figure - round(figure, places)) < 1e-9 for figure in fractional):
                return 1 / 10.0**places
        return 0.001

    @cached_property
    def leeway(self) -> float:
        """The minutes by which a proof must let any limit be overrun: see `core.tolerance`."""
        limits = [stop.start_time for machine in self.reclaimers for stop in machine.downtimes]
        limits += [closure.start_time for closure in self.closures]
        for vessel in self.vessels:
            limits += vessel.eta, vessel.deadline or 0.0, vessel.resume_by or 0.0
            limits += [each.fixed_pass.start_time for each in vessel.parcels if each.fixed_pass]
        for pile in self.stockpiles:
            limits += pile.ready_time, pile.stack_start or pile.earliest_stack
            limits += [pile.fixed_pass.start_time] if pile.fixed_pass else []
            limits += [delivery.deadline or delivery.ready_time for delivery in pile.deliveries]
            limits += [each.fixed_pass.start_time for each in pile.deliveries if each.fixed_pass]
        limits += self.other_sailings[-1:]
        limits += [window.end_time for tide in self.tides for window in tide.windows[-1:]]
        limits += [window.start_time for berth in self.quay for window in berth.outages[-1:]]
        speed = math.inf if self.ignore_travel else self.travel_speed
        return tolerance.leeway(self.pass_count, speed, max(limits, default=0.0))
