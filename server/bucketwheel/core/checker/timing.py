"""When stockpiles may be reclaimed: ready times, a fixed order, vessels and berths."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Violation, slack
from bucketwheel.core.model import Vessel
from bucketwheel.core.wording import figure, quoted


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    yield from _ready_times(evidence)
    if instance.fixed_order:
        yield from _fixed_order(evidence)
    for vessel in instance.vessels:
        if vessel.id in evidence.loadings:
            yield from _vessel_start(evidence, vessel)
            yield from _loading_order(evidence, vessel)
    if instance.berths is not None:
        yield from _berths(evidence, instance.berths)


def _ready_times(evidence: Evidence) -> Iterator[Violation]:
    for pile in evidence.instance.stockpiles:
        ready = pile.ready_time
        if ready and evidence.starts.get(pile.id, ready) < ready - slack(ready):
            message = (
                f"Stockpile {quoted(pile.id)} is started at minute "
                f"{figure(evidence.starts[pile.id])}, but is not ready until {figure(ready)}."
            )
            yield _at_start(evidence, pile.id, Rule.READY_TIME, message)


def _fixed_order(evidence: Evidence) -> Iterator[Violation]:
    reclaimed = (pile.id for pile in evidence.instance.stockpiles if pile.id in evidence.starts)
    for earlier, later in pairwise(reclaimed):
        end, start = evidence.ends[earlier], evidence.starts[later]
        if start < end and start < end - slack(end):
            message = (
                f"Stockpile {quoted(later)} is started at minute {figure(start)}, but must wait "
                f"for {quoted(earlier)}, which ends at {figure(end)}."
            )
            yield _at_start(evidence, later, Rule.FIXED_ORDER, message, earlier)


def _vessel_start(evidence: Evidence, vessel: Vessel) -> Iterator[Violation]:
    first = min(vessel.stockpiles, key=evidence.starts.__getitem__)
    start = evidence.starts[first]
    piles = evidence.instance.stockpile_by_id
    # The first stockpile's own ready time is a rule of its own.
    ready, last = max(
        ((piles[id_].ready_time, id_) for id_ in vessel.stockpiles if id_ != first),
        default=(start, first),
    )
    if start < vessel.eta - slack(start):
        reason = f"does not arrive until {figure(vessel.eta)}"
    elif start < ready - slack(start):
        reason = f"its stockpile {quoted(last)} is not ready until {figure(ready)}"
    else:
        return
    message = f"Vessel {quoted(vessel.id)} starts loading at minute {figure(start)}, but {reason}."
    yield _at_start(evidence, first, Rule.VESSEL_START, message, vessel.id)


def _loading_order(evidence: Evidence, vessel: Vessel) -> Iterator[Violation]:
    for earlier, later in pairwise(vessel.stockpiles):
        end, start = evidence.ends[earlier], evidence.starts[later]
        if start < end - slack(end):
            message = (
                f"Vessel {quoted(vessel.id)} starts on stockpile {quoted(later)} at minute "
                f"{figure(start)}, but {quoted(earlier)} comes first and ends at {figure(end)}."
            )
            yield _at_start(evidence, later, Rule.LOADING_ORDER, message, earlier, vessel.id)
        elif vessel.max_pause is not None and start - end > vessel.max_pause + slack(start):
            message = (
                f"Vessel {quoted(vessel.id)} waits {figure(start - end)} min between stockpiles "
                f"{quoted(earlier)} and {quoted(later)}, but may pause only "
                f"{figure(vessel.max_pause)} min."
            )
            yield _at_start(evidence, later, Rule.MAX_PAUSE, message, earlier, vessel.id)


def _berths(evidence: Evidence, berths: int) -> Iterator[Violation]:
    moored: list[tuple[float, str]] = []
    for vessel, start, end, _ in sorted(evidence.loadings.values(), key=lambda each: each[1:3]):
        while moored and moored[0][0] <= start + slack(start):
            heapq.heappop(moored)
        if len(moored) >= berths:
            free_at, other = moored[0]
            yield Violation(
                Rule.BERTHS,
                f"Vessel {quoted(vessel)} starts loading at minute {figure(start)}, but no berth "
                f"is free: {quoted(other)} holds one until {figure(free_at)}.",
                (vessel, other),
                start,
            )
        heapq.heappush(moored, (end, vessel))


def _at_start(
    evidence: Evidence, stockpile: str, rule: Rule, message: str, *others: str
) -> Violation:
    move, machine = min(evidence.passes[stockpile])
    ids = (stockpile, *others, machine)
    return Violation(rule, message, ids, move.start_time, move.start_position)
