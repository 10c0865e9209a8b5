"""Lists the children of labels that may yet lead to a better schedule."""

import math

from bucketwheel.toolkit import NONE, Table, allocation_free, earliest_on_rail, portable

from .estimates import Estimates
from .labels import Bench, Level, Record
from .problem import WAYS, Problem, Rails, sailing


@allocation_free
def extend(
    problem: Problem,
    rails: Rails,
    estimates: Estimates,
    level: Level,
    bench: Bench,
    children: Table,
    first: int,
    end: int,
) -> int:
    """Of these labels. Returns the first for whose children there is no room."""
    tally = level.tally[0]
    for parent in range(first, end):
        if tally.children + len(problem.earliest) * (1 + len(problem.berths)) > len(children):
            return parent
        label = level.labels[parent]
        oldest, untouched = unpack(problem, level, label, bench)
        for vessel in range(oldest, len(problem.ships)):
            leg = bench.next_legs[vessel]
            if (
                vessel >= untouched
                and label.cost + _if_skipped(problem, estimates, bench, oldest, vessel)
                >= tally.cutoff
            ):
                break
            for way in range(WAYS * leg, WAYS * (leg + (leg < problem.ships[vessel].end))):
                berth = _first_berth(problem, bench, way)
                while bench.heads[way] < math.inf and (
                    berth == NONE or bench.berths[berth] < math.inf
                ):
                    child = children[tally.children]
                    child.parent, child.way, child.berth = parent, way, berth
                    child.start = _start(problem, rails, bench, way, berth)
                    child.estimate = label.cost + _estimate(
                        problem,
                        rails,
                        estimates,
                        bench,
                        child,
                        oldest,
                        max(untouched, vessel + 1),
                        tally.cutoff - label.cost,
                    )
                    is_wanted = child.estimate < tally.cutoff and child.start <= problem.latest[way]
                    tally.children += is_wanted
                    # A later berth leaves an earlier one to a vessel that is listed later.
                    if (
                        berth == NONE
                        or berth + 1 == len(bench.berths)
                        or child.estimate >= math.inf
                    ):
                        break
                    berth += 1
    return end


@portable(inline=True)
def is_made(label: Record, leg: int) -> bool:
    return bool((label.low >> leg if leg < 63 else label.high >> (leg - 63)) & 1)


@portable(inline=True)
def unpack(problem: Problem, level: Level, label: Record, bench: Bench) -> tuple[int, int]:
    """Returns the first vessel that has not left, and the first from which on none has begun."""
    at, oldest, untouched = label.at, len(problem.ships), 0
    for berth in range(len(bench.berths)):
        bench.berths[berth], at = level.figures[at], at + 1
    for vessel in range(len(problem.ships)):
        ship = problem.ships[vessel]
        leg = ship.first
        while leg < ship.end and is_made(label, leg):
            leg, untouched = leg + 1, vessel + 1
        bench.next_legs[vessel] = leg
        oldest = min(oldest, vessel) if leg < ship.end else oldest
        for way in range(WAYS * leg, WAYS * ship.end):
            if way < WAYS * label.end:
                bench.heads[way], at = level.figures[at], at + 1
            else:
                bench.heads[way] = problem.earliest[way]
    for machine in range(len(bench.free)):
        bench.free[machine] = level.figures[at + machine]
    return oldest, untouched


