"""How a machine spends the time from minute 0 until the work is done."""

from typing import NamedTuple

from bucketwheel.client.charts.scene import Track


class TimeUse(NamedTuple):
    """In minutes."""

    reclaiming: float
    stacking: float
    travelling: float
    waiting: float
    downtime: float


def time_use(track: Track, finish: float) -> TimeUse:
    def within(start: float, end: float) -> float:
        return max(0.0, min(end, finish) - max(start, 0.0))

    reclaiming = stacking = travelling = 0.0
    for move in track.moves:
        if move.delivery:
            stacking += within(move.start_time, move.end_time)
        elif move.stockpile:
            reclaiming += within(move.start_time, move.end_time)
        elif move.start_position != move.end_position:
            travelling += within(move.start_time, move.end_time)
    downtime = sum(within(down.start_time, down.end_time) for down in track.machine.downtimes)
    waiting = max(0.0, finish - reclaiming - stacking - travelling - downtime)
    return TimeUse(reclaiming, stacking, travelling, waiting, downtime)
