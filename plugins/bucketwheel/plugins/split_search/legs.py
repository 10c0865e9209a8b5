"""Every good way to share a machine's uncontested stockpiles between its way out and its way back.

All that matters to the other machine is how long each leg takes, so the ways form a Pareto front.

A leg from home crosses each place an odd number of times: once, or three times where it has to turn
back. It must turn back where two of its stockpiles lie side by side. And as a pass cannot be
broken, at most one stretch of any stockpile is crossed just once: a stockpile opposite, between two
such stretches, could not be reached. Reclaiming everything outward meets this bound, so a sweep
needs to remember only the leg of the stockpile that extends farthest, and up to where its detours
are paid for. The way back is the way out, run backwards in time.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bucketwheel.toolkit import TOUCHING

from .yard import Floats, Ints, Visit, Yard

OUT, BACK = 0, 1
WINDOW = 60
"""How many stockpiles choose their leg freely. For those nearer home it goes by pad."""
CACHED_ROWS = 1 << 20

Span = tuple[float, float]
State = tuple[int, float]


class Front(NamedTuple):
    times: Floats
    """Rows of (out, back) on top of the straight run, by rising out and falling back."""
    bits: Ints
    """Rows of (on the way back, ahead of the stockpile opposite). Bit 0 is for the first pad."""
    complete: bool


class Start(NamedTuple):
    """The stockpiles before the window."""

    first_pad: float = 0.0
    second_pad: float = 0.0
    last: Span = (0.0, 0.0)
    last_on_first_pad: bool = True


class _Stage(NamedTuple):
    fronts: dict[State, Front]
    reach: float
    work: float


class Legs:
    """Fronts of all ways whose detours are at most `budget`. Sweeps share their beginnings."""

    def __init__(self, effort: float, budget: float, most_rows: int) -> None:
        self.effort, self.budget, self.most_rows = effort, budget, most_rows
        self._stage = lru_cache(CACHED_ROWS // most_rows)(self._stage_after)
        self.front = lru_cache(2 * CACHED_ROWS // most_rows)(self._front)

    def _front(self, start: Start, spans: tuple[Span, ...]) -> Front:
        """A span that ends at infinity marks where the way out ends, if it is not past them all."""
        stage = self._stage(start, spans)
        return self._merge(list(stage.fronts.values()), stage.work)

    def _stage_after(self, start: Start, spans: tuple[Span, ...]) -> _Stage:
        if not spans:
            return self._first_stage(start)
        before, (near, far) = self._stage(start, spans[:-1]), spans[-1]
        work = 0.0 if far == math.inf else self.effort * (far - near)
        bit, grown = 1 << len(spans), defaultdict(list)
        for state, front in before.fronts.items():
            for leg in (OUT,) if far == math.inf else (OUT, BACK):
                for after, detour, ahead in _ways(state, before.reach, leg, near, far):
                    if detour <= self.budget:
                        extra = (0.0, work + detour) if leg else (work + detour, 0.0)
                        bits = front.bits | (bit * leg, bit * ahead)
                        grown[after].append(Front(front.times + extra, bits, front.complete))
        work += before.work
        fronts = {state: self._merge(parts, work) for state, parts in grown.items()}
        return _Stage(fronts, max(before.reach, far), work)

    def _first_stage(self, start: Start) -> _Stage:
        times = self.effort * np.array([[start.first_pad, start.second_pad]])
        near, far = start.last
        complete = not (start.first_pad or start.second_pad)
        fronts = {
            (leg if start.last_on_first_pad else 1 - leg, near): Front(
                times[:, ::-1] if leg else times, np.array([[leg, 0]], np.int64), complete
            )
            for leg in (OUT, BACK)
        }
        return _Stage(fronts, far, float(times.sum()))

    def _merge(self, parts: list[Front], work: float) -> Front:
        times = np.concatenate([np.empty((0, 2)), *(part.times for part in parts)])
        bits = np.concatenate([np.empty((0, 2), np.int64), *(part.bits for part in parts)])
        rows = np.flatnonzero(times[:, OUT] + times[:, BACK] <= work + self.budget)
        rows = rows[np.argsort(times[rows, OUT], kind="stable")]
        back = times[rows, BACK]
        rows = rows[back < np.minimum.accumulate(np.concatenate(([math.inf], back[:-1])))]
        complete = len(rows) <= self.most_rows and all(part.complete for part in parts)
        if len(rows) > self.most_rows:
            rows = rows[np.linspace(0, len(rows) - 1, self.most_rows).astype(np.int64)]
        return Front(times[rows], bits[rows], complete)


def _ways(
    state: State, reach: float, leg: int, near: float, far: float
) -> Iterator[tuple[State, float, bool]]:
    """The next state, the detour, and whether the stockpile goes ahead of the one opposite."""
    farthest_leg, paid_to = state
    if near >= reach or leg != farthest_leg:
        yield state if far <= reach else (leg, near), 0.0, False
        return
    yield (leg, reach), 2 * (reach - max(paid_to, near)), False
    if far <= reach and paid_to < reach:
        yield (leg, far), 2 * (far - paid_to), True


def start_of(yard: Yard, side: int, piles: Ints) -> Start:
    if not len(piles):
        return Start()
    on_first_pad, lengths = yard.on_first_pad[piles], yard.lengths[piles]
    last = piles[np.argmax(yard.far[side][piles])]
    return Start(
        float(lengths[on_first_pad].sum()),
        float(lengths[~on_first_pad].sum()),
        (float(yard.near[side][last]), float(yard.far[side][last])),
        bool(yard.on_first_pad[last]),
    )


def leg_visits(
    yard: Yard, side: int, fixed: Ints, window: list[int], spans: Sequence[Span], bits: Ints
) -> list[list[Visit]]:
    """The two legs of one row of a front, each from home outward. The end marker is pile -1."""
    back, ahead = bits.tolist()
    legs = _Leg(), _Leg()
    for pile, span in zip(fixed.tolist(), spans_of(yard, side, fixed.tolist()), strict=True):
        legs[(back & 1) ^ (not yard.on_first_pad[pile])].append(pile, span)
    for bit, (pile, span) in enumerate(zip(window, spans, strict=True), 1):
        if ahead >> bit & 1:
            legs[back >> bit & 1].put_ahead(pile)
        else:
            legs[back >> bit & 1].append(pile, span)
    return [[Visit(pile, True) for pile in leg.piles if pile >= 0] for leg in legs]


def spans_of(yard: Yard, side: int, piles: list[int]) -> list[Span]:
    return list(zip(yard.near[side][piles].tolist(), yard.far[side][piles].tolist(), strict=True))


class _Leg:
    """Orders stockpiles so that the leg makes no more detours than the sweep has paid for."""

    def __init__(self) -> None:
        self.piles: list[int] = []
        self.reach = 0.0
        self.after_farthest = 0
        self.turn_back = 0
        """Where the latest detour begins. One that is extended must not be driven twice."""

    def append(self, pile: int, span: Span) -> None:
        near, far = span
        self.turn_back = self.after_farthest if near < self.reach - TOUCHING else len(self.piles)
        self.piles.append(pile)
        if far > self.reach:
            self.reach, self.after_farthest = far, len(self.piles)

    def put_ahead(self, pile: int) -> None:
        self.piles.insert(self.turn_back, pile)
        self.turn_back += 1
        self.after_farthest += 1
