"""What an instance asks of a solver: one of eight variants, and rules beyond the plain model."""

import math
from enum import StrEnum
from itertools import product
from typing import NamedTuple

from bucketwheel.core.model import Instance, Objective


class Variant(NamedTuple):
    reclaimers: int
    """The most machines on one rail."""
    decides_positions: bool
    fixed_order: bool


class Feature(StrEnum):
    """A solver is offered an instance only if it declares every feature that the instance uses."""

    PREEMPTIVE = "preemptive"
    PINS = "pins"
    PAD_WITHOUT_START = "pad_without_start"
    MIXED_PLACEMENT = "mixed_placement"
    POSITION_STEP = "position_step"
    SINGLE_PAD = "single_pad"
    OWN_TIMES = "own_times"
    READY_TIMES = "ready_times"
    SAFETY_GAP = "safety_gap"
    RAIL_OVERRUN = "rail_overrun"
    HOMES = "homes"
    START_POSITIONS = "start_positions"
    OPEN_END = "open_end"
    DOWNTIMES = "downtimes"
    SEVERAL_RAILS = "several_rails"
    VESSELS = "vessels"
    MAX_PAUSE = "max_pause"
    BERTHS = "berths"
    VESSEL_DELAY = "vessel_delay"


# These two sets never grow: a plugin that declares them must not come to claim a later rule.
PLACEMENT_RULES = frozenset(
    {Feature.PAD_WITHOUT_START, Feature.MIXED_PLACEMENT, Feature.POSITION_STEP, Feature.SINGLE_PAD}
)
TERMINAL_RULES = frozenset(
    {
        Feature.OWN_TIMES,
        Feature.READY_TIMES,
        Feature.SAFETY_GAP,
        Feature.RAIL_OVERRUN,
        Feature.HOMES,
        Feature.START_POSITIONS,
        Feature.OPEN_END,
        Feature.DOWNTIMES,
        Feature.SEVERAL_RAILS,
        Feature.VESSELS,
        Feature.MAX_PAUSE,
        Feature.BERTHS,
        Feature.VESSEL_DELAY,
    }
)


def variants(
    *,
    reclaimers: int | None = None,
    decides_positions: bool | None = None,
    fixed_order: bool | None = None,
) -> frozenset[Variant]:
    """The variants that match; an argument that is left out matches both of its values."""
    return frozenset(
        Variant(*choice)
        for choice in product(
            (1, 2) if reclaimers is None else (reclaimers,),
            (False, True) if decides_positions is None else (decides_positions,),
            (False, True) if fixed_order is None else (fixed_order,),
        )
    )


def variant_of(instance: Instance) -> Variant:
    return Variant(
        reclaimers=max(len(rail.reclaimers) for rail in instance.rails),
        decides_positions=any(pile.start is None for pile in instance.stockpiles),
        fixed_order=instance.fixed_order,
    )


def features_of(instance: Instance) -> frozenset[Feature]:
    piles, machines = instance.stockpiles, instance.reclaimers
    unplaced = [pile for pile in piles if pile.start is None]
    used = {
        Feature.PREEMPTIVE: instance.preemptive,
        Feature.PINS: len(machines) > 1 and any(pile.reclaimer for pile in piles),
        Feature.PAD_WITHOUT_START: any(pile.pad for pile in unplaced),
        Feature.MIXED_PLACEMENT: 0 < len(unplaced) < len(piles),
        Feature.POSITION_STEP: unplaced and instance.position_step is not None,
        Feature.SINGLE_PAD: unplaced and any(len(rail.pads) == 1 for rail in instance.rails),
        Feature.OWN_TIMES: any(
            not math.isclose(pile.duration * instance.reclaim_speed, pile.length, rel_tol=1e-14)
            for pile in piles
        ),
        Feature.READY_TIMES: any(pile.ready_time > 0 for pile in piles),
        Feature.SAFETY_GAP: instance.safety_gap > 0,
        Feature.RAIL_OVERRUN: instance.rail_overrun > 0,
        Feature.HOMES: any(
            machine.home != pad_end
            for rail in instance.rails
            for machine, pad_end in zip(rail.reclaimers, (0, instance.pad_length), strict=False)
        ),
        Feature.START_POSITIONS: any(machine.position != machine.home for machine in machines),
        Feature.OPEN_END: instance.open_end,
        Feature.DOWNTIMES: any(machine.downtimes for machine in machines),
        Feature.SEVERAL_RAILS: len(instance.rails) > 1,
        Feature.VESSELS: instance.vessels,
        Feature.MAX_PAUSE: any(vessel.max_pause is not None for vessel in instance.vessels),
        Feature.BERTHS: instance.vessels and instance.berths is not None,
        Feature.VESSEL_DELAY: instance.objective is Objective.VESSEL_DELAY,
    }
    return frozenset(feature for feature, is_used in used.items() if is_used)
