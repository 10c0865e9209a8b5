"""What was read, in one line, for a planner to hold against what the file was meant to say."""

from collections.abc import Sequence

from bucketwheel.client.charts.wording import counted
from bucketwheel.client.timetable import clock, figure
from bucketwheel.client.zones import find_zone
from bucketwheel.v1.instance_pb2 import Delivery, Instance, Parcel


def summary(instance: Instance) -> str:
    piles = instance.stockpiles
    tonnes = [pile.tonnes for pile in piles if pile.HasField("tonnes")]
    parts = [counted(len(piles), "stockpile")]
    if tonnes:
        share = f" in {len(tonnes):,} of them" if len(tonnes) < len(piles) else ""
        parts.append(f"{figure(sum(tonnes))} t{share}")
    if stock := sum(pile.stock for pile in piles):
        parts.append(f"{figure(stock)} t in stock")
    parts += _loads([train for pile in piles for train in pile.deliveries], "train")
    parts += _loads([parcel for vessel in instance.vessels for parcel in vessel.parcels], "parcel")
    if instance.quay:
        parts.append(counted(len(instance.quay), "berth"))
    if instance.tides:
        windows = counted(sum(len(tide.windows) for tide in instance.tides), "window")
        parts.append(f"{counted(len(instance.tides), 'tide')} with {windows}")
    parts.append(counted(len(instance.vessels), "vessel"))
    if instance.vessels:
        parts.append(f"arriving {_arrivals(instance)}")
    return ", ".join(parts)


def _loads(loads: Sequence[Delivery | Parcel], noun: str) -> list[str]:
    tonnes = sum(load.tonnes for load in loads)
    weighed = f" of {figure(tonnes)} t in all" if all(load.tonnes for load in loads) else ""
    return [counted(len(loads), noun) + weighed] if loads else []


def _arrivals(instance: Instance) -> str:
    etas = [vessel.eta for vessel in instance.vessels]
    ends = dict.fromkeys((min(etas), max(etas)))
    zone = instance.time_zone or "UTC"
    # A zone that is unknown, or a time beyond the calendar, is for the server to refuse.
    if instance.HasField("plan_start") and find_zone(zone) and all(abs(x) < 1e9 for x in ends):
        return f"{' to '.join(clock(instance, minute) for minute in ends)} ({zone})"
    return f"at minute {' to '.join(map(figure, ends))}"
