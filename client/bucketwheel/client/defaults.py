"""The contract's defaults, for client code that needs the rails and machines of an instance."""

from bucketwheel.v1.instance_pb2 import Instance, Rail, Reclaimer, Stockpile


def rails_of(instance: Instance) -> list[Rail]:
    """Copies of the rails with pads, reclaimers, homes and every position filled in."""
    return [_filled_in(rail, instance.pad_length) for rail in instance.rails or [Rail()]]


def reclaimers_of(instance: Instance) -> list[Reclaimer]:
    """Every machine, rail by rail and left to right, with its defaults filled in."""
    return [machine for rail in rails_of(instance) for machine in rail.reclaimers]


def fastest_rate(instance: Instance) -> float:
    """The tonnes an hour of the terminal's fastest machine, or 0 if no rate is given."""
    own = (machine.reclaim_rate_tph for rail in instance.rails for machine in rail.reclaimers)
    return max(
        (rate or instance.reclaim_rate_tph for rate in own), default=instance.reclaim_rate_tph
    )


def pass_time(instance: Instance, stockpile: Stockpile) -> float:
    """How many minutes the fastest machine of a valid instance takes to reclaim a stockpile."""
    if stockpile.HasField("reclaim_time"):
        return stockpile.reclaim_time
    if stockpile.HasField("tonnes") and (rate := fastest_rate(instance)):
        return 60 * stockpile.tonnes / rate
    return stockpile.length / (instance.reclaim_speed or 1.0)


def _filled_in(given: Rail, pad_length: float) -> Rail:
    rail = Rail(
        pads=given.pads or ["A", "B"],
        reclaimers=given.reclaimers or [Reclaimer(id="R0"), Reclaimer(id="R1")],
    )
    for place, machine in enumerate(rail.reclaimers):
        if not machine.HasField("home"):
            machine.home = pad_length if place else 0.0
        if not machine.HasField("position"):
            machine.position = machine.home
        for downtime in machine.downtimes:
            if not downtime.HasField("position"):
                downtime.position = machine.home
    return rail
