"""Whether a schedule can be read at all. The other rules rely on these."""

from collections.abc import Collection, Iterable, Iterator

from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Instance
from bucketwheel.core.schedule import Label, Move, Route, Schedule
from bucketwheel.core.wording import quoted

LARGEST = 1e13
"""Past this, rounding alone could hide a broken rule. Comparing with it also catches NaN."""

_UNUSABLE = f"a figure that is not a number or is beyond {LARGEST:g}"


def violations(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    machines = dict.fromkeys(machine.id for machine in instance.reclaimers)
    routed = [route.reclaimer for route in schedule.routes]
    yield from _names("route", "reclaimer", routed, machines)
    placed = [placement.stockpile for placement in schedule.placements]
    yield from _names("placement", "stockpile", placed, instance.stockpile_by_id)
    stacked = [stacking.stockpile for stacking in schedule.stackings]
    yield from _names("stacking", "stockpile", stacked, instance.stockpile_by_id)
    if schedule.loadings or schedule.sailings:
        yield from _loadings(instance, schedule)
    for machine in sorted(machines.keys() - routed):
        yield _malformed(f"Reclaimer {quoted(machine)} has no route.", machine)
    in_parcels = {parcel.stockpile for vessel in instance.vessels for parcel in vessel.parcels}
    in_parcels |= {pile.id for pile in instance.stockpiles if pile.dedicated}
    for route in schedule.routes:
        yield from _moves(instance, route, in_parcels)
    yield from _stated_numbers(schedule)


def _loadings(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    vessels = {vessel.id for vessel in instance.vessels}
    loaded = [loading.vessel for loading in schedule.loadings]
    sailed = [sailing.vessel for sailing in schedule.sailings]
    # A message's loading is both, so each fault is named once.
    faults = (
        fault for row in (loaded, sailed) for fault in _names("loading", "vessel", row, vessels)
    )
    yield from dict.fromkeys(faults)
    berths = {sailing.berth: None for sailing in schedule.sailings if sailing.berth}
    yield from _names("loading", "berth", berths, {berth.id for berth in instance.quay})


def _names(
    entry: str, kind: str, names: Iterable[str], known: Collection[str]
) -> Iterator[Violation]:
    seen = set()
    for name in names:
        if name not in known:
            yield _malformed(f"A {entry} names {kind} {quoted(name)}, which does not exist.", name)
        elif name in seen:
            yield _malformed(f"There is more than one {entry} for {kind} {quoted(name)}.", name)
        seen.add(name)


def _moves(instance: Instance, route: Route, in_parcels: Collection[str]) -> Iterator[Violation]:
    stockpiles = instance.stockpile_by_id
    for number, move in enumerate(route.moves, 1):
        start, end, origin, target, stockpile = move
        if not abs(start) + abs(end) + abs(origin) + abs(target) <= 2 * LARGEST:
            yield _bad_move(route, number, f"has {_UNUSABLE}")
        if stockpile and stockpile not in stockpiles:
            fault = f"reclaims stockpile {quoted(stockpile)}, which does not exist"
        elif type(stockpile) is Label:
            fault = "" if instance.operations.find(move) else _no_such_load(move)
        elif stockpile in in_parcels:
            fault = f"names no parcel, but stockpile {quoted(stockpile)} is reclaimed in parcels"
        else:
            continue
        if fault:
            yield _bad_move(route, number, fault, str(stockpile))


def _no_such_load(move: Move) -> str:
    if move.delivery and move.parcel:
        return "names both a delivery and a parcel"
    load = f"delivery {quoted(move.delivery)}" if move.delivery else f"parcel {quoted(move.parcel)}"
    if not move.stockpile:
        return f"names {load}, but not its stockpile"
    return f"names {load}, which stockpile {quoted(move.stockpile)} does not have"


def _bad_move(route: Route, number: int, fault: str, *ids: str) -> Violation:
    message = f"Move {number} of reclaimer {quoted(route.reclaimer)} {fault}."
    return _malformed(message, route.reclaimer, *filter(None, ids))


def _stated_numbers(schedule: Schedule) -> Iterator[Violation]:
    for stockpile, _, start in schedule.placements:
        if not abs(start) <= LARGEST:
            yield _malformed(
                f"The placement of stockpile {quoted(stockpile)} has {_UNUSABLE}.", stockpile
            )
    for stockpile, start in schedule.stackings:
        if not abs(start) <= LARGEST:
            yield _malformed(
                f"The stacking of stockpile {quoted(stockpile)} has {_UNUSABLE}.", stockpile
            )
    for vessel, *numbers in schedule.loadings:
        if not all(abs(number) <= LARGEST for number in numbers):
            yield _malformed(f"The loading of vessel {quoted(vessel)} has {_UNUSABLE}.", vessel)
    for vessel, _, time in schedule.sailings:
        if not abs(time or 0.0) <= LARGEST:
            yield _malformed(f"The sailing of vessel {quoted(vessel)} has {_UNUSABLE}.", vessel)
    if not abs(schedule.makespan or 0.0) <= LARGEST:
        yield _malformed(f"The makespan is {_UNUSABLE}.")


def _malformed(message: str, *ids: str) -> Violation:
    return Violation(Rule.WELL_FORMED, message, ids)
