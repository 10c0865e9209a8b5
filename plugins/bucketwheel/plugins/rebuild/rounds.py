"""The rounds of cooling: ever longer, and the last one as long as the time that is left."""

import math
import time
from collections.abc import Iterator
from random import Random

from bucketwheel.core import Run

_FIRST, _AMPLE = 40, 4000
"""Moves for each stockpile: in the first round, and past which fresh starts pay better."""
_MOST_IN_FIRST = 6000
_HOT, _COLD = 0.4, 0.008
"""As shares of the time of a pass."""


class Round:
    def __init__(self, moves: float, size: int, seconds: float, rng: Random) -> None:
        """It ends after so many moves or, if they are infinite, so many seconds."""
        self.moves, self.seconds, self.done, self.began = moves, seconds, 0, time.monotonic()
        self.hot = _HOT * (rng.choice((0.5, 1, 3, 8)) if _AMPLE * size <= moves < math.inf else 1)

    @property
    def progress(self) -> float:
        if self.moves < math.inf:
            return self.done / self.moves
        return (time.monotonic() - self.began) / self.seconds

    @property
    def heat(self) -> float:
        return float(self.hot and self.hot * (_COLD / self.hot) ** min(1.0, self.progress))


def rounds(size: int, run: Run, rng: Random, most_moves: float) -> Iterator[Round]:
    """With a limit on the moves, the clock has no say."""
    # The first takes only what gains, and so changes little of a plan that it is given.
    descent = Round(
        min(_FIRST * size, _MOST_IN_FIRST, math.ceil(min(most_moves, 1e9) / 4)), size, math.inf, rng
    )
    descent.hot = 0.0
    yield descent
    moves, most_moves = 6.0 * descent.moves, most_moves - descent.moves
    seconds = 6 * (time.monotonic() - descent.began)
    while most_moves > 0:
        if most_moves < math.inf:
            moves = most_moves if most_moves < 3 * moves else moves
        elif (
            5 * seconds > run.time_left() and moves < _AMPLE * size
        ) or 1.5 * seconds > run.time_left():
            yield Round(math.inf, size, 0.97 * run.time_left() + 1e-3, rng)
            continue
        yield (current := Round(moves, size, math.inf, rng))
        growth = 8 if 8 * moves < _AMPLE * size else max(1.1, _AMPLE * size / moves)
        most_moves -= moves
        moves, seconds = moves * growth, (time.monotonic() - current.began) * growth
