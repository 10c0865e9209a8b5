"""Decodes vessels and their cargoes."""

from collections.abc import Sequence

from bucketwheel.core.model import Parcel, Vessel
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import MOMENT, TIME, WEIGHT, Faults, rounding
from bucketwheel.server.codec.loads import LoadDecoder
from bucketwheel.v1 import instance_pb2 as pb


def decode_vessels(
    faults: Faults, messages: Sequence[pb.Vessel], loads: LoadDecoder
) -> tuple[Vessel, ...]:
    vessels, seen = [], set[str]()
    carriers: dict[str, str] = {}
    for index, message in enumerate(messages):
        path = f"vessels[{index}]"
        owner = faults.unique_id(path, "vessel", message.id, seen)
        parcels = loads.parcels(path, message) if message.parcels else ()
        vessels.append(vessel := _vessel(faults, path, message, owner, parcels))
        if not vessel.stockpiles:
            faults.add(f"{path}.stockpiles", f"{owner} needs at least one stockpile")
        elif parcels and message.stockpiles:
            faults.add(
                f"{path}.parcels", f"{owner} has stockpiles and parcels: give one of the two"
            )
        for place, name in enumerate(vessel.stockpiles):
            if (pile := loads.piles.get(name)) is None:
                fault = "does not exist"
            elif pile.dedicated and not parcels:
                fault = "is dedicated: give parcels with tonnes instead"
            elif name in carriers and not pile.dedicated:
                fault = f"is already listed for {carriers[name]}"
            else:
                carriers[name] = owner
                continue
            field = f"parcels[{place}].stockpile" if parcels else f"stockpiles[{place}]"
            faults.add(f"{path}.{field}", f"{owner} loads stockpile {quoted(name)}, which {fault}")
    if vessels and not any(vessel.weight for vessel in vessels):
        faults.add("vessels[0].weight", "every vessel has a weight of 0, but one must be above 0")
    return tuple(vessels)


def _vessel(
    faults: Faults, path: str, message: pb.Vessel, owner: str, parcels: tuple[Parcel, ...]
) -> Vessel:
    weight = message.weight if message.HasField("weight") else 1.0
    return Vessel(
        id=message.id,
        eta=_eta(faults, path, message, owner),
        stockpiles=tuple(
            [each.stockpile for each in parcels] if parcels else message.stockpiles[:]
        ),
        max_pause=faults.optional(message, f"{path}.max_pause", TIME, owner),
        weight=faults.number(f"{path}.weight", weight, WEIGHT, owner),
        deadline=faults.optional(message, f"{path}.deadline", MOMENT, owner),
        load_as_ready=message.load_as_ready,
        berthed=message.berthed,
        resume_by=faults.optional(message, f"{path}.resume_by", MOMENT, owner),
        fits_berths=tuple(message.fits_berths[:]),
        tide=message.tide or None,
        parcels=parcels,
        holds_shiploader=message.holds_shiploader,
    )


def _eta(faults: Faults, path: str, message: pb.Vessel, owner: str) -> float:
    """Loading before minute 0 counts as a later arrival, which leaves the delay as it is."""
    eta = faults.number(f"{path}.eta", message.eta, MOMENT, owner)
    if not message.loaded_time:
        return eta
    loaded = faults.number(f"{path}.loaded_time", message.loaded_time, TIME, owner)
    if eta + loaded > 1e-6 + rounding(eta):
        faults.add(
            f"{path}.loaded_time",
            f"{owner} arrives at minute {figure(eta)}, "
            f"so it cannot have loaded for {figure(loaded)} min by minute 0",
        )
    return min(0.0, eta + loaded)
