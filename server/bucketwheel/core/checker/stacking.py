"""When stockpiles are built, and what that draws from the streams and the dump stations."""

import math
from collections import defaultdict
from collections.abc import Iterator

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.sweeps import Draw, overdraws
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Instance, Stockpile
from bucketwheel.core.tolerance import slack
from bucketwheel.core.wording import figure, listed, quoted

_MOST_IDS = 10


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    stated = dict(evidence.schedule.stackings)
    for pile in instance.stockpiles:
        if pile.id in stated:
            yield from _stated_start(instance, pile, stated[pile.id])
        elif pile.stack_time is not None and pile.stack_start is None:
            yield _broken(Rule.STACK_START, pile.id, "has a stack_time, but no start of stacking")
    draws = list(_draws(evidence))
    if instance.inbound_rate_tph is not None:
        yield from _within(draws, instance.inbound_rate_tph, Rule.INBOUND_RATE, "the inbound rate")
    if instance.stacker_streams:
        yield from _streams(evidence, draws)


def _stated_start(instance: Instance, pile: Stockpile, start: float) -> Iterator[Violation]:
    def fault(rule: Rule, reason: str) -> Violation:
        return _broken(rule, pile.id, f"is stacked from minute {figure(start)}, {reason}", start)

    if pile.stack_time is None:
        instead = "its deliveries build it" if pile.deliveries else "it is already there"
        yield fault(Rule.STACK_START, f"but has no stack_time: {instead}")
    elif pile.stack_start is not None:
        if abs(start - pile.stack_start) > slack(start):
            yield fault(Rule.STACK_START, f"but that is fixed at minute {figure(pile.stack_start)}")
    else:
        earliest, step, origin = pile.earliest_stack, instance.stack_step, instance.stack_origin
        if shifts := instance.shifts:
            is_changed = shifts.since <= start + slack(start) < shifts.until
            step, origin = shifts.step, shifts.origin + shifts.later_by * is_changed
        if start < earliest - slack(start):
            yield fault(Rule.STACK_START, f"but may not be before minute {figure(earliest)}")
        if step and abs(math.remainder(start - origin, step)) > slack(abs(start) + abs(origin)):
            steps = f"steps of {figure(step)} min from minute {figure(origin)}"
            yield fault(Rule.STACK_STEP, f"but stacking starts only in {steps}")


def _draws(evidence: Evidence) -> Iterator[Draw]:
    """From minute 0 on."""
    for stockpile, start in evidence.stack_starts.items():
        pile = evidence.instance.stockpile_by_id[stockpile]
        end = start + (pile.stack_time or 0.0)
        if start >= 0 or end > slack(0):
            yield Draw(max(0.0, start), end, stockpile, pile.stack_rate)
    for delivery in (load for load in evidence.loads if load.delivery):
        for move, machine in evidence.passes[delivery]:
            rate = evidence.instance.reclaimer_by_id[machine].stack_rate_tph or 0.0
            yield Draw(move.start_time, move.end_time, str(move.stockpile), rate)


def _streams(evidence: Evidence, draws: list[Draw]) -> Iterator[Violation]:
    streams = evidence.instance.stacker_streams
    feeders = {pad: stream.id for stream in streams for pad in stream.pads}
    fed: dict[str, list[Draw]] = defaultdict(list)
    for draw in draws:
        if placement := evidence.placements.get(draw.stockpile):
            if placement.pad in feeders:
                fed[feeders[placement.pad]].append(draw)
            else:
                fault = f"is stacked on pad {quoted(placement.pad)}, which no stream feeds"
                yield _broken(Rule.STREAM_RATE, draw.stockpile, fault, draw.start_time)
    for stream in streams:
        name = f"the rate of stream {quoted(stream.id)}"
        yield from _within(fed[stream.id], stream.rate_tph, Rule.STREAM_RATE, name)


def _within(draws: list[Draw], limit: float, rule: Rule, name: str) -> Iterator[Violation]:
    for under_way in overdraws(draws, limit):
        time, ids = under_way[-1].start_time, [draw.stockpile for draw in under_way]
        message = (
            f"At minute {figure(time)}, stacking {listed([quoted(each) for each in ids])} draws "
            f"{figure(sum(draw.rate for draw in under_way))} t/h, "
            f"but {name} is {figure(limit)} t/h."
        )
        yield Violation(rule, message, tuple(ids[::-1][:_MOST_IDS]), time)


def _broken(rule: Rule, stockpile: str, fault: str, time: float | None = None) -> Violation:
    return Violation(rule, f"Stockpile {quoted(stockpile)} {fault}.", (stockpile,), time)
