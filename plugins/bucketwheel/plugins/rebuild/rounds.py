"""The rounds of cooling: ever longer, and the last one as long as the time that is left."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from random import Random

from bucketwheel.core import Run

_FIRST, _ENOUGH, _AMPLE = 30, 2000, 8000
"""Moves for each vessel: in the first round, for a hot one to beat a packing, and past which fresh
starts pay better."""
_MOST_IN_FIRST = 3000
_HOT, _WARM, _COLD = 0.7, 0.04, 0.015
"""As shares of the time of a pass."""
PACKING_MOVES = 40
"""So many take about as long as one move of the bookings, and count as one."""
_QUICK, _THOROUGH = 250, 4000
"""Moves for each vessel, in the first packing and in the next."""
_BRIEF, _LESSER, _GREATER = 0.06, 0.25, 0.8
"""Of what is left: a round that hardly counts, and two limits on a packing."""
_LONG = 50
"""Vessels. On fewer, the bookings mostly do as well, so they get most of the time."""
_POLISH = 0.15
"""Of a packing."""


class Kind(Enum):
    ANNEAL = auto()
    """From the best plan."""
    PACK = auto()
    POLISH = auto()
    """From what the last round left, even if that is not the best."""


@dataclass
class Round:
    """It ends after so many moves or so many seconds, whichever comes first."""

    moves: float
    hot: float
    seconds: float = math.inf
    kind: Kind = Kind.ANNEAL
    done: float = 0
    began: float = field(default_factory=time.monotonic)

    @property
    def progress(self) -> float:
        return max(self.done / self.moves, (time.monotonic() - self.began) / self.seconds)

    @property
    def heat(self) -> float:
        cold = min(_COLD, self.hot / 5)
        return float(self.hot and self.hot * (cold / self.hot) ** min(1.0, self.progress))


class Rounds:
    """With a limit on the moves, the clock has no say."""

    def __init__(self, size: int, run: Run, rng: Random, most_moves: float) -> None:
        self._size, self._run, self._rng, self._moves_left = size, run, rng, most_moves
        self._is_timed, self._rate = most_moves == math.inf, math.inf
        """Moves in a second."""

    def all(self, has_plan: Callable[[], bool], can_pack: Callable[[], bool]) -> Iterator[Round]:
        """`has_plan` says whether any has kept every rule yet."""
        # The first takes only what gains, and so changes little of a plan that it is given.
        size, has_packed = self._size, False
        moves: float = min(_FIRST * size, _MOST_IN_FIRST, math.ceil(min(self._left, 1e9) / 4)) or 1
        yield from self._take(Round(moves, 0.0))
        while self._left > 0:
            moves *= 6 if 6 * moves < _AMPLE * size else max(1.1, _AMPLE * size / moves)
            is_ample = moves >= _AMPLE * size
            if can_pack() and (is_ample or not has_packed) and moves > _BRIEF * self._left:
                if not has_plan():  # the bookings mostly find one sooner, so they go first
                    yield from self._take(Round(min(moves, _LESSER * self._left) or 1, _HOT))
                if not has_packed:  # this shows early what there is to gain, if anything
                    yield from self._packing(min(_QUICK * size, 2 * _BRIEF * self._left + 1))
                if has_packed := can_pack():
                    yield from self._packing(max(moves, _THOROUGH * size))
            if self._left < (3 if not self._is_timed else 1.5 if is_ample else 8) * moves:
                break
            hot = _HOT * (self._rng.choice((0.5, 1, 3, 8)) if is_ample else 1)
            yield from self._take(Round(moves, hot))
        yield from self._last(_WARM if has_packed and self._left < _ENOUGH * size else _HOT)

    @property
    def _left(self) -> float:
        """In moves."""
        if not self._is_timed:
            return self._moves_left
        return self._rate * seconds if (seconds := self._run.time_left()) > 0 else 0.0

    def _take(self, stage: Round) -> Iterator[Round]:
        yield stage
        self._moves_left -= min(stage.moves, stage.done)
        if stage.kind is Kind.ANNEAL:
            self._rate = stage.done / max(1e-6, time.monotonic() - stage.began)

    def _packing(self, moves: float) -> Iterator[Round]:
        share = _LESSER if self._size < _LONG else _GREATER
        if self._is_timed:
            stage = Round(moves, 0.0, share * self._run.time_left() + 1e-3, Kind.PACK)
        else:
            stage = Round(min(moves, share * self._left), 0.0, kind=Kind.PACK)
        yield from self._take(stage)
        seconds = _POLISH * (time.monotonic() - stage.began) if self._is_timed else math.inf
        yield from self._take(Round(_POLISH * stage.moves, _COLD, seconds, Kind.POLISH))

    def _last(self, hot: float) -> Iterator[Round]:
        if self._is_timed:
            yield Round(math.inf, hot, 0.96 * self._run.time_left() + 1e-3)
            while True:  # to mend the seams between threads
                yield Round(math.inf, _COLD, 0.7 * self._run.time_left() + 1e-2)
        elif self._left > 0:
            yield Round(self._left, hot)
