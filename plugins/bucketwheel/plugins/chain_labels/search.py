"""Carries the labels from the first stockpile to the last."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from bucketwheel.core import Instance, Run
from bucketwheel.toolkit import paper

from . import labels
from .labels import Indices, Table

SHORT_CHAIN = 300
"""Up to this many stockpiles, interpreting the steps is quicker than loading numba."""


class Steps(NamedTuple):
    extend: Callable[[Table, Table, float], tuple[Table, Table]]
    unbeaten: Callable[[Table, Table, Indices], Indices]


class Outcome(NamedTuple):
    choices: list[int]
    makespan: float
    exact: bool
    """No unbeaten label was dropped."""


@cache
def compiled_steps() -> Steps:
    from bucketwheel.toolkit import compiled

    steps = Steps(compiled(labels.extend), compiled(labels.unbeaten))
    extended, keys = steps.extend(np.zeros((1, 5)), np.ones(8), 0.0)
    steps.unbeaten(extended, keys, keys.argsort())
    return steps


def steps_at_hand(instance: Instance) -> Steps | None:
    """None if the chain is long enough to be worth waiting for the compiler."""
    if compiled_steps.cache_info().currsize:
        return compiled_steps()
    return (
        Steps(labels.extend, labels.unbeaten) if len(instance.stockpiles) <= SHORT_CHAIN else None
    )


def stages_of(instance: Instance) -> Table:
    speed, gap = instance.travel_speed, instance.safety_gap / instance.travel_speed
    # Each later pass, and the way home, starts no sooner than the work before it allows. A figure
    # that is at most its floor past the label's time therefore delays none of them.
    up_floor = -instance.reclaimers[1].home / speed - gap
    down_floor = instance.reclaimers[0].home / speed - gap
    stages = []
    for pile in reversed(instance.stockpiles):
        low, high = (end / speed for end in pile.span)
        takers = (paper.may_take(instance, side, pile) for side in (0, 1))
        stages.append((low, high, pile.duration, pile.ready_time, up_floor, down_floor, *takers))
        up_floor = min(up_floor + pile.duration, -high - gap)
        down_floor = min(down_floor + pile.duration, low - gap)
    return np.array(stages[::-1], np.float64).reshape(-1, 8)


def carry(instance: Instance, stages: Table, steps: Steps, most: int, run: Run) -> Outcome | None:
    """Keep at most `most` labels a stage. None if time runs out."""
    speed = instance.travel_speed
    gap = instance.safety_gap / speed
    left, right = (machine.position / speed for machine in instance.reclaimers)
    front = np.array([[0.0, -left, left, -right, right]])
    trail, exact = [], True
    for stage in stages:
        if run.should_stop():
            return None
        extended, keys = steps.extend(front, stage, gap)
        kept = steps.unbeaten(extended, keys, keys.argsort(kind="stable"))
        if len(kept) > most:
            kept, exact = _thinned(kept, keys[kept], most), False
        front = extended.take(kept, axis=0)
        trail.append(kept.astype(np.min_scalar_type(len(extended))))

    # Getting home is getting there from above and from below. The one that has to give way on its
    # way home is still there before the other.
    left, right = (machine.home / speed for machine in instance.reclaimers)
    at_home = (front + np.array([0.0, left, -left, right, -right])).max(axis=1)
    makespans = front[:, labels.NOW] if instance.open_end else at_home
    label, choices = int(makespans.argmin()), []
    widths = [1, *map(len, trail)]
    for rows, width in zip(trail[::-1], widths[-2::-1], strict=True):
        choice, label = divmod(int(rows[label]), width)
        choices.append(choice)
    return Outcome(choices[::-1], float(makespans.min()), exact)


def _thinned(rows: Indices, keys: Table, most: int) -> Indices:
    """Evenly spread in time, for a late label may be the one whose idle machine is well placed."""
    return rows[np.unique(keys.searchsorted(np.linspace(keys[0], keys[-1], most // 2)))]
