"""What the model decides about each stockpile: when, by whom, which way, and where."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from ortools.sat.python.cp_model import CpModel, IntVar, LiteralT

from bucketwheel.core import Stockpile
from bucketwheel.toolkit import Access, Crew, Machine, Stop, stops_of

from .clock import Clock
from .grid import Grid
from .linear import Linear, Term, Ticks
from .stackings import StackingTime, stacking_of

Key = TypeVar("Key")
Window = tuple[float, float]
"""The earliest and the latest start, in minutes."""
Switch = Callable[[str], LiteralT]
"""Given a rule in a planner's words, the literal that puts it in force."""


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
class Job(Segment):
    pile: Stockpile
    start: IntVar
    end: Ticks
    stacking: StackingTime | None
    machines: Mapping[Machine, IntVar]
    rightward: IntVar
    cell: IntVar | None
    pads: Mapping[str, IntVar]
    stations: Mapping[tuple[Machine, str], IntVar]
    """Machine and pad together."""


@dataclass(eq=False, kw_only=True)
class Standstill(Segment):
    stop: Stop
    machine: Machine


@dataclass
class Variables:
    model: CpModel
    access: Access
    clock: Clock
    grid: Grid
    jobs: dict[str, Job] = field(default_factory=dict)

    def add_job(self, pile: Stockpile, takers: Crew, window: Window) -> None:
        model, clock = self.model, self.clock
        stations = self._one_of(
            [(m, pad) for m in takers for pad in m.rail.pads if pile.pad in (None, pad)]
        )
        cell, left = None, Linear(pile.start or 0.0)
        if pile.start is None:
            top = max(0, self.grid.starts((0.0, self.access.instance.pad_length), pile.length)[1])
            cell = model.new_int_var(0, top, "")
            left = self.grid.position(cell, top)
        rightward = model.new_bool_var("")
        along = Linear(0.0, (Term(pile.length, rightward, 1),))
        earliest, latest = clock.ticks(window[0]), clock.ticks(window[1]) + 1
        start = model.new_int_var(earliest, max(earliest, latest), "")
        machines = {m: self._any([x for s, x in stations.items() if s[0] is m]) for m in takers}
        durations = {machine: pile.duration_on(machine.reclaimer) for machine in takers}
        end: Ticks = start + clock.ticks(pile.duration)
        if set(durations.values()) != {pile.duration}:
            end = model.new_int_var(earliest, clock.ticks(2 * clock.horizon) + 2, "")
            model.add(end == start + sum(clock.ticks(durations[m]) * machines[m] for m in takers))
        self.jobs[pile.id] = Job(
            pile=pile,
            start=start,
            end=end,
            stacking=stacking_of(model, self.access.instance, clock, pile, window[1]),
            window=window,
            duration=min(durations.values(), default=pile.duration),
            durations=durations,
            left=left,
            length=pile.length,
            machines=machines,
            pads={
                pad: self._any([x for s, x in stations.items() if s[1] == pad])
                for pad in dict.fromkeys(pad for _, pad in stations)
            },
            stations=stations,
            rightward=rightward,
            directions={True: rightward, False: ~rightward},
            origin=left + pile.length - along,
            target=left + along,
            cell=cell,
        )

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

    def _any(self, exclusive: Sequence[IntVar]) -> IntVar:
        if len(exclusive) == 1:
            return exclusive[0]
        literal = self.model.new_bool_var("")
        self.model.add_exactly_one([*exclusive, ~literal])
        return literal
