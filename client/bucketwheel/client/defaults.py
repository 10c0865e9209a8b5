"""The contract's defaults, for client code that needs the rails and machines of an instance."""

from bucketwheel.v1.instance_pb2 import Closure, Footprint, Instance, Rail, Reclaimer, Stockpile


def rails_of(instance: Instance) -> list[Rail]:
    """Copies of the rails with pads, reclaimers, homes and every position filled in."""
    return [_filled_in(rail, instance.pad_length) for rail in instance.rails or [Rail()]]


def reclaimers_of(instance: Instance) -> list[Reclaimer]:
    """Every machine, rail by rail and left to right, with its defaults filled in."""
    return [machine for rail in rails_of(instance) for machine in rail.reclaimers]


def shares_pads(instance: Instance) -> bool:
    """Whether a pad lies beside two rails."""
    pads = [pad for rail in rails_of(instance) for pad in rail.pads]
    return len(set(pads)) < len(pads)


def fastest_rate(instance: Instance) -> float:
    """The tonnes an hour of the terminal's fastest machine, or 0 if no rate is given."""
    machines = (machine for rail in instance.rails for machine in rail.reclaimers)
    own = (machine.reclaim_rate_tph for machine in machines if not machine.stacks_only)
    return max(
        (rate or instance.reclaim_rate_tph for rate in own), default=instance.reclaim_rate_tph
    )


def pass_time(instance: Instance, stockpile: Stockpile, machine: Reclaimer | None = None) -> float:
    """How many minutes a machine, by default the fastest, takes to reclaim a stockpile."""
    if stockpile.HasField("reclaim_time"):
        return stockpile.reclaim_time
    if stockpile.HasField("tonnes"):
        own = machine and (machine.reclaim_rate_tph or instance.reclaim_rate_tph)
        if rate := own or fastest_rate(instance):
            return 60 * stockpile.tonnes / rate
    return stockpile.length / (instance.reclaim_speed or 1.0)


def position_step(instance: Instance) -> float:
    """The grid on which solvers place stockpiles."""
    if instance.HasField("position_step"):
        return instance.position_step
    piles = instance.stockpiles
    stretches: list[Stockpile | Footprint | Closure]
    stretches = [*piles, *(pile.footprint for pile in piles), *instance.closures]
    figures = {instance.pad_length, instance.stockpile_spacing}
    figures.update(size for stretch in stretches for size in (stretch.start, stretch.length))
    for places in range(3):
        if all(abs(figure - round(figure, places)) < 1e-9 for figure in figures):
            return 1 / 10.0**places
    return 0.001


def _filled_in(given: Rail, pad_length: float) -> Rail:
    rail = Rail(
        pads=given.pads or ["A", "B"],
        reclaimers=given.reclaimers or [Reclaimer(id="R0"), Reclaimer(id="R1")],
    )
    for place, machine in enumerate(rail.reclaimers):
        if not machine.HasField("home"):
            machine.home = pad_length if place else 0.0
        _fill_in_positions(machine)
    return rail


def _fill_in_positions(machine: Reclaimer) -> None:
    """A machine that is down at minute 0 stands where it is down, and the other way round."""
    under_way = [stop for stop in machine.downtimes if stop.start_time < 0 < stop.end_time]
    if not machine.HasField("position"):
        places = (stop.position for stop in under_way if stop.HasField("position"))
        machine.position = next(places, machine.home)
    for stop in machine.downtimes:
        if not stop.HasField("position"):
            stop.position = machine.position if stop in under_way else machine.home
