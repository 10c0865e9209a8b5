"""When the inbound rate and a pad's stream can feed a stacking or a delivery."""

import math

from bucketwheel.toolkit import NONE, beyond, portable

from .tables import Record, State
from .timelines import next_room


@portable(inline=True)
def on_grid(status: Record, time: float) -> float:
    """The first minute from this one on at which a decided stacking may begin."""
    point = on_grid_by(status, time)
    return float(point + status.stack_step if beyond(time, point) else point)


@portable(inline=True)
def on_grid_by(status: Record, time: float) -> float:
    if not status.stack_step or time == math.inf:
        return time
    steps = math.floor((time + 1e-8 - status.stack_origin) / status.stack_step)
    return float(status.stack_origin + steps * status.stack_step)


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
            start, unmoved = point if point > start else start + status.stack_step, 0
        else:
            pool, unmoved = status.inbound if pool == stream else stream, unmoved + 1
    return start
