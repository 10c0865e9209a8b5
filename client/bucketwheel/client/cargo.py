"""The passes that an instance calls for: whole stockpiles, deliveries and parcels."""

from typing import Literal

from bucketwheel.client.defaults import fastest_rate, pass_time
from bucketwheel.v1.instance_pb2 import Instance, Vessel

Kind = Literal["stockpile", "delivery", "parcel"]
PassKey = str | tuple[str, str]
"""The id of a stockpile that is reclaimed whole; else ("delivery", id) or ("parcel", id)."""


def cargo_of(vessel: Vessel) -> list[PassKey]:
    """In loading order."""
    return list(vessel.stockpiles) or [
        ("parcel", parcel.id) if parcel.HasField("tonnes") else parcel.stockpile
        for parcel in vessel.parcels
    ]


def stockpiles_of(vessel: Vessel) -> list[str]:
    """Those that it takes or draws on, in loading order."""
    return list(vessel.stockpiles) or [parcel.stockpile for parcel in vessel.parcels]


def carriers(instance: Instance) -> dict[PassKey, str]:
    """The vessel of each pass that loads one."""
    return {key: vessel.id for vessel in instance.vessels for key in cargo_of(vessel)}


def tonnages(instance: Instance) -> dict[PassKey, float]:
    """Of each pass whose tonnes are given."""
    tonnes: dict[PassKey, float] = {}
    for pile in instance.stockpiles:
        if pile.HasField("tonnes") and not pile.dedicated:
            tonnes[pile.id] = pile.tonnes
        tonnes.update((("delivery", each.id), each.tonnes) for each in pile.deliveries)
    for vessel in instance.vessels:
        tonnes.update((("parcel", each.id), each.tonnes) for each in vessel.parcels if each.tonnes)
    return tonnes


def loading_times(instance: Instance) -> dict[PassKey, float]:
    """Of each pass that reclaims, on the terminal's fastest machine."""
    times: dict[PassKey, float] = {
        pile.id: pass_time(instance, pile) for pile in instance.stockpiles if not pile.dedicated
    }
    rate = fastest_rate(instance) or 1.0
    for parcel in (parcel for vessel in instance.vessels for parcel in vessel.parcels):
        times["parcel", parcel.id] = 60 * parcel.tonnes / rate
    return times
