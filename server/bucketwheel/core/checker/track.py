"""Where one machine is at any time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from bucketwheel.core.model import Reclaimer
from bucketwheel.core.schedule import Move
from bucketwheel.core.tolerance import slack


class Track:
    """The corners of a route, in order of time even if its moves are not."""

    def __init__(self, machine: Reclaimer, moves: Sequence[Move]) -> None:
        self.machine, self.moves = machine, moves
        clock, place = 0.0, machine.position
        self.times, self.positions = times, positions = [clock], [place]
        for start, end, origin, target, _ in moves:
            if start > clock or origin != place:
                clock = start if start > clock else clock
                times.append(clock)
                positions.append(origin)
            clock, place = end if end > clock else clock, target
            times.append(clock)
            positions.append(place)

    def at(self, time: float) -> float:
        return next(self.along([time]))

    def along(self, moments: Sequence[float]) -> Iterator[float]:
        """Its place at each. Before its first move and after its last, the machine stands still."""
        times, positions = self.times, self.positions
        for time in moments:
            after = bisect_right(times, time)
            if after == len(times):
                yield positions[-1]
            elif after == 0:
                yield positions[0]
            else:
                since, origin = times[after - 1], positions[after - 1]
                share = (time - since) / (times[after] - since)
                yield origin + (positions[after] - origin) * share

    def around(self, time: float) -> list[float]:
        """Places where the machine is within the tolerance of a time."""
        early, late = time - slack(time), time + slack(time)
        # One corner is enough for an honest route, and all of them could take quadratic time.
        corner = min(bisect_left(self.times, early), len(self.times) - 1)
        moments = (early, time, late, min(self.times[corner], late))
        return list(self.along(moments))

    def corners_between(self, start: float, end: float) -> list[tuple[float, float]]:
        """Times and positions, the two ends included."""
        first, last = bisect_right(self.times, start), bisect_left(self.times, end)
        inner = zip(self.times[first:last], self.positions[first:last], strict=True)
        return [(start, self.at(start)), *inner, (end, self.at(end))]

    def rest_time(self) -> float:
        """When it stops for good. Measured from its last place, so that creeping counts."""
        last = self.positions[-1]
        for corner in range(len(self.times) - 2, -1, -1):
            if abs(self.positions[corner] - last) > slack(last):
                return self.times[corner + 1]
        return 0.0
