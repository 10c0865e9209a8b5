"""What the model decides of each pass, each stockpile and each vessel."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from ortools.sat.python.cp_model import CpModel, IntVar, LiteralT

from bucketwheel.core import Operation, Stockpile, Vessel
from bucketwheel.toolkit import Access, Crew, Machine, Stop, is_there, stops_of

from .clock import ModelClock
from .grid import Grid
from .linear import Linear, Term, Ticks
from .stackings import StackingTime, stacking_of

Key = TypeVar("Key")
Window = tuple[float, float]
"""The earliest and the latest start, in minutes."""
Switch = Callable[[str], LiteralT]
"""Given a rule in a planner's words, the literal that puts it in force."""


def always(_rule: str) -> LiteralT:
    return True


@dataclass(eq=False, kw_only=True)
class Segment:
    """A straight line in the time-position plane: a pass, or a stop that does not move."""

    start: Ticks
    window: Window
    duration: float
    """On the fastest of its machines."""
    durations: Mapping[Machine, float]
    left: Linear
    length: float
    machines: Mapping[Machine, LiteralT]
    directions: Mapping[bool, LiteralT]
    """By whether it runs rightward."""
    origin: Linear
    target: Linear

    def on(self, machine: Machine) -> "Segment":
        duration = self.durations[machine]
        return self if duration == self.duration else replace(self, duration=duration)

    def ends(self, rightward: bool) -> tuple[Linear, Linear]:
        """The origin and the target for one direction."""
        right = self.left + self.length
        return (self.left, right) if rightward else (right, self.left)


@dataclass(eq=False, kw_only=True)
class Site:
    """Where a stockpile lies, and when."""

    pile: Stockpile
    left: Linear
    pads: Mapping[str, IntVar]
    cell: IntVar | None = None
    stacking: StackingTime | None = None
    comes: Ticks | None = None
    """From when its ground is surely its own. None if that is from the outset."""
    goes: Ticks | None = None
    """None if it stays."""


@dataclass(eq=False, kw_only=True)
class Job(Segment):
    operation: Operation
    site: Site
    start: IntVar
    end: Ticks
    machines: Mapping[Machine, IntVar]
    rightward: IntVar
    stations: Mapping[tuple[Machine, str], IntVar]
    """Machine and pad together."""

    @property
    def pile(self) -> Stockpile:
        return self.site.pile


@dataclass(eq=False, kw_only=True)
class Standstill(Segment):
    stop: Stop
    machine: Machine


