"""What the remainder that needs no server does not take. The server's own takes it all."""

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
        "shifts by the clock": instance.stack_by_clock,
        "facts": any(pile.HasField("stacked") or pile.HasField("reclaimed") for pile in piles)
        or any(vessel.HasField("actual") for vessel in vessels)
        or any(machine.HasField("seen") for machine in reclaimers_of(instance)),
    }
    if used := [rule for rule, is_used in uses.items() if is_used]:
        fault = f"has {', '.join(used)}, so only a server can say what is left of it: use replan"
        raise InvalidInputError.at("instance", fault)
