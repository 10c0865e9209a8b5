"""When stockpiles may be reclaimed: ready times, a fixed order, vessels and deadlines."""

from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core.checker.evidence import Evidence, Key, id_of, name_of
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


def _ready_times(evidence: Evidence) -> Iterator[Violation]:
    for name, ready in evidence.ready_times.items():
        if ready and evidence.starts.get(name, ready) < ready - slack(ready):
            yield _not_ready(evidence, name, name)
    for parcel in (load for load in evidence.loads if not load.delivery):
        ready = evidence.ready_times[parcel.pile.id]
        if ready and evidence.starts[parcel] < ready - slack(ready):
            yield _not_ready(evidence, parcel, parcel.pile.id)


def _not_ready(evidence: Evidence, key: Key, stockpile: str) -> Violation:
    message = (
        f"Stockpile {quoted(stockpile)} is started at minute {figure(evidence.starts[key])}, "
        f"but is not ready until minute {figure(evidence.ready_times[stockpile])}."
    )
    return _at_start(evidence, key, Rule.READY_TIME, message)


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
    first = min(evidence.cargo(vessel), key=evidence.starts.__getitem__)
    start = evidence.starts[first]
    # The first stockpile's own ready time is a rule of its own.
    own = first if isinstance(first, str) else first.pile.id
    awaited = () if vessel.load_as_ready else vessel.stockpiles
    ready, last = max(
        [(evidence.ready_times[id_], id_) for id_ in awaited if id_ != own] or [(start, "")]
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
    for earlier, later in pairwise(evidence.cargo(vessel)):
        end, start = evidence.ends[earlier], evidence.starts[later]
        if start < end - slack(end):
            message = (
                f"Vessel {quoted(vessel.id)} starts on {name_of(later)} at minute "
                f"{figure(start)}, but {quoted(id_of(earlier))} comes first "
                f"and ends at minute {figure(end)}."
            )
            yield _at_start(evidence, later, Rule.LOADING_ORDER, message, id_of(earlier), vessel.id)
        elif vessel.max_pause is not None and start - end > vessel.max_pause + slack(start):
            message = (
                f"Vessel {quoted(vessel.id)} waits {figure(start - end)} min between "
                f"{'parcels' if vessel.parcels else 'stockpiles'} {quoted(id_of(earlier))} "
                f"and {quoted(id_of(later))}, but may pause only "
                f"{figure(vessel.max_pause)} min."
            )
            yield _at_start(evidence, later, Rule.MAX_PAUSE, message, id_of(earlier), vessel.id)


def _in_time(evidence: Evidence, vessel: Vessel) -> Iterator[Violation]:
    _, start, end, _ = evidence.loadings[vessel.id]
    if vessel.resume_by is not None and start > vessel.resume_by + slack(start):
        message = (
            f"Vessel {quoted(vessel.id)} resumes loading at minute {figure(start)}, "
            f"but must do so by minute {figure(vessel.resume_by)}."
        )
        first = min(evidence.cargo(vessel), key=evidence.starts.__getitem__)
        yield _at_start(evidence, first, Rule.MAX_PAUSE, message, vessel.id)
    if vessel.deadline is not None and end > vessel.deadline + slack(end):
        message = (
            f"Vessel {quoted(vessel.id)} is loaded until minute {figure(end)}, "
            f"but its deadline is minute {figure(vessel.deadline)}."
        )
        last = max(evidence.cargo(vessel), key=evidence.ends.__getitem__)
        yield Violation(Rule.DEADLINE, message, (vessel.id, id_of(last)), end)


def _at_start(evidence: Evidence, key: Key, rule: Rule, message: str, *others: str) -> Violation:
    move, machine = min(evidence.passes[key])
    ids = (id_of(key), *others, machine)
    return Violation(rule, message, ids, move.start_time, move.start_position)
