"""When deliveries come, and what they and the parcels leave of a stockpile."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core.checker.evidence import Evidence, id_of
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Stockpile
from bucketwheel.core.operations import Operation
from bucketwheel.core.tolerance import slack, tonnes_slack
from bucketwheel.core.wording import figure, quoted


def violations(evidence: Evidence) -> Iterator[Violation]:
    loads: dict[str, list[Operation]] = defaultdict(list)
    for load in evidence.loads:
        loads[load.pile.id].append(load)
    for name, made in loads.items():
        pile = evidence.instance.stockpile_by_id[name]
        yield from _delivery_times(evidence, evidence.deliveries(pile))
        if pile.dedicated:  # on any other, the order of its passes keeps them apart
            made.sort(key=evidence.starts.__getitem__)
            yield from _one_at_a_time(evidence, made)
            yield from _level(evidence, pile, made)


def _delivery_times(evidence: Evidence, deliveries: list[Operation]) -> Iterator[Violation]:
    for previous, one in pairwise([None, *deliveries]):
        assert one
        assert one.delivery
        start, end, deadline = evidence.starts[one], evidence.ends[one], one.delivery.deadline
        if start < one.ready_time - slack(start):
            fault = f"starts at minute {figure(start)}, but is not ready until minute"
            yield _broken(evidence, Rule.DELIVERY_TIME, one, f"{fault} {figure(one.ready_time)}")
        if previous and start < evidence.ends[previous] - slack(start):
            fault = (
                f"starts at minute {figure(start)}, but {previous.name} comes first "
                f"and ends at minute {figure(evidence.ends[previous])}"
            )
            yield _broken(evidence, Rule.DELIVERY_TIME, one, fault)
        if deadline is not None and end > deadline + slack(end):
            fault = f"ends at minute {figure(end)}, but its deadline is minute {figure(deadline)}"
            yield _broken(evidence, Rule.DELIVERY_TIME, one, fault)


def _one_at_a_time(evidence: Evidence, made: list[Operation]) -> Iterator[Violation]:
    for earlier, later in pairwise(made):
        start, end = evidence.starts[later], evidence.ends[earlier]
        if start < end - slack(end) and not (earlier.delivery and later.delivery):
            fault = (
                f"starts at minute {figure(start)}, but another machine works there "
                f"on {earlier.name} until minute {figure(end)}"
            )
            yield _broken(evidence, Rule.STOCKPILE_IN_USE, later, fault)


def _level(evidence: Evidence, pile: Stockpile, made: list[Operation]) -> Iterator[Violation]:
    """Only the first pass that leaves the range is named, as those after it share its fault."""
    level, allowed = pile.stock, tonnes_slack(pile.stock + sum(abs(one.tonnes) for one in made))
    for one in made:
        if level + one.tonnes < -allowed:
            fault = f"takes {figure(-one.tonnes)} t, but only {figure(level)} t are there"
        elif level + one.tonnes > pile.capacity + allowed:
            fault = (
                f"raises it to {figure(level + one.tonnes)} t, "
                f"above its capacity of {figure(pile.capacity)} t,"
            )
        else:
            level += one.tonnes
            continue
        yield _broken(
            evidence, Rule.LEVEL, one, f"{fault} at minute {figure(evidence.starts[one])}"
        )
        return


def _broken(evidence: Evidence, rule: Rule, load: Operation, fault: str) -> Violation:
    move, machine = min(evidence.passes[load])
    message = f"{load.name[0].upper()}{load.name[1:]} of stockpile {quoted(load.pile.id)} {fault}."
    ids = id_of(load), load.pile.id, machine
    return Violation(rule, message, ids, move.start_time, move.start_position)
