"""That each stockpile is reclaimed: wholly, once, at its own pace and by the right machine."""

from collections.abc import Iterator

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import FixedPass, Stockpile
from bucketwheel.core.schedule import Move
from bucketwheel.core.tolerance import TOLERANCE, slack
from bucketwheel.core.wording import figure, quoted

_Passes = list[tuple[Move, str]]

_MOST_TOLERANCES = 10
"""The pieces of a stockpile share this many, so that thousands of tiny ones gain nothing."""


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    pads = {machine.id: rail.pads for rail in instance.rails for machine in rail.reclaimers}
    all_pads = {pad for rail in instance.rails for pad in rail.pads}
    for pile in instance.stockpiles:
        passes, placement = evidence.passes.get(pile.id), evidence.placements.get(pile.id)
        if passes is None:
            message = f"Stockpile {quoted(pile.id)} is never reclaimed."
            position = placement.start if placement else None
            yield Violation(Rule.RECLAIMED_ONCE, message, (pile.id,), position=position)
        elif placement is not None:
            if instance.preemptive:
                yield from _tiled(pile, placement.start, passes)
                yield from _pieces_take_their_time(pile, passes)
            else:
                machine_of_pass = instance.reclaimer_by_id[passes[-1][1]]
                yield from _one_pass(
                    pile, placement.start, passes, pile.duration_on(machine_of_pass)
                )
            for move, machine in passes:
                if placement.pad not in pads[machine] and placement.pad in all_pads:
                    fault = f"lies on pad {quoted(placement.pad)}"
                elif pile.reclaimer is not None and pile.reclaimer != machine:
                    fault = f"is pinned to {quoted(pile.reclaimer)}"
                else:
                    continue
                fault += f", so reclaimer {quoted(machine)} may not take it"
                yield _broken(Rule.RECLAIMER, move, machine, fault)


def _one_pass(
    pile: Stockpile, left: float, passes: _Passes, duration: float
) -> Iterator[Violation]:
    move, machine = passes[-1]
    if len(passes) > 1:
        fault = f"is reclaimed in {len(passes)} passes instead of one"
        yield _broken(Rule.RECLAIMED_ONCE, move, machine, fault)
        return
    start, end, origin, target, _ = move
    low, high = (origin, target) if origin < target else (target, origin)
    right = left + pile.length
    error = max(abs(low - left), abs(high - right))
    if error > TOLERANCE and error > slack(right):
        fault = (
            f"lies from {figure(left)} to {figure(right)} m, "
            f"but its pass runs from {figure(origin)} to {figure(target)} m"
        )
        yield _broken(Rule.RECLAIMED_ONCE, move, machine, fault)
    if abs(end - start - duration) > slack(end):
        fault = f"takes {figure(duration)} min, but its pass lasts {figure(end - start)} min"
        yield _broken(Rule.RECLAIM_TIME, move, machine, fault)
    if pile.fixed_pass:
        yield from _as_fixed(pile.fixed_pass, move, machine)


def _as_fixed(fixed: FixedPass, move: Move, machine: str) -> Iterator[Violation]:
    if abs(move.start_time - fixed.start_time) > slack(fixed.start_time):
        fault = (
            f"is started at minute {figure(move.start_time)}, "
            f"but its pass is fixed at minute {figure(fixed.start_time)}"
        )
        yield _broken(Rule.FIXED_PASS, move, machine, fault)
    if (move.start_position < move.end_position) != fixed.rightward:
        end, other = ("left", "right") if fixed.rightward else ("right", "left")
        fault = f"is reclaimed from its {other} end, but its pass is fixed to start at the {end}"
        yield _broken(Rule.FIXED_PASS, move, machine, fault)


def _tiled(pile: Stockpile, left: float, pieces: _Passes) -> Iterator[Violation]:
    right = left + pile.length
    spans = sorted((*sorted(move[2:4]), index) for index, (move, _) in enumerate(pieces))
    reached, misfit = left, 0.0
    for low, high, index in [*spans, (right, right, spans[-1][2])]:
        misfit += abs(low - reached)
        if abs(low - reached) > slack(right) or misfit > _MOST_TOLERANCES * slack(right):
            if low > reached:
                fault = f"is not reclaimed from {figure(reached)} to {figure(low)} m"
            else:
                fault = (
                    f"has pieces that overlap or overshoot it, "
                    f"from {figure(low)} to {figure(reached)} m"
                )
            yield _broken(Rule.RECLAIMED_ONCE, *pieces[int(index)], fault)
            return
        reached = high


def _pieces_take_their_time(pile: Stockpile, pieces: _Passes) -> Iterator[Violation]:
    misfit = 0.0
    for move, machine in pieces:
        start, end, origin, target, _ = move
        due = pile.duration * abs(target - origin) / pile.length
        allowed = slack(end) + slack(target) * pile.duration / pile.length
        misfit += end - start - due
        if abs(end - start - due) > allowed or abs(misfit) > _MOST_TOLERANCES * allowed:
            fault = (
                f"takes {figure(due)} min from {figure(origin)} to {figure(target)} m, "
                f"but that piece lasts {figure(end - start)} min"
            )
            yield _broken(Rule.RECLAIM_TIME, move, machine, fault)
            return


def _broken(rule: Rule, move: Move, machine: str, fault: str) -> Violation:
    message = f"Stockpile {quoted(move.stockpile)} {fault}."
    return Violation(rule, message, (move.stockpile, machine), move.start_time, move.start_position)
