"""What an instance asks of a solver: one of eight variants, and rules beyond the plain model."""

import math
from enum import StrEnum
from itertools import product
from typing import NamedTuple

from bucketwheel.core.model import Delivery, Instance, Objective, Parcel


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
    STACKING = "stacking"
    STACK_STEP = "stack_step"
    INBOUND_RATE = "inbound_rate"
    STACKER_STREAMS = "stacker_streams"
    STOCKPILE_SPACING = "stockpile_spacing"
    CLOSURES = "closures"
    BERTH_TURNAROUND = "berth_turnaround"
    IGNORE_TRAVEL = "ignore_travel"
    RECLAIMER_RATES = "reclaimer_rates"
    VESSEL_WEIGHTS = "vessel_weights"
    DEADLINES = "deadlines"
    LOAD_AS_READY = "load_as_ready"
    BERTHED = "berthed"
    BERTHS_FREE_AT = "berths_free_at"
    RESUME_BY = "resume_by"
    FIXED_PASSES = "fixed_passes"
    FOOTPRINTS = "footprints"
    KEEPS_SPACING = "keeps_spacing"
    QUAY = "quay"
    SHIPLOADERS = "shiploaders"
    TIDES = "tides"
    SAILING_GAP = "sailing_gap"
    SHARED_PADS = "shared_pads"
    STACKS_ONLY = "stacks_only"
    DELIVERIES = "deliveries"
    DEDICATED = "dedicated"
    PARCELS = "parcels"
    SHIFTS = "shifts"


# These sets never grow: a plugin that declares them must not come to claim a later rule.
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
CYCLE_RULES = frozenset(
    {
        Feature.STACKING,
        Feature.STACK_STEP,
        Feature.INBOUND_RATE,
        Feature.STACKER_STREAMS,
        Feature.STOCKPILE_SPACING,
        Feature.CLOSURES,
        Feature.BERTH_TURNAROUND,
        Feature.IGNORE_TRAVEL,
        Feature.RECLAIMER_RATES,
        Feature.VESSEL_WEIGHTS,
        Feature.DEADLINES,
        Feature.LOAD_AS_READY,
        Feature.BERTHED,
        Feature.BERTHS_FREE_AT,
        Feature.RESUME_BY,
        Feature.FIXED_PASSES,
        Feature.FOOTPRINTS,
        Feature.KEEPS_SPACING,
    }
)

PORT_RULES = frozenset(
    {
        Feature.QUAY,
        Feature.SHIPLOADERS,
        Feature.TIDES,
        Feature.SAILING_GAP,
        Feature.SHARED_PADS,
        Feature.STACKS_ONLY,
        Feature.DELIVERIES,
        Feature.DEDICATED,
        Feature.PARCELS,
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
    used: dict[Feature, object] = {
        Feature.PREEMPTIVE: instance.preemptive,
        Feature.PINS: len(machines) > 1 and any(pile.reclaimer for pile in piles),
        Feature.PAD_WITHOUT_START: any(pile.pad for pile in unplaced),
        Feature.MIXED_PLACEMENT: 0 < len(unplaced) < len(piles),
        Feature.POSITION_STEP: unplaced and instance.position_step is not None,
        Feature.SINGLE_PAD: unplaced and any(len(rail.pads) == 1 for rail in instance.rails),
        Feature.OWN_TIMES: any(
            not math.isclose(pile.duration * instance.reclaim_speed, pile.length, rel_tol=1e-14)
            for pile in piles
            if not pile.dedicated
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
    used |= _cycle_rules(instance) | _port_rules(instance)
    return frozenset(feature for feature, is_used in used.items() if is_used)


def _cycle_rules(instance: Instance) -> dict[Feature, object]:
    """A field that can bind nothing is not in use, so that it keeps no solver away."""
    piles, vessels = instance.stockpiles, instance.vessels
    stacked = any(pile.stack_time is not None for pile in piles)
    fed = stacked or any(pile.deliveries for pile in piles)
    parts: list[Delivery | Parcel] = [each for pile in piles for each in pile.deliveries]
    parts += [parcel for vessel in vessels for parcel in vessel.parcels]
    spaced = instance.stockpile_spacing > 0
    kept = spaced and any(pile.keeps_spacing for pile in piles)
    unplaced = any(pile.start is None for pile in piles)
    berths = bool(vessels) and instance.berths is not None
    return {
        Feature.STACKING: stacked,
        Feature.STACK_STEP: stacked and instance.stack_step is not None,
        Feature.SHIFTS: stacked and instance.shifts,
        Feature.INBOUND_RATE: fed and instance.inbound_rate_tph is not None,
        Feature.STACKER_STREAMS: fed and instance.stacker_streams,
        Feature.STOCKPILE_SPACING: kept or (spaced and unplaced),
        Feature.CLOSURES: instance.closures,
        Feature.BERTH_TURNAROUND: berths and instance.berth_turnaround > 0,
        Feature.IGNORE_TRAVEL: instance.ignore_travel,
        Feature.RECLAIMER_RATES: any(machine.pace != 1 for machine in instance.reclaimers)
        and any(pile.by_rate or pile.dedicated for pile in piles),
        Feature.VESSEL_WEIGHTS: instance.objective is Objective.VESSEL_DELAY
        and any(vessel.weight != 1 for vessel in vessels),
        Feature.DEADLINES: any(vessel.deadline is not None for vessel in vessels),
        Feature.LOAD_AS_READY: any(vessel.load_as_ready for vessel in vessels),
        Feature.BERTHED: berths and any(vessel.berthed for vessel in vessels),
        Feature.BERTHS_FREE_AT: berths and instance.berths_free_at,
        Feature.RESUME_BY: any(vessel.resume_by is not None for vessel in vessels),
        Feature.FIXED_PASSES: any(pile.fixed_pass for pile in piles)
        or any(part.fixed_pass for part in parts),
        Feature.FOOTPRINTS: any(pile.footprint for pile in piles),
        Feature.KEEPS_SPACING: kept,
    }


def _port_rules(instance: Instance) -> dict[Feature, object]:
    """Whoever declares deliveries or parcels also keeps their own pins and deadlines."""
    vessels = instance.vessels
    piles = [pile for pile in instance.stockpiles if pile.deliveries or pile.dedicated]
    return {
        Feature.QUAY: vessels and instance.quay,
        Feature.SHIPLOADERS: vessels and instance.shiploaders is not None,
        Feature.TIDES: any(vessel.tide for vessel in vessels),
        Feature.SAILING_GAP: vessels and instance.sailing_gap > 0,
        Feature.SHARED_PADS: len(instance.pads) < sum(len(rail.pads) for rail in instance.rails),
        Feature.STACKS_ONLY: any(machine.stacks_only for machine in instance.reclaimers),
        Feature.DELIVERIES: any(pile.deliveries for pile in piles),
        Feature.DEDICATED: any(pile.dedicated for pile in piles),
        Feature.PARCELS: any(vessel.parcels for vessel in vessels),
    }


def has_port_rules(instance: Instance) -> bool:
    return any(_port_rules(instance).values())
