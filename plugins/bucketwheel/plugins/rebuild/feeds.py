"""When the inbound rate and a pad's stream can feed a stacking or a delivery."""

import math

from bucketwheel.toolkit import NONE, beyond, portable

from .tables import Record, State
from .timelines import next_room


@portable(inline=True)
def on_grid(status: Record, time: float) -> float:
    """The first minute from this one on at which a decided stacking may begin."""
    point = on_grid_by(status, time)
    return float(_point_after(status, point) if beyond(time, point) else point)


@portable(inline=True)
def on_grid_by(status: Record, time: float) -> float:
    if not status.stack_step or time == math.inf:
        return time
    step, origin = status.stack_step, status.stack_origin
    point = _last_multiple(time, step, origin)
    if time + 1e-8 < status.clocks_change or point >= status.clocks_return:
        return point
    point = _last_multiple(
        min(time, status.clocks_return - 1e-4), step, origin + status.shifts_later_by
    )
    is_changed = point >= status.clocks_change
    return point if is_changed else _last_multiple(status.clocks_change - 1e-4, step, origin)


@portable
def _point_after(status: Record, point: float) -> float:
    step, origin, since = status.stack_step, status.stack_origin, status.clocks_change
    if point + step < since:
        return float(point + step)
    later = _last_multiple(max(point, since - 1e-4), step, origin + status.shifts_later_by) + step
    if later >= status.clocks_return:
        later = _last_multiple(max(point, status.clocks_return - 1e-4), step, origin) + step
    return float(later)


@portable(inline=True)
def _last_multiple(time: float, step: float, origin: float) -> float:
    return float(origin + math.floor((time + 1e-8 - origin) / step) * step)


@portable
def fed_from(
    state: State, pad: int, start: float, duration: float, rate: float, is_stepped: bool
) -> float:
    status, nodes, stream = state.status[0], state.nodes, state.pads[pad].feed
    pool, unmoved = stream if stream != NONE else status.inbound, 0
    while rate and start < math.inf and unmoved < 1 + (stream != NONE):
        later = next_room(nodes, status, pool, start, start + duration, rate)
        if later > start:
            point = on_grid(status, later) if is_stepped else later
            start, unmoved = point if point > start else _point_after(status, start), 0
        else:
            pool, unmoved = status.inbound if pool == stream else stream, unmoved + 1
    return start