@dataclass
class Variables:
    model: CpModel
    access: Access
    clock: ModelClock
    grid: Grid
    jobs: dict[Operation, Job] = field(default_factory=dict)
    sites: dict[str, Site] = field(default_factory=dict)
    sailings: dict[str, IntVar] = field(default_factory=dict)
    """Of the vessels that may have to wait once they are loaded."""
    berths: dict[str, dict[str, IntVar]] = field(default_factory=dict)
    """By vessel and berth, if there is a quay."""

    def add_all(self, able: Sequence[Crew], windows: Sequence[Window]) -> None:
        """Both are by the number of each operation."""
        instance, clock = self.access.instance, self.clock
        for pile in (pile for pile in instance.stockpiles if pile.dedicated):
            pads = self._one_of([pile.pad or ""])
            self.sites[pile.id] = Site(pile=pile, left=Linear(pile.span[0]), pads=pads)
        for operation, takers, window in zip(instance.operations, able, windows, strict=True):
            self._add_job(operation, takers, window)
        for vessel in instance.vessels:
            if vessel.tide or instance.sailing_gap:
                sails = self.model.new_int_var(0, clock.ticks(clock.horizon) + 1, "")
                self.model.add(sails >= self.cargo(vessel)[-1].end)
                self.sailings[vessel.id] = sails
            if instance.quay:
                self.berths[vessel.id] = self._one_of([berth.id for berth in instance.quay])

    def cargo(self, vessel: Vessel) -> list[Job]:
        return [self.jobs[each] for each in self.access.instance.operations.cargo(vessel)]

    def deliveries(self, pile: Stockpile) -> list[Job]:
        return [self.jobs[each] for each in self.access.instance.operations.deliveries(pile)]

    def sails(self, vessel: Vessel) -> Ticks:
        return self.sailings.get(vessel.id, self.cargo(vessel)[-1].end)

    def _add_job(self, operation: Operation, takers: Crew, window: Window) -> None:
        model, clock, pile = self.model, self.clock, operation.pile
        stations = self._one_of(
            [(m, pad) for m in takers for pad in m.rail.pads if pile.pad in (None, pad)]
        )
        site = self._site(pile, stations, window[1])
        left, length = site.left, pile.length
        if operation.fixed_pass and operation.fixed_pass.start_position is not None:
            low, high = operation.stretch(pile.span[0])
            left, length = Linear(low), high - low
        rightward = model.new_bool_var("")
        along = Linear(0.0, (Term(length, rightward, 1),))
        earliest, latest = clock.ticks(window[0]), clock.ticks(window[1]) + 1
        start = model.new_int_var(earliest, max(earliest, latest), "")
        machines = {m: self.any_of([x for s, x in stations.items() if s[0] is m]) for m in takers}
        durations = {machine: operation.duration_on(machine.reclaimer) for machine in takers}
        duration = min(durations.values(), default=operation.duration)
        end: Ticks = start + clock.ticks(duration)
        if len(set(durations.values())) > 1:
            end = model.new_int_var(earliest, clock.ticks(2 * clock.horizon) + 2, "")
            model.add(end == start + sum(clock.ticks(durations[m]) * machines[m] for m in takers))
        if operation.is_whole:
            site.goes = end
        elif site.comes is None and not is_there(pile):
            site.comes = start  # of its first delivery
        self.jobs[operation] = Job(
            operation=operation,
            site=site,
            start=start,
            end=end,
            window=window,
            duration=duration,
            durations=durations,
            left=left,
            length=length,
            machines=machines,
            stations=stations,
            rightward=rightward,
            directions={True: rightward, False: ~rightward},
            origin=left + length - along,
            target=left + along,
        )

    def _site(
        self, pile: Stockpile, stations: Mapping[tuple[Machine, str], IntVar], latest: float
    ) -> Site:
        """The pass that reclaims it whole comes first, and decides the pad for all others."""
        beside = {pad: [x for s, x in stations.items() if s[1] == pad] for _, pad in stations}
        if site := self.sites.get(pile.id):
            for pad, there in () if pile.pad else site.pads.items():
                self.model.add_exactly_one([*beside.get(pad, ()), ~there])
            return site
        instance, pads = self.access.instance, {pad: self.any_of(x) for pad, x in beside.items()}
        site = self.sites[pile.id] = Site(pile=pile, left=Linear(pile.start or 0.0), pads=pads)
        if pile.start is None:
            top = max(0, self.grid.starts((0.0, instance.pad_length), pile.length)[1])
            site.cell = self.model.new_int_var(0, top, "")
            site.left = self.grid.position(site.cell, top)
        site.stacking = stacking_of(self.model, instance, self.clock, pile, latest)
        if site.stacking and not is_there(pile):
            site.comes = site.stacking.takes_hold
        return site

    @cached_property
    def standstills(self) -> list[Standstill]:
        return [
            Standstill(
                stop=stop,
                machine=machine,
                start=self.clock.ticks(stop.start_time),
                window=(stop.start_time, stop.start_time),
                duration=stop.end_time - stop.start_time,
                durations={machine: stop.end_time - stop.start_time},
                left=Linear(stop.position),
                length=0.0,
                machines={machine: True},
                directions={True: True},
                origin=Linear(stop.position),
                target=Linear(stop.position),
            )
            for machine in self.access.machines
            for stop in stops_of(machine.reclaimer)
        ]

    def _one_of(self, keys: Sequence[Key]) -> dict[Key, IntVar]:
        literals = {key: self.model.new_bool_var("") for key in keys}
        self.model.add_exactly_one(literals.values())
        return literals

    def any_of(self, exclusive: Sequence[IntVar]) -> IntVar:
        if len(exclusive) == 1:
            return exclusive[0]
        literal = self.model.new_bool_var("")
        self.model.add_exactly_one([*exclusive, ~literal])
        return literal
