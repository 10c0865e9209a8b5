"""Who holds which stretch of a pad, and when: overlaps, spacing and closures."""

import math
from collections.abc import Iterator
from itertools import pairwise

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.sweeps import Hold, clashes
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Closure
from bucketwheel.core.tolerance import TOLERANCE
from bucketwheel.core.wording import figure, quoted


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    if not instance.closures and _always_apart(evidence):
        return
    holds = [*_holds(evidence), *map(closed, instance.closures)]
    for one, other in clashes(holds, instance.stockpile_spacing):
        if other.stockpile:
            yield _too_close(one, other, instance.stockpile_spacing)
        else:
            yield _on_closure(one, other)


def closed(closure: Closure) -> Hold:
    right = closure.start + closure.length
    return Hold(closure.pad, closure.start, right, closure.start_time, closure.end_time)


def until(hold: Hold) -> str:
    return "for good" if hold.until == math.inf else f"until minute {figure(hold.until)}"


def _always_apart(evidence: Evidence) -> bool:
    """Whether no ground is used twice, as in a yard that is only emptied: that needs no sweep."""
    piles = evidence.instance.stockpile_by_id
    spans = []
    for name, pad, start in evidence.placements.values():
        pile = piles[name]
        left, right = pile.footprint or (start, start + pile.length)
        spans.append((pad, left, right))
    spans.sort()
    least = evidence.instance.stockpile_spacing - TOLERANCE / 2
    return all(one[0] != other[0] or other[1] - one[2] >= least for one, other in pairwise(spans))


def _holds(evidence: Evidence) -> Iterator[Hold]:
    """What lacks a place or a start of stacking breaks another rule, and is left out."""
    for pile in evidence.instance.stockpiles:
        placement = evidence.placements.get(pile.id)
        since = -math.inf if pile.stack_time is None else evidence.stack_starts.get(pile.id)
        if pile.deliveries and not (pile.dedicated or pile.stock):
            since = min((evidence.starts[each] for each in evidence.deliveries(pile)), default=None)
        end = evidence.ends.get(pile.id, math.inf)
        if placement and since is not None and since < end:
            left, right = pile.footprint or (placement.start, placement.start + pile.length)
            spaced = pile.start is None or pile.keeps_spacing
            yield Hold(placement.pad, left, right, since, end, pile.id, spaced)


def _too_close(earlier: Hold, later: Hold, spacing: float) -> Violation:
    left, right = max(earlier.left, later.left), min(earlier.right, later.right)
    if later.overlaps(earlier):
        rule = Rule.OVERLAP
        fault = f"overlap on pad {quoted(later.pad)}, from {figure(left)} to {figure(right)} m"
    else:
        rule = Rule.SPACING
        fault = (
            f"lie {figure(max(0.0, left - right))} m apart on pad {quoted(later.pad)}, "
            f"closer than the spacing of {figure(spacing)} m"
        )
    time = None if later.since == -math.inf else max(0.0, later.since)
    if time is not None:
        fault += (
            f": {quoted(later.stockpile)} is stacked from minute {figure(later.since)}, "
            f"and {quoted(earlier.stockpile)} is there {until(earlier)}"
        )
    ids = earlier.stockpile, later.stockpile
    message = f"Stockpiles {quoted(ids[0])} and {quoted(ids[1])} {fault}."
    return Violation(rule, message, ids, time, left)


def _on_closure(hold: Hold, closure: Hold) -> Violation:
    time = max(hold.since, closure.since)
    message = (
        f"Stockpile {quoted(hold.stockpile)} lies from {figure(hold.left)} to "
        f"{figure(hold.right)} m on pad {quoted(hold.pad)} at minute {figure(time)}, but "
        f"{figure(closure.left)} to {figure(closure.right)} m is closed "
        f"from minute {figure(closure.since)} {until(closure)}."
    )
    return Violation(Rule.CLOSURE, message, (hold.stockpile,), time, max(hold.left, closure.left))
