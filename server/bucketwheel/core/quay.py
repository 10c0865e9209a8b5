"""Where vessels lie, and when they may sail."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Window(NamedTuple):
    start_time: float
    end_time: float


@dataclass(frozen=True)
class Berth:
    id: str
    outages: tuple[Window, ...] = ()
    """In order of time and apart; none begins before minute 0."""
    free_at: float = 0.0

    def first_stay(self, start: float, minutes: float, leeway: float) -> float:
        """The first start from this one on of a stay that runs into no outage."""
        start = max(start, self.free_at)
        first = bisect_left(self.outages, start, key=lambda outage: outage.end_time)
        for index in range(first, len(self.outages)):
            if start + minutes <= self.outages[index].start_time + leeway:
                break
            start = self.outages[index].end_time
        return start


@dataclass(frozen=True)
class Tide:
    id: str
    windows: tuple[Window, ...] = ()
    """In order of time, and apart."""

    def first_sailing(self, time: float, leeway: float) -> float:
        """From then on, if a window may be overrun by the leeway. Infinity after the last."""
        index = bisect_left(self.windows, time - leeway, key=lambda window: window.end_time)
        return max(time, self.windows[index].start_time) if index < len(self.windows) else math.inf


def first_clear_sailing(
    time: float, tide: Tide | None, others: Sequence[float], gap: float, leeway: float
) -> float:
    """From then on: on the tide, and a gap away from the other sailings, which are in order.

    A window may be overrun, and a gap cut short, by the leeway. Infinity if no window is left.
    """
    index = 0
    while True:
        time = tide.first_sailing(time, leeway) if tide else time
        index = bisect_right(others, time - gap + leeway, index)
        if not gap or index == len(others) or time + gap - leeway <= others[index]:
            return time
        time, index = others[index] + gap, index + 1
