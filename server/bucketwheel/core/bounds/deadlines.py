"""Passes that cannot be as early as a deadline, a running pause or a fixed start demands."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from bucketwheel.core.bounds.earliest import Earliest, cargo_of
from bucketwheel.core.model import Stockpile, Vessel
from bucketwheel.core.wording import figure, listed, quoted

_MOST_STOCKPILES = 6
"""Of one vessel, whose machines' downtimes are looked through for a cause."""


def deadline_obstacles(earliest: Earliest) -> Iterator[str]:
    instance = earliest.instance
    for vessel in instance.vessels:
        cargo = cargo_of(instance, vessel)
        yield from _late_start(earliest, vessel, cargo)
        yield from _late_end(earliest, vessel, cargo)
        yield from _long_pauses(earliest, vessel, cargo)
    carriers = {name: vessel for vessel in instance.vessels for name in vessel.stockpiles}
    for pile in instance.stockpiles:
        if pile.fixed_pass and _misses(earliest, pile, pile.fixed_pass.start_time):
            carrier = carriers.get(pile.id)
            awaited = _awaited(earliest, carrier, pile) if carrier else [pile]
            yield (
                f"The pass of stockpile {quoted(pile.id)} is fixed at minute "
                f"{figure(pile.fixed_pass.start_time)}, but cannot start before minute "
                f"{figure(earliest.starts[pile.id])}"
                f"{_because(_causes(earliest, carrier, awaited))}."
            )


def _misses(earliest: Earliest, pile: Stockpile, latest: float) -> bool:
    return latest < math.inf and earliest.starts[pile.id] > latest + earliest.instance.leeway


def _late_start(earliest: Earliest, vessel: Vessel, cargo: list[Stockpile]) -> Iterator[str]:
    if vessel.resume_by is not None and _misses(earliest, cargo[0], vessel.resume_by):
        causes = _causes(earliest, vessel, _awaited(earliest, vessel, cargo[0]))
        yield (
            f"Vessel {quoted(vessel.id)} must resume loading by minute {figure(vessel.resume_by)}, "
            f"but cannot before minute {figure(earliest.starts[cargo[0].id])}{_because(causes)}."
        )


def _late_end(earliest: Earliest, vessel: Vessel, cargo: list[Stockpile]) -> Iterator[str]:
    if (
        vessel.deadline is not None
        and earliest.end(cargo[-1]) > vessel.deadline + earliest.instance.leeway
    ):
        work = sum(map(earliest.access.duration, cargo))
        causes = [*_causes(earliest, vessel, cargo), f"loading takes {figure(work)} min"]
        yield (
            f"Vessel {quoted(vessel.id)} has a deadline at minute {figure(vessel.deadline)}, but "
            f"cannot be loaded before minute {figure(earliest.end(cargo[-1]))}{_because(causes)}."
        )


def _long_pauses(earliest: Earliest, vessel: Vessel, cargo: list[Stockpile]) -> Iterator[str]:
    """Once one pass has a latest start, the longest pause gives one to each that follows."""
    if vessel.max_pause is None:
        return
    latest = math.inf if vessel.resume_by is None else vessel.resume_by
    for first, second in pairwise(cargo):
        if first.fixed_pass:
            latest = min(latest, first.fixed_pass.start_time)
        if latest < math.inf:
            slowest = max(first.duration_on(m.reclaimer) for m in earliest.access.takers[first.id])
            latest += slowest + vessel.max_pause
        if _misses(earliest, second, latest):
            yield (
                f"Vessel {quoted(vessel.id)} may pause for {figure(vessel.max_pause)} min, so "
                f"stockpile {quoted(second.id)} must start by minute {figure(latest)}, but it "
                f"cannot before minute {figure(earliest.starts[second.id])}"
                f"{_because(_causes(earliest, None, [second]))}."
            )


def _awaited(earliest: Earliest, vessel: Vessel, pile: Stockpile) -> list[Stockpile]:
    """The stockpiles that must be ready before one of a vessel's can start."""
    cargo = cargo_of(earliest.instance, vessel)
    return cargo[: cargo.index(pile) + 1] if vessel.load_as_ready else cargo


def _causes(earliest: Earliest, vessel: Vessel | None, piles: Sequence[Stockpile]) -> list[str]:
    """What holds up the passes of these stockpiles, as far as one figure can tell it."""
    causes = []
    if vessel and vessel.eta > 0:
        causes.append(f"the vessel arrives at minute {figure(vessel.eta)}")
    if vessel and not vessel.berthed and earliest.first_berth > max(0.0, vessel.eta):
        causes.append(f"no berth is free before minute {figure(earliest.first_berth)}")
    last = max(piles, key=earliest.ready_time)
    name, ready = quoted(last.id), earliest.ready_time(last)
    if ready > last.ready_time:
        causes.append(
            f"stacking {name} takes {figure(last.stack_time or 0.0)} min from minute "
            f"{figure(earliest.stack_starts[last.id])} at the earliest"
        )
    elif ready > 0:
        causes.append(f"{name} is not ready until minute {figure(ready)}")
    for pile in piles[:_MOST_STOCKPILES]:
        takers, start = earliest.access.takers[pile.id], earliest.starts[pile.id]
        for machine in (taker.reclaimer for taker in takers if len(takers) <= 2):
            ends = [stop.end_time for stop in machine.downtimes if ready < stop.end_time <= start]
            if ends:
                causes.append(f"{quoted(machine.id)} is down until minute {figure(ends[-1])}")
    return list(dict.fromkeys(causes))


def _because(causes: Sequence[str]) -> str:
    return f": {listed(causes)}" if causes else ""
