"""One machine's tours within a time: a sequence through the contested stretch, and its legs."""

import math
from typing import NamedTuple

import numpy as np

from . import legs
from .legs import WINDOW, Front, Legs, Span
from .sequences import Sequences, affordable_sequences
from .shares import Share
from .timings import Timings, time_tours
from .yard import Ints, Visit, Yard

MOST_PILES = 62
"""In a sequence, whose piles are the bits of one integer."""
SEQUENCES_PER_FRONT, ROWS_PER_SEQUENCE = 32, 32
"""The limit on sequences also limits the number of fronts, and their rows."""


class _Remainder(NamedTuple):
    """What a sequence leaves to the legs."""

    taken: int
    turn: int
    """The pile at whose near end one leg stops short of other stockpiles, or -1."""
    backwards: int
    """1 if that leg is the way back."""


class Tours:
    def __init__(self, yard: Yard, share: Share, all_legs: Legs, limit: float, most: int) -> None:
        self._yard, self._share, self._legs = yard, share, all_legs
        side, slack = share.side, limit - share.load
        self._fixed, self._window = share.clear[:-WINDOW], share.clear[-WINDOW:]
        self._start = legs.start_of(yard, side, self._fixed)
        # Between two contested passes, a visit to a pile means coming down from the contested
        # stretch and going up again.
        depth = yard.far[side][share.contested].min() - yard.near[side][self._window]
        within = self._window[2 * depth <= slack][::-1]
        self._piles = np.concatenate((share.contested, within))[:MOST_PILES]
        self.complete = len(share.contested) + len(within) <= MOST_PILES
        self.ends = np.stack((yard.near[side][self._piles], yard.far[side][self._piles]), 1).ravel()
        self._sequences = self._cheapest_sequences(slack, most)
        self._remainders, self._remainder_of = self._group()
        self.timings = self._time(limit, most)

    def visits(self, tour: int, row: int) -> list[Visit]:
        """The whole tour, with the legs of this row of `timings.legs`."""
        remainder = self._remainders[self._remainder_of[tour]]
        bits = self._front(remainder).bits[row - self.timings.rows[tour, 0]]
        piles, spans = self._left_over(remainder)
        out, back = legs.leg_visits(self._yard, self._share.side, self._fixed, piles, spans, bits)
        if remainder.backwards:
            out, back = back, out
        codes = [code for code in self._sequences.passes[tour].tolist() if code >= 0]
        middle = [Visit(int(self._piles[code >> 1]), not code & 1) for code in codes]
        return out + middle + [Visit(visit.pile, False) for visit in reversed(back)]

    def _cheapest_sequences(self, slack: float, most: int) -> Sequences:
        """Where there are too many, those with the least detours are the likeliest to serve."""
        for part in (1, 1 / 2, 1 / 4, 1 / 16, 1 / 256):
            distance = 2 * self._share.reach + slack * part
            found = affordable_sequences(self.ends, len(self._share.contested), distance, most)
            if found.complete:
                break
            self.complete = False
        return found

    def _group(self) -> tuple[list[_Remainder], Ints]:
        passes, taken, _ = self._sequences
        entry = passes[:, 0]
        leaving = passes[np.arange(len(passes)), (passes >= 0).sum(1) - 1] ^ 1
        # Only the lower of the two can have uncontested stockpiles beyond it: they would overlap
        # one of the two piles otherwise.
        backwards = self.ends[leaving] < self.ends[entry]
        lower = np.where(backwards, leaving, entry)
        short = self.ends[lower] < self._yard.far[self._share.side][self._share.clear].max(
            initial=0
        )
        masks, mask_of = np.unique(taken, return_inverse=True)
        keys = mask_of * 128 + np.where(short, lower.astype(np.int64) + 2 + backwards, 0)
        distinct, key_of = np.unique(keys, return_inverse=True)
        remainders = [
            _Remainder(int(masks[key >> 7]), (key % 128 >> 1) - 1, key & 1)
            for key in distinct.tolist()
        ]
        return remainders, key_of

    def _time(self, limit: float, most: int) -> Timings:
        fronts, rows = [], 0
        for remainder in self._remainders[: most // SEQUENCES_PER_FRONT]:
            fronts.append(self._front(remainder))
            rows += len(fronts[-1].times)
            if rows > most * ROWS_PER_SEQUENCE:
                break
        self.complete &= len(fronts) == len(self._remainders) and all(f.complete for f in fronts)
        sizes = np.zeros(len(self._remainders) + 1, np.int64)
        sizes[1 : len(fronts) + 1] = [len(front.times) for front in fronts]
        first = np.cumsum(sizes)
        return time_tours(
            self._sequences.passes,
            self.ends,
            len(self._share.contested),
            self._yard.effort,
            np.concatenate([np.empty((0, 2)), *(front.times for front in fronts)]),
            np.stack((first[self._remainder_of], first[self._remainder_of + 1]), 1),
            limit,
        )

    def _left_over(self, remainder: _Remainder) -> tuple[list[int], list[Span]]:
        """The window's piles outside the sequence, with the end marker where a leg stops short."""
        taken = {pile for i, pile in enumerate(self._piles.tolist()) if remainder.taken >> i & 1}
        piles = [pile for pile in self._window.tolist() if pile not in taken]
        spans = legs.spans_of(self._yard, self._share.side, piles)
        if remainder.turn >= 0:
            end = float(self.ends[2 * remainder.turn])
            place = sum(near < end for near, _ in spans)
            piles.insert(place, -1)
            spans.insert(place, (end, math.inf))
        return piles, spans

    def _front(self, remainder: _Remainder) -> Front:
        _, spans = self._left_over(remainder)
        front = self._legs.front(self._start, tuple(spans))
        if remainder.backwards:
            return Front(front.times[::-1, ::-1], front.bits[::-1], front.complete)
        return front
