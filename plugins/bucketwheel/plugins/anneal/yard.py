"""The instance as tables of records, which compiled code can read."""

import math
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bucketwheel.core import Instance, Objective
from bucketwheel.plugins.greedy.timetable import home_from_stops, time_tolerance
from bucketwheel.plugins.greedy.work import cargoes_of, machines_of

Table = NDArray[Any]
Record = Any
"""A row of a table. Compiled code reads and writes its fields as attributes."""

NONE = -1


def record_type(reals: str, integers: str = "") -> np.dtype[np.void]:
    fields = [(name, "f8") for name in reals.split()] + [(name, "i4") for name in integers.split()]
    return np.dtype(fields, align=True)


# `due` is when its vessel would leave with no delay; `previous` and `next` are the vessel's.
PILE = record_type("length duration release max_pause due", "vessel previous next pin pad is_given")
# `idle_finish` is when it is done if it has no work; `stops` and `stops_end` index its downtimes.
MACHINE = record_type(
    "sign home position low high idle_finish", "other first_pad last_pad stops stops_end"
)
STOP = record_type("start end position")


class Yard(NamedTuple):
    piles: Table
    machines: Table
    stops: Table
    loose: NDArray[np.int32]
    """The stockpiles whose position is to be decided."""
    pad_length: float
    speed: float
    gap: float
    step: float
    tolerance: float
    berths: int
    """0 if they cannot run short."""
    vessels: int
    fixed_order: bool
    open_end: bool
    minimises_delay: bool


def pad_names(instance: Instance) -> list[str]:
    return [pad for rail in instance.rails for pad in rail.pads]


def yard_of(instance: Instance) -> Yard:
    stops = [
        (stop.start_time, stop.end_time, stop.position)
        for machine in instance.reclaimers
        for stop in machine.downtimes
    ]
    piles, berths = _piles(instance), instance.berths or 0
    return Yard(
        piles=piles,
        machines=_machines(instance),
        stops=np.array(stops, STOP),
        loose=np.flatnonzero(piles["is_given"] == 0).astype(np.int32),
        pad_length=float(instance.pad_length),
        speed=float(instance.travel_speed),
        gap=float(instance.safety_gap),
        step=float(instance.grid_step),
        tolerance=time_tolerance(instance),
        berths=berths if berths < len(instance.vessels) else 0,
        vessels=len(instance.vessels),
        fixed_order=bool(instance.fixed_order),
        open_end=bool(instance.open_end),
        minimises_delay=instance.objective is Objective.VESSEL_DELAY,
    )


def _piles(instance: Instance) -> Table:
    numbers: dict[str | None, int] = {pile.id: n for n, pile in enumerate(instance.stockpiles)}
    pins: dict[str | None, int] = {machine.id: n for n, machine in enumerate(instance.reclaimers)}
    pads: dict[str | None, int] = {pad: n for n, pad in enumerate(pad_names(instance))}
    cargoes = cargoes_of(instance)
    following = {cargo.previous: numbers[name] for name, cargo in cargoes.items()}
    dues = [
        vessel.eta + sum(instance.stockpile_by_id[name].duration for name in vessel.stockpiles)
        for vessel in instance.vessels
    ]
    rows = []
    for pile in instance.stockpiles:
        release, vessel, previous, max_pause, _ = cargoes[pile.id]
        due, vessel = (math.inf, NONE) if vessel is None else (dues[vessel], vessel)
        links = (vessel, numbers.get(previous, NONE), following.get(pile.id, NONE))
        ties = (pins.get(pile.reclaimer, NONE), pads.get(pile.pad, NONE), pile.start is not None)
        rows.append((pile.length, pile.duration, release, max_pause, due, *links, *ties))
    return np.array(rows, PILE)


def _machines(instance: Instance) -> Table:
    pads = list(accumulate((len(rail.pads) for rail in instance.rails), initial=0))
    stops = list(accumulate((len(machine.downtimes) for machine in instance.reclaimers), initial=0))
    rows = []
    for number, _, rail, side, other, low, high in machines_of(instance):
        machine = instance.reclaimers[number]
        finish = 0.0 if instance.open_end else home_from_stops(machine, instance.travel_speed)
        places = (-1.0 if side else 1.0, machine.home, machine.position, low, high, finish)
        ranges = (pads[rail], pads[rail + 1] - 1, stops[number], stops[number + 1])
        rows.append((*places, NONE if other is None else other, *ranges))
    return np.array(rows, MACHINE)
