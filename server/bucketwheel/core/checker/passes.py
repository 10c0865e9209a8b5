"""That each pass is made: wholly, once, at its own pace and by the right machine."""

from collections.abc import Iterator

from bucketwheel.core.checker.evidence import Evidence, id_of
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import FixedPass, Instance, Stockpile
from bucketwheel.core.operations import Operation
from bucketwheel.core.schedule import Move
from bucketwheel.core.tolerance import TOLERANCE, slack
from bucketwheel.core.wording import figure, quoted

_Passes = list[tuple[Move, str]]
_Beside = dict[str, tuple[str, ...]]
"""The pads of each machine."""

_MOST_TOLERANCES = 10
"""The pieces of a stockpile share this many, so that thousands of tiny ones gain nothing."""


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    beside = {machine.id: rail.pads for rail in instance.rails for machine in rail.reclaimers}
    for pile in instance.stockpiles:
        passes, placement = evidence.passes.get(pile.id), evidence.placements.get(pile.id)
        if passes is None and not pile.dedicated:
            message = f"Stockpile {quoted(pile.id)} is never reclaimed."
            position = placement.start if placement else None
            yield Violation(Rule.RECLAIMED_ONCE, message, (pile.id,), position=position)
        elif passes and placement:
            _, pad, left = placement
            if instance.preemptive:
                yield from _tiled(pile, left, passes)
                yield from _pieces_take_their_time(pile, passes)
            else:
                yield from _one_pass(instance, pile, (left, left + pile.length), passes)
            for move, machine in passes:
                if bar := _bar(instance, beside, machine, pile.reclaimer, pad, stacks=False):
                    yield _barred(move, machine, bar)
    if any(pile.deliveries or pile.dedicated for pile in instance.stockpiles):
        for load in (each for each in instance.operations if not each.is_whole):
            yield from _load(evidence, beside, load)


def _load(evidence: Evidence, beside: _Beside, load: Operation) -> Iterator[Violation]:
    """A delivery, or a parcel of a dedicated stockpile."""
    passes, placement = evidence.passes.get(load), evidence.placements.get(load.pile.id)
    if passes is None:
        rule = Rule.DELIVERED_ONCE if load.delivery else Rule.RECLAIMED_ONCE
        message = f"No move makes the pass of {load.name}."
        position = placement.start if placement else None
        yield Violation(rule, message, (id_of(load), load.pile.id), position=position)
    elif placement:
        instance, (_, pad, left), stacks = evidence.instance, placement, bool(load.delivery)
        yield from _one_pass(instance, load, load.stretch(left), passes)
        for move, machine in passes:
            if bar := _bar(instance, beside, machine, load.reclaimer, pad, stacks=stacks):
                yield _barred(move, machine, bar)


def _bar(
    instance: Instance, beside: _Beside, machine: str, pin: str | None, pad: str, *, stacks: bool
) -> str | None:
    """Why the machine may not make a pass, if it may not."""
    taker = instance.reclaimer_by_id[machine]
    if pad not in beside[machine] and pad in instance.pads:
        return f"lies on pad {quoted(pad)}"
    if pin is not None and pin != machine:
        return f"is pinned to {quoted(pin)}"
    if stacks:
        return "needs a machine that stacks" if taker.stack_rate_tph is None else None
    return "needs a machine that reclaims" if taker.stacks_only else None


def _barred(move: Move, machine: str, bar: str) -> Violation:
    fault = f"{bar}, so reclaimer {quoted(machine)} may not take it"
    return _broken(Rule.RECLAIMER, move, machine, fault)


def _one_pass(
    instance: Instance, work: Stockpile | Operation, span: tuple[float, float], passes: _Passes
) -> Iterator[Violation]:
    move, machine = passes[-1]
    if len(passes) > 1:
        fault = f"is {_done(move)} in {len(passes)} passes instead of one"
        yield _broken(Rule.RECLAIMED_ONCE, move, machine, fault)
        return
    (start, end, origin, target, _), (left, right) = move, span
    low, high = (origin, target) if origin < target else (target, origin)
    if (low != left or high != right) and max(abs(low - left), abs(high - right)) > slack(right):
        fault = (
            f"lies from {figure(left)} to {figure(right)} m, "
            f"but its pass runs from {figure(origin)} to {figure(target)} m"
        )
        yield _broken(Rule.RECLAIMED_ONCE, move, machine, fault)
    duration = work.duration_on(instance.reclaimer_by_id[machine])
    if (error := abs(end - start - duration)) > TOLERANCE and error > slack(end):
        fault = f"takes {figure(duration)} min, but its pass lasts {figure(end - start)} min"
        yield _broken(Rule.RECLAIM_TIME, move, machine, fault)
    if work.fixed_pass:
        yield from _as_fixed(work.fixed_pass, move, machine)


def _as_fixed(fixed: FixedPass, move: Move, machine: str) -> Iterator[Violation]:
    if abs(move.start_time - fixed.start_time) > slack(fixed.start_time):
        fault = (
            f"is started at minute {figure(move.start_time)}, "
            f"but its pass is fixed at minute {figure(fixed.start_time)}"
        )
        yield _broken(Rule.FIXED_PASS, move, machine, fault)
    if (move.start_position < move.end_position) != fixed.rightward:
        end, other = ("left", "right") if fixed.rightward else ("right", "left")
        fault = (
            f"is {_done(move)} from its {other} end, but its pass is fixed to start at the {end}"
        )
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


def _done(move: Move) -> str:
    return "stacked" if move.delivery else "reclaimed"


def _broken(rule: Rule, move: Move, machine: str, fault: str) -> Violation:
    name, ids = f"Stockpile {quoted(move.stockpile)}", (str(move.stockpile), machine)
    if load := move.delivery or move.parcel:
        name = f"{'Delivery' if move.delivery else 'Parcel'} {quoted(load)} of s{name[1:]}"
    if move.delivery and rule is not Rule.FIXED_PASS:
        rule = Rule.DELIVERED_ONCE
    ids_with_load = (load, *ids) if load else ids
    return Violation(rule, f"{name} {fault}.", ids_with_load, move.start_time, move.start_position)
