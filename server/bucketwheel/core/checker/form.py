"""Whether a schedule can be read at all. The other rules rely on these."""

from collections.abc import Collection, Iterable, Iterator

from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Instance
from bucketwheel.core.schedule import Route, Schedule
from bucketwheel.core.wording import quoted

LARGEST = 1e13
"""Past this, rounding alone could hide a broken rule. Comparing with it also catches NaN."""

_UNUSABLE = f"a figure that is not a number or is beyond {LARGEST:g}"


def violations(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    machines = dict.fromkeys(machine.id for machine in instance.reclaimers)
    routed = [route.reclaimer for route in schedule.routes]
    placed = [placement.stockpile for placement in schedule.placements]
    loaded = [loading.vessel for loading in schedule.loadings]
    yield from _names("route", "reclaimer", routed, machines)
    yield from _names("placement", "stockpile", placed, instance.stockpile_by_id)
    stacked = [stacking.stockpile for stacking in schedule.stackings]
    yield from _names("stacking", "stockpile", stacked, instance.stockpile_by_id)
    yield from _names("loading", "vessel", loaded, {vessel.id for vessel in instance.vessels})
    for machine in sorted(machines.keys() - routed):
        yield _malformed(f"Reclaimer {quoted(machine)} has no route.", machine)
    for route in schedule.routes:
        yield from _moves(route, instance.stockpile_by_id)
    yield from _stated_numbers(schedule)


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


def _moves(route: Route, stockpiles: Collection[str]) -> Iterator[Violation]:
    for number, (start, end, origin, target, stockpile) in enumerate(route.moves, 1):
        if not abs(start) + abs(end) + abs(origin) + abs(target) <= 2 * LARGEST:
            yield _malformed(
                f"Move {number} of reclaimer {quoted(route.reclaimer)} has {_UNUSABLE}.",
                route.reclaimer,
            )
        if stockpile and stockpile not in stockpiles:
            yield _malformed(
                f"Move {number} of reclaimer {quoted(route.reclaimer)} reclaims stockpile "
                f"{quoted(stockpile)}, which does not exist.",
                route.reclaimer,
                stockpile,
            )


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
    if not abs(schedule.makespan or 0.0) <= LARGEST:
        yield _malformed(f"The makespan is {_UNUSABLE}.")


def _malformed(message: str, *ids: str) -> Violation:
    return Violation(Rule.WELL_FORMED, message, ids)