@portable(inline=True)
def _first_berth(problem: Problem, bench: Bench, way: int) -> int:
    """The last to fall free in time, or else the next."""
    if not problem.legs[way // WAYS].needs_berth:
        return NONE
    berth = 0
    while berth + 1 < len(bench.berths) and bench.berths[berth + 1] <= max(
        bench.heads[way], bench.berths[0]
    ):
        berth += 1
    return berth


@portable(inline=True)
def _start(problem: Problem, rails: Rails, bench: Bench, way: int, berth: int) -> float:
    start = bench.heads[way] if berth == NONE else max(bench.heads[way], bench.berths[berth])
    number = problem.legs[way // WAYS].pile
    is_on_rail = problem.machines[way] != NONE and not rails.yard.piles[number].is_fixed
    if start < problem.quiet_from and is_on_rail:
        return _clear_of_stops(rails, number, problem.machines[way], way % 2 == 0, start)
    return float(start)


@portable
def _clear_of_stops(
    rails: Rails, number: int, machine: int, rightward: bool, start: float
) -> float:
    rails.jobs[number].machine, rails.jobs[number].rightward = machine, rightward
    return earliest_on_rail(rails.yard, rails.jobs, rails.cursor, number, start)


@portable(inline=True)
def _if_skipped(
    problem: Problem, estimates: Estimates, bench: Bench, oldest: int, vessel: int
) -> float:
    """If this vessel or a later one goes next, no other pass ends before its release."""
    cost, release = estimates.suffixes[vessel], problem.ships[vessel].release
    for earlier in range(oldest, vessel):
        ship, leg = problem.ships[earlier], bench.next_legs[earlier]
        if leg < ship.end:
            end = release + (problem.legs[leg + 1].rest if leg + 1 < ship.end else 0.0)
            cost += ship.weight * max(0.0, end - ship.due)
    return float(cost)


@portable(inline=True)
def _estimate(
    problem: Problem,
    rails: Rails,
    estimates: Estimates,
    bench: Bench,
    child: Record,
    oldest: int,
    untouched: int,
    allowed: float,
) -> float:
    """The least that the child's pass and all after it can cost."""
    way, start = child.way, child.start
    own, end = problem.legs[way // WAYS], child.start + problem.durations[child.way]
    after_berths(problem, rails, bench, child)
    # A berth that is held falls free after a pass that turns no sooner than this one.
    first_berth = min(bench.new_berths[0], start) if len(bench.berths) else 0.0
    if len(bench.berths) and bench.new_berths[len(bench.berths) - 1] < math.inf:
        first_berth = bench.new_berths[0]
    ship = problem.ships[own.vessel]
    alone = priced = ship.weight * (sailing(problem, ship, end) - ship.due) if own.is_last else 0.0
    by_suffix, soonest, vessel, lags, heads = 0.0, math.inf, oldest, problem.lags[way], bench.heads
    while vessel < len(problem.ships):
        ship, leg = problem.ships[vessel], bench.next_legs[vessel] + (vessel == own.vessel)
        if vessel >= untouched:
            by_suffix = max(by_suffix, alone + estimates.suffixes[vessel])
            if ship.release > start + problem.longest_lag or by_suffix >= allowed:
                soonest = min(soonest, ship.release)
                break
        if leg < ship.end:
            at = WAYS * leg
            head = min(
                min(max(heads[at], start + lags[at]), max(heads[at + 1], start + lags[at + 1])),
                min(
                    max(heads[at + 2], start + lags[at + 2]),
                    max(heads[at + 3], start + lags[at + 3]),
                ),
            )
            head = max(head, first_berth) if problem.legs[leg].needs_berth else head
            alone += ship.weight * (
                sailing(problem, ship, head + problem.legs[leg].rest) - ship.due
            )
            priced += estimates.costs[leg, _slot(estimates, head)]
            soonest = min(soonest, head)
        vessel += 1
    priced += estimates.unhindered[vessel]
    for machine in range(len(bench.free)):
        free = max(soonest, end if machine == problem.machines[way] else bench.free[machine])
        priced -= estimates.machine_rents[machine, _slot(estimates, free)]
    for berth in range(len(bench.berths)):
        priced -= estimates.berth_rents[_slot(estimates, bench.new_berths[berth])]
    return float(max(by_suffix, alone, priced))


@portable(inline=True)
def _slot(estimates: Estimates, time: float) -> int:
    return int(
        min(len(estimates.berth_rents) - 1, max(0.0, time - estimates.origin) * estimates.per_slot)
    )


@portable(inline=True)
def after_berths(problem: Problem, rails: Rails, bench: Bench, child: Record) -> None:
    """In order of time. One that is held is free at infinity."""
    berths, size = bench.new_berths, len(bench.berths)
    for berth in range(size):
        berths[berth] = bench.berths[
            berth + (child.berth != NONE and child.berth <= berth < size - 1)
        ]
    if size and child.berth != NONE:
        berths[size - 1] = math.inf
    if size and problem.legs[child.way // WAYS].is_last:
        ship, berth = problem.ships[problem.legs[child.way // WAYS].vessel], size - 1
        free = sailing(problem, ship, child.start + problem.durations[child.way])
        free += rails.yard.turnaround
        while berth and berths[berth - 1] > free:
            berths[berth], berth = berths[berth - 1], berth - 1
        berths[berth] = free
