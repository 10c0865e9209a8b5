"""Decodes vessels."""

from collections.abc import Collection, Sequence

from bucketwheel.core.model import Vessel
from bucketwheel.core.wording import quoted
from bucketwheel.server.codec.faults import ARRIVAL, TIME, Faults
from bucketwheel.v1 import instance_pb2 as pb


def decode_vessels(
    faults: Faults, messages: Sequence[pb.Vessel], stockpiles: Collection[str]
) -> tuple[Vessel, ...]:
    vessels, seen = [], set()
    carriers: dict[str, str] = {}
    for index, message in enumerate(messages):
        path, owner = f"vessels[{index}]", f"vessel {quoted(message.id)}"
        if not message.id:
            faults.add(f"{path}.id", "a vessel needs an id")
        elif message.id in seen:
            faults.add(f"{path}.id", f"{owner} is listed more than once")
        seen.add(message.id)
        eta = faults.number(f"{path}.eta", message.eta, ARRIVAL, owner)
        pause = None
        if message.HasField("max_pause"):
            pause = faults.number(f"{path}.max_pause", message.max_pause, TIME, owner)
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
        vessels.append(Vessel(message.id, eta, tuple(message.stockpiles), pause))
    return tuple(vessels)
