"""Bounds on the mean vessel delay, for built yards and for the whole cycle, and often the proof.

`Pools` relaxes the terminal to a few capacities, which a `Tariff` bounds at any size and `pooled`
solves exactly for runs of vessels. Where the stockpiles are placed, `orders` searches the real
yard, collisions included, with both as its guides.
"""

import math
from collections.abc import Iterator

from bucketwheel.core import (
    CYCLE_RULES,
    PLACEMENT_RULES,
    PORT_RULES,
    TERMINAL_RULES,
    Feature,
    Finding,
    Instance,
    Objective,
    Rail,
    Reclaimer,
    Run,
    Solver,
    Stockpile,
    Vessel,
    hookimpl,
    variants,
)


def solve(instance: Instance, run: Run) -> Iterator[Finding]:
    from .strategy import findings

    return findings(instance, run)


def declines(instance: Instance) -> str | None:
    return None if instance.objective is Objective.VESSEL_DELAY else "it bounds only vessel delay"


def prepare() -> None:
    """Every instance runs the same compiled code, and two vessels in a queue need all of it."""
    from bucketwheel.toolkit.proving import Tariff

    instance = Instance(
        pad_length=9.0,
        travel_speed=1.0,
        stockpiles=(Stockpile("P", 1.0, 1.0, "A", 1.0), Stockpile("Q", 1.0, 1.0, "A", 5.0)),
        rails=(Rail(("A",), (Reclaimer("R0", 0.0, 0.0),)),),
        vessels=(Vessel("V", 0.0, ("P",)), Vessel("W", 0.0, ("Q",))),
        objective=Objective.VESSEL_DELAY,
    )
    list(solve(instance, Run(deadline=math.inf)))
    Tariff.prepare()  # for cp-sat too, which shares its processes


@hookimpl
def bucketwheel_solvers() -> list[Solver]:
    return [
        Solver(
            name="delay-bound",
            version="1.2",
            summary="Bounds vessel delay by prices and relaxations, and solves built yards exactly",
            solve=solve,
            variants=variants(),
            features=PLACEMENT_RULES
            | TERMINAL_RULES
            | CYCLE_RULES
            | PORT_RULES
            | {Feature.PINS, Feature.SHIFTS},
            meant_for=frozenset({Feature.VESSEL_DELAY}),
            priority=28,
            declines=declines,
            prepare=prepare,
        )
    ]
