"""Where the stockpiles lie."""

import math
from collections.abc import Iterator

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Instance, Stockpile
from bucketwheel.core.schedule import Placement
from bucketwheel.core.tolerance import slack
from bucketwheel.core.wording import figure, quoted


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    for placement in evidence.schedule.placements:
        yield from _given_place_kept(instance.stockpile_by_id[placement.stockpile], placement)
    unplaced = [pile for pile in instance.stockpiles if pile.start is None]
    pads = set(instance.pads)
    for pile in unplaced:
        if decided := evidence.placements.get(pile.id):
            yield from _on_a_pad(instance, pads, pile, decided)
            yield from _on_the_grid(instance.position_step, decided)
        else:
            message = f"Stockpile {quoted(pile.id)} has no given position and no placement."
            yield Violation(Rule.PLACEMENT, message, (pile.id,))


def _given_place_kept(pile: Stockpile, placement: Placement) -> Iterator[Violation]:
    if pile.pad is not None and placement.pad != pile.pad:
        yield _misplaced(
            placement, f"on pad {quoted(placement.pad)}, but belongs on pad {quoted(pile.pad)}"
        )
    if pile.start is not None and abs(placement.start - pile.start) > slack(pile.start):
        yield _misplaced(
            placement, f"at {figure(placement.start)} m, but lies at {figure(pile.start)} m"
        )


def _on_a_pad(
    instance: Instance, pads: set[str], pile: Stockpile, placement: Placement
) -> Iterator[Violation]:
    start, end = placement.start, placement.start + pile.length
    if placement.pad not in pads:
        yield _misplaced(placement, f"on pad {quoted(placement.pad)}, which does not exist")
    elif start < -slack(0) or end > instance.pad_length + slack(end):
        yield _misplaced(
            placement,
            f"from {figure(start)} to {figure(end)} m, "
            f"but its pad spans 0 to {figure(instance.pad_length)} m",
        )


def _on_the_grid(step: float | None, placement: Placement) -> Iterator[Violation]:
    start = placement.start
    if step is not None and abs(math.remainder(start, step)) > slack(start):
        where = f"at {figure(start)} m, which is not a multiple of the {figure(step)} m step"
        yield _misplaced(placement, where, Rule.POSITION_STEP)


def _misplaced(placement: Placement, where: str, rule: Rule = Rule.PLACEMENT) -> Violation:
    message = f"Stockpile {quoted(placement.stockpile)} is placed {where}."
    return Violation(rule, message, (placement.stockpile,), position=placement.start)
