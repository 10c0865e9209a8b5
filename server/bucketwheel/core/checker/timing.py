"""When stockpiles may be reclaimed: ready times, a fixed order, vessels, deadlines and berths."""

import heapq
import math
from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Vessel
from bucketwheel.core.tolerance import slack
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
            yield from _in_time(evidence, vessel)
    if instance.berths is not None:
        yield from _berths(evidence, instance.berths)


def _ready_times(evidence: Evidence) -> Iterator[Violation]:
    for pile in evidence.instance.stockpiles:
        ready = evidence.ready_time(pile)
        if ready and evidence.starts.get(pile.id, ready) < ready - slack(ready):
            message = (
                f"Stockpile {quoted(pile.id)} is started at minute "
                f"{figure(evidence.starts[pile.id])}, "
                f"but is not ready until minute {figure(ready)}."
            )
            yield _at_start(evidence, pile.id, Rule.READY_TIME, message)


def _fixed_order(evidence: Evidence) -> Iterator[Violation]:
    reclaimed = (pile.id for pile in evidence.instance.stockpiles if pile.id in evidence.starts)
    for earlier, later in pairwise(reclaimed):
        end, start = evidence.ends[earlier], evidence.starts[later]
        if start < end and start < end - slack(end):
            message = (
                f"Stockpile {quoted(later)} is started at minute {figure(start)}, but must wait "
                f"for {quoted(earlier)}, which ends at minute {figure(end)}."
            )
            yield _at_start(evidence, later, Rule.FIXED_ORDER, message, earlier)


def _vessel_start(evidence: Evidence, vessel: Vessel) -> Iterator[Violation]:
    first = min(vessel.stockpiles, key=evidence.starts.__getitem__)
    start = evidence.starts[first]
    piles = evidence.instance.stockpile_by_id
    # The first stockpile's own ready time is a rule of its own.
    awaited = () if vessel.load_as_ready else vessel.stockpiles
    ready, last = max(
        ((evidence.ready_time(piles[id_]), id_) for id_ in awaited if id_ != first),
        default=(start, first),
    )
    if start < vessel.eta - slack(start):
        reason = f"does not arrive until minute {figure(vessel.eta)}"
    elif start < ready - slack(start):
        reason = f"its stockpile {quoted(last)} is not ready until minute {figure(ready)}"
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
                f"{figure(start)}, but {quoted(earlier)} comes first "
                f"and ends at minute {figure(end)}."
            )
            yield _at_start(evidence, later, Rule.LOADING_ORDER, message, earlier, vessel.id)
        elif vessel.max_pause is not None and start - end > vessel.max_pause + slack(start):
            message = (
                f"Vessel {quoted(vessel.id)} waits {figure(start - end)} min between stockpiles "
                f"{quoted(earlier)} and {quoted(later)}, but may pause only "
                f"{figure(vessel.max_pause)} min."
            )
            yield _at_start(evidence, later, Rule.MAX_PAUSE, message, earlier, vessel.id)


def _in_time(evidence: Evidence, vessel: Vessel) -> Iterator[Violation]:
    _, start, end, _ = evidence.loadings[vessel.id]
    if vessel.resume_by is not None and start > vessel.resume_by + slack(start):
        message = (
            f"Vessel {quoted(vessel.id)} resumes loading at minute {figure(start)}, "
            f"but must do so by minute {figure(vessel.resume_by)}."
        )
        first = min(vessel.stockpiles, key=evidence.starts.__getitem__)
        yield _at_start(evidence, first, Rule.MAX_PAUSE, message, vessel.id)
    if vessel.deadline is not None and end > vessel.deadline + slack(end):
        message = (
            f"Vessel {quoted(vessel.id)} is loaded until minute {figure(end)}, "
            f"but its deadline is minute {figure(vessel.deadline)}."
        )
        last = max(vessel.stockpiles, key=evidence.ends.__getitem__)
        yield Violation(Rule.DEADLINE, message, (vessel.id, last), end)


def _berths(evidence: Evidence, berths: int) -> Iterator[Violation]:
    instance = evidence.instance
    berthed = {vessel.id for vessel in instance.vessels if vessel.berthed}
    stays = sorted(
        (-math.inf if vessel in berthed else start, end + instance.berth_turnaround, vessel)
        for vessel, start, end, _ in evidence.loadings.values()
    )
    # When each berth is free, and who holds it: nobody, if it was left before minute 0.
    taken = sorted((free_at, "") for free_at in instance.berths_free_at)
    for start, end, vessel in stays:
        while taken and vessel not in berthed and taken[0][0] <= start + slack(start):
            heapq.heappop(taken)
        if len(taken) >= berths:
            yield _no_berth(evidence, vessel, *taken[0])
        heapq.heappush(taken, (end, vessel))


def _no_berth(evidence: Evidence, vessel: str, free_at: float, other: str) -> Violation:
    start = evidence.loadings[vessel].start_time
    holder = f"{quoted(other)} holds one" if other else "one is turning round"
    turnaround = ", with its turnaround" if other and evidence.instance.berth_turnaround else ""
    return Violation(
        Rule.BERTHS,
        f"Vessel {quoted(vessel)} starts loading at minute {figure(start)}, but no berth "
        f"is free: {holder} until minute {figure(free_at)}{turnaround}.",
        (vessel, other) if other else (vessel,),
        start,
    )


def _at_start(
    evidence: Evidence, stockpile: str, rule: Rule, message: str, *others: str
) -> Violation:
    move, machine = min(evidence.passes[stockpile])
    ids = (stockpile, *others, machine)
    return Violation(rule, message, ids, move.start_time, move.start_position)
