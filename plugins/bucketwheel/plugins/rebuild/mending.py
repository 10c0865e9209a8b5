"""The first part of a replanning, in which a change costs far more than it really does.

News can push a tight plan far back. Annealed at the true cost, it soon loses its old places and
never finds them again. Mended at a high cost first, it ends with fewer changes and is no dearer.
"""

import math
from dataclasses import dataclass

from bucketwheel.core import Run

_DEARER, _SHARE = 10, 0.35
"""Times the cost of a change; and of the time or the moves."""


@dataclass(kw_only=True)
class _Part(Run):
    whole: Run

    def time_left(self) -> float:
        return min(super().time_left(), self.whole.time_left())


def mending_run(run: Run, moves: float) -> tuple[Run, float]:
    """With the moves that it may make."""
    deadline = run.deadline - (1 - _SHARE) * run.time_left() if moves == math.inf else run.deadline
    dearer = {"deadline": deadline, "change_cost": _DEARER * run.change_cost}
    return _Part(**vars(run) | dearer, whole=run), moves if moves == math.inf else int(
        _SHARE * moves
    )
