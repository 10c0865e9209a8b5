"""The stockpiles once they all have a place, with what the rules ask of each."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from bucketwheel.core import Instance, Placement
from bucketwheel.core.geometry import reach

SLACK = 1e-8
"""Metres or minutes that are only rounding: well inside the checker's tolerance."""

Layout = Mapping[str, Placement]
"""Where the stockpiles without a given position go."""


class Machine(NamedTuple):
    number: int
    """Its index in `Instance.reclaimers`."""
    id: str
    rail: int
    side: int
    other: int | None
    low: float
    high: float


class Cargo(NamedTuple):
    """What its vessel, if it has one, asks of a stockpile."""

    release: float
    vessel: int | None = None
    previous: str | None = None
    max_pause: float = math.inf
    is_last: bool = False


class Pile(NamedTuple):
    id: str
    pad: str
    low: float
    high: float
    duration: float
    machines: tuple[Machine, ...]
    """Those that may take it and can reach it, left to right."""
    cargo: Cargo


class Way(NamedTuple):
    """One way to reclaim a stockpile."""

    pile: Pile
    machine: Machine
    origin: float
    target: float

    @classmethod
    def of(cls, pile: Pile, machine: Machine, rightward: bool) -> "Way":
        if rightward:
            return cls(pile, machine, pile.low, pile.high)
        return cls(pile, machine, pile.high, pile.low)


def machines_of(instance: Instance) -> list[Machine]:
    machines: list[Machine] = []
    for index, rail in enumerate(instance.rails):
        first = len(machines)
        for side, reclaimer in enumerate(rail.reclaimers):
            other = first + 1 - side if len(rail.reclaimers) == 2 else None
            limits = reach(instance, rail, side)
            machines.append(Machine(first + side, reclaimer.id, index, side, other, *limits))
    return machines


def cargoes_of(instance: Instance) -> dict[str, Cargo]:
    cargoes = {pile.id: Cargo(max(0.0, pile.ready_time)) for pile in instance.stockpiles}
    for index, vessel in enumerate(instance.vessels):
        release = max(vessel.eta, *(cargoes[name].release for name in vessel.stockpiles))
        pause = math.inf if vessel.max_pause is None else vessel.max_pause
        for previous, name in zip((None, *vessel.stockpiles), vessel.stockpiles, strict=False):
            cargoes[name] = Cargo(release, index, previous, pause, name == vessel.stockpiles[-1])
    return cargoes


def describe_work(instance: Instance, layout: Layout) -> list[Pile]:
    beside: dict[str, list[Machine]] = {}
    for machine in machines_of(instance):
        for pad in instance.rails[machine.rail].pads:
            beside.setdefault(pad, []).append(machine)
    cargoes = cargoes_of(instance)
    piles = []
    for pile in instance.stockpiles:
        pad, low = layout[pile.id][1:] if pile.start is None else (pile.pad or "", pile.start)
        high = low + pile.length
        able = [
            machine
            for machine in beside[pad]
            if pile.reclaimer in (None, machine.id)
            and machine.low - SLACK <= low
            and high <= machine.high + SLACK
        ]
        piles.append(Pile(pile.id, pad, low, high, pile.duration, tuple(able), cargoes[pile.id]))
    return piles
