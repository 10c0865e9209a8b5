"""The two steps of a stage. They run as they are or compiled, so neither calls the other.

A place is given as the time that it takes to travel there from 0. A machine that ended its last
pass at time `u` and place `y` can be at place `x` from `max(u - y + x, u + y - x)` on. A label
holds the time, and for each machine `u - y`, which binds on the way up the rail, and `u + y`,
which binds on the way down. In all five, lower is better.
"""

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]
Indices = NDArray[np.intp]

NOW, LEFT_UP, LEFT_DOWN, RIGHT_UP, RIGHT_DOWN = range(5)
"""The columns of a label."""

LOW, HIGH, DURATION, READY, UP_FLOOR, DOWN_FLOOR, LEFT_MAY, RIGHT_MAY = range(8)
"""The entries of a stage."""

RIVALS = 16
"""A beaten label is nearly always beaten by one just before it in time. Comparing it with only this
many keeps a stage linear, and a label that is kept in vain does no harm."""

TIE = 1e-14
"""Labels that differ by this share of their time differ only by rounding."""


def extend(labels: Table, stage: Table, gap: float) -> tuple[Table, Table]:
    """Each label followed by the first choice, then each by the second, and so on; and keys.

    A key is nearly the time. All five figures add to it, so it is lower in a label that is better.
    """
    extended = np.empty((4 * len(labels), 5))
    keys = np.empty(4 * len(labels))
    for choice in range(4):
        for label in range(len(labels)):
            row, side, rightward = choice * len(labels) + label, choice // 2, choice % 2 == 0
            if not stage[LEFT_MAY + side]:
                keys[row] = np.inf
                continue
            origin, target = (stage[LOW], stage[HIGH]) if rightward else (stage[HIGH], stage[LOW])
            left_up, left_down = labels[label, LEFT_UP], labels[label, LEFT_DOWN]
            right_up, right_down = labels[label, RIGHT_UP], labels[label, RIGHT_DOWN]
            now = max(labels[label, NOW], stage[READY])
            # A machine follows the other one up or down the rail no closer than the gap.
            if side == 0:
                now = max(now, max(left_up, right_up + gap) + origin, left_down - origin)
                now += stage[DURATION]
                left_up, left_down = now - target, now + target
            else:
                now = max(now, right_up + origin, max(right_down, left_down + gap) - origin)
                now += stage[DURATION]
                right_up, right_down = now - target, now + target
            # Raising what can no longer bind changes no later time, and lets more labels tie.
            right_up = max(right_up, now + stage[UP_FLOOR])
            left_down = max(left_down, now + stage[DOWN_FLOOR])
            left_up, right_down = max(left_up, right_up + gap), max(right_down, left_down + gap)
            extended[row, NOW] = now
            extended[row, LEFT_UP], extended[row, LEFT_DOWN] = left_up, left_down
            extended[row, RIGHT_UP], extended[row, RIGHT_DOWN] = right_up, right_down
            keys[row] = now + 1e-6 * (left_up + left_down + right_up + right_down)
    return extended, keys


def unbeaten(labels: Table, keys: Table, order: Indices) -> Indices:
    """The rows, in `order` of rising keys, without those that are seen to be beaten."""
    kept = np.empty(len(order), np.intp)
    count = 0
    for row in order:
        if keys[row] == np.inf:
            break
        tie = TIE * labels[row, NOW]
        for index in range(count - 1, max(-1, count - 1 - RIVALS), -1):
            other = kept[index]
            if (
                labels[other, NOW] <= labels[row, NOW] + tie
                and labels[other, LEFT_UP] <= labels[row, LEFT_UP] + tie
                and labels[other, LEFT_DOWN] <= labels[row, LEFT_DOWN] + tie
                and labels[other, RIGHT_UP] <= labels[row, RIGHT_UP] + tie
                and labels[other, RIGHT_DOWN] <= labels[row, RIGHT_DOWN] + tie
            ):
                break
        else:
            kept[count] = row
            count += 1
    return kept[:count]
