"""Validates the facts of an instance, each by itself. Only replanning reads them."""

from collections.abc import Iterator

from bucketwheel.core import Instance
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import MOMENT, STOCK, Faults, Range
from bucketwheel.server.codec.stockpiles import Detailed, with_details
from bucketwheel.v1 import instance_pb2 as pb


def has_facts(message: pb.Instance) -> bool:
    machines = (machine for rail in message.rails for machine in rail.reclaimers)
    return (
        any(_actuals(message, with_details(message.stockpiles)))
        or any(vessel.HasField("actual") for vessel in message.vessels)
        or any(machine.HasField("seen") for machine in machines)
    )


def check_facts(faults: Faults, message: pb.Instance, piles: Detailed, instance: Instance) -> None:
    if message.preemptive and has_facts(message):
        faults.add("preemptive", "preemptive cannot be combined with facts")
    for path, owner, facts, has_tonnes in _actuals(message, piles):
        for field in ("start_time", "end_time", "as_of"):
            faults.optional(facts, f"{path}.{field}", MOMENT, owner)
        faults.optional(facts, f"{path}.tonnes_left", STOCK, owner)
        if facts.HasField("tonnes_left") and not has_tonnes:
            faults.add(f"{path}.tonnes_left", f"{owner} has tonnes left, so it needs tonnes")
        if facts.reclaimer and facts.reclaimer not in instance.reclaimer_by_id:
            fault = f"{owner} names reclaimer {quoted(facts.reclaimer)}, which does not exist"
            faults.add(f"{path}.reclaimer", fault)
    _check_kinds(faults, piles)
    for index, vessel in enumerate(message.vessels):
        if vessel.HasField("actual") or vessel.berth_number:
            _check_call(faults, f"vessels[{index}]", vessel, instance)
    _check_sightings(faults, message, instance)


def _check_kinds(faults: Faults, piles: Detailed) -> None:
    for index, pile in piles.items():
        for field, _ in pile.reclaimed.ListFields() if pile.dedicated else ():
            if field.name not in ("tonnes_left", "as_of"):
                fault = f"stockpile {quoted(pile.id)} is dedicated, so only its parcels have passes"
                faults.add(f"stockpiles[{index}].reclaimed.{field.name}", fault)
        if pile.deliveries and pile.HasField("stacked"):
            fault = f"stockpile {quoted(pile.id)} is built by deliveries: give their facts instead"
            faults.add(f"stockpiles[{index}].stacked", fault)
        elif pile.stacked.reclaimer or pile.stacked.HasField("leftward"):
            fault = f"the stacking of stockpile {quoted(pile.id)} is no pass, so has no machine"
            faults.add(f"stockpiles[{index}].stacked.reclaimer", fault)


def _check_sightings(faults: Faults, message: pb.Instance, instance: Instance) -> None:
    span = Range(-instance.rail_overrun, instance.pad_length + instance.rail_overrun, "m")
    for number, rail in enumerate(message.rails):
        for side, machine in enumerate(rail.reclaimers):
            if not machine.HasField("seen"):
                continue
            path = f"rails[{number}].reclaimers[{side}].seen"
            owner = f"reclaimer {quoted(machine.id)}"
            faults.optional(machine.seen, f"{path}.as_of", MOMENT, owner)
            if faults.optional(machine.seen, f"{path}.position", span, owner) is None:
                faults.add(f"{path}.position", f"{owner} was seen, so it needs a position")


def _actuals(message: pb.Instance, piles: Detailed) -> Iterator[tuple[str, str, pb.Actual, bool]]:
    """Each with its path, its owner, and whether that has tonnes."""
    for index, pile in piles.items():
        for field in ("stacked", "reclaimed"):
            if pile.HasField(field):
                owner, weighed = f"stockpile {quoted(pile.id)}", bool(pile.tonnes or pile.dedicated)
                yield f"stockpiles[{index}].{field}", owner, getattr(pile, field), weighed
        for turn, train in enumerate(pile.deliveries):
            if train.HasField("stacked"):
                path = f"stockpiles[{index}].deliveries[{turn}].stacked"
                yield path, f"delivery {quoted(train.id)}", train.stacked, True
    for index, vessel in enumerate(message.vessels):
        for turn, parcel in enumerate(vessel.parcels):
            if parcel.HasField("reclaimed"):
                path = f"vessels[{index}].parcels[{turn}].reclaimed"
                yield path, f"parcel {quoted(parcel.id)}", parcel.reclaimed, True


def _check_call(faults: Faults, path: str, vessel: pb.Vessel, instance: Instance) -> None:
    owner, berth = f"vessel {quoted(vessel.id)}", vessel.actual.berth
    for field in ("arrival_time", "sail_time"):
        faults.optional(vessel.actual, f"{path}.actual.{field}", MOMENT, owner)
    most = instance.berths or len(instance.vessels) + len(instance.berths_free_at)
    if not 0 <= vessel.berth_number <= max(most, 0 if instance.berths else 1000):
        fault = f"{owner} is at berth number {vessel.berth_number}, but they run from 1 to {most}"
        faults.add(f"{path}.berth_number", fault)
    if berth and instance.quay and berth not in (each.id for each in instance.quay):
        faults.add(f"{path}.actual.berth", f"{owner} lies at unknown berth {quoted(berth)}")
    elif berth and not instance.quay and berth not in map(str, range(1, min(most, 1000) + 1)):
        fault = f"the berths have no names, so give a number from 1 to {figure(most)}"
        faults.add(f"{path}.actual.berth", f"{owner} lies at berth {quoted(berth)}, but {fault}")
