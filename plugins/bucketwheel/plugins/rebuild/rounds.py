"""The rounds of cooling: ever longer, and the last one as long as the time that is left."""

import math
import time
from collections.abc import Iterator
from random import Random

from bucketwheel.core import Run

_FIRST, _AMPLE = 30, 8000
"""Moves for each vessel: in the first round, and past which fresh starts pay better."""
_MOST_IN_FIRST = 3000
_HOT, _COLD = 0.7, 0.015
"""As shares of the time of a pass."""


class Round:
    def __init__(self, moves: float, hot: float, seconds: float = math.inf) -> None:
        """It ends after so many moves or, if they are infinite, so many seconds."""
        self.moves, self.hot, self.seconds = moves, hot, seconds
        self.done, self.began = 0, time.monotonic()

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
    moves: float = min(_FIRST * size, _MOST_IN_FIRST, math.ceil(min(most_moves, 1e9) / 4))
    yield (current := Round(moves, 0.0))
    while (most_moves := most_moves - moves) > 0:
        growth = 6 if 6 * moves < _AMPLE * size else max(1.1, _AMPLE * size / moves)
        moves, seconds = moves * growth, (time.monotonic() - current.began) * growth
        is_ample = moves >= _AMPLE * size
        hot = _HOT * (rng.choice((0.5, 1, 3, 8)) if is_ample else 1)
        if most_moves < math.inf:
            moves = most_moves if most_moves < 3 * moves else moves
        elif (1.5 if is_ample else 8) * seconds > run.time_left():
            yield Round(math.inf, _HOT, 0.96 * run.time_left() + 1e-3)
            while True:  # to mend the seams between threads
                yield Round(math.inf, _COLD, 0.7 * run.time_left() + 1e-2)
        yield (current := Round(moves, hot))
