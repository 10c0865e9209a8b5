"""The rules of a terminal that replanning does not take."""

from bucketwheel.client.defaults import reclaimers_of, shares_pads
from bucketwheel.client.errors import InvalidInputError
from bucketwheel.v1.instance_pb2 import Instance


def refuse_port_rules(instance: Instance) -> None:
    """What is left of a plan would lose them, and so allow plans that cannot be carried out."""
    piles, vessels = instance.stockpiles, instance.vessels
    uses = {
        "named berths": instance.quay,
        "a limit on shiploaders": instance.HasField("shiploaders"),
        "tides": any(vessel.tide for vessel in vessels),
        "a sailing gap": instance.sailing_gap,
        "a pad beside two rails": shares_pads(instance),
        "a machine that only stacks": any(each.stacks_only for each in reclaimers_of(instance)),
        "deliveries": any(pile.deliveries for pile in piles),
        "dedicated stockpiles": any(pile.dedicated for pile in piles),
        "parcels": any(vessel.parcels for vessel in vessels),
    }
    if used := [rule for rule, is_used in uses.items() if is_used]:
        fault = f"cannot be replanned, as it has {', '.join(used)}; solve the yard as it now stands"
        raise InvalidInputError.at("instance", fault)
