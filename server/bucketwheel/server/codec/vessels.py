"""Decodes vessels, and the berths that are taken at minute 0."""

from collections.abc import Collection, Sequence

from bucketwheel.core.model import Vessel
from bucketwheel.core.wording import figure, quoted
from bucketwheel.server.codec.faults import MOMENT, TIME, WEIGHT, Faults, rounding
from bucketwheel.v1 import instance_pb2 as pb


def decode_vessels(
    faults: Faults, messages: Sequence[pb.Vessel], stockpiles: Collection[str]
) -> tuple[Vessel, ...]:
    vessels, seen = [], set[str]()
    carriers: dict[str, str] = {}
    for index, message in enumerate(messages):
        path = f"vessels[{index}]"
        owner = faults.unique_id(path, "vessel", message.id, seen)
        vessels.append(_vessel(faults, path, message, owner))
        if not message.stockpiles:
            faults.add(f"{path}.stockpiles", f"{owner} needs at least one stockpile")
        for place, stockpile in enumerate(message.stockpiles):
            if stockpile not in stockpiles:
                fault = "does not exist"
            elif stockpile in carriers:
                fault = f"is already listed for {carriers[stockpile]}"
            else:
                carriers[stockpile] = owner
                continue
            faults.add(
                f"{path}.stockpiles[{place}]",
                f"{owner} loads stockpile {quoted(stockpile)}, which {fault}",
            )
    if vessels and not any(vessel.weight for vessel in vessels):
        faults.add("vessels[0].weight", "every vessel has a weight of 0, but one must be above 0")
    return tuple(vessels)


def _vessel(faults: Faults, path: str, message: pb.Vessel, owner: str) -> Vessel:
    weight = message.weight if message.HasField("weight") else 1.0
    return Vessel(
        id=message.id,
        eta=_eta(faults, path, message, owner),
        stockpiles=tuple(message.stockpiles),
        max_pause=faults.optional(message, f"{path}.max_pause", TIME, owner),
        weight=faults.number(f"{path}.weight", weight, WEIGHT, owner),
        deadline=faults.optional(message, f"{path}.deadline", MOMENT, owner),
        load_as_ready=message.load_as_ready,
        berthed=message.berthed,
        resume_by=faults.optional(message, f"{path}.resume_by", MOMENT, owner),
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


def decode_berths(faults: Faults, message: pb.Instance) -> tuple[int | None, tuple[float, ...]]:
    """How many there are, and when those that are turning round at minute 0 are free."""
    times = (
        faults.number(f"berths_free_at[{index}]", time, MOMENT)
        for index, time in enumerate(message.berths_free_at)
    )
    free_at = tuple(sorted(time for time in times if time > 0))
    if not message.HasField("berths"):
        return None, free_at
    berths = message.berths
    berthed = [index for index, vessel in enumerate(message.vessels) if vessel.berthed]
    if berths < 1:
        faults.add("berths", f"berths must be at least 1 or left out, but is {berths}")
    elif len(berthed) > berths:
        faults.add(
            f"vessels[{berthed[berths]}].berthed",
            f"{len(berthed)} vessels are berthed, but there are berths for only {berths}",
        )
    elif len(berthed) + len(free_at) > berths:
        faults.add(
            "berths_free_at",
            f"{len(berthed) + len(free_at)} berths are taken at minute 0 ({len(berthed)} by "
            f"berthed vessels, {len(free_at)} turning round), but berths is {berths}",
        )
    return berths, free_at
