"""Starts of stacking that keep to the wall clock while the clocks change."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bucketwheel.core.model import Instance


class Shifts(NamedTuple):
    """Multiples of `step` from `origin`; but from `since` to `until`, each is `later_by`."""

    step: float
    origin: float
    since: float = math.inf
    until: float = math.inf
    later_by: float = 0.0


def with_shifts(instance: "Instance", shifts: Shifts) -> "Instance":
    """Its `stack_step` becomes a finer one that has all their starts, so proofs on that hold."""
    step, origin, _, _, later_by = shifts
    if abs(math.remainder(later_by, step)) < 1e-9:
        return replace(instance, stack_step=step, stack_origin=origin)
    is_in_seconds = abs(60 * step - round(60 * step)) < 1e-9
    finer = math.gcd(round(60 * step), round(60 * later_by)) / 60 if is_in_seconds else None
    return replace(instance, stack_step=finer, stack_origin=origin, shifts=shifts)
