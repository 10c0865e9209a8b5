"""Events in order of time, as linked lists; and pools, whose events begin and end their uses.

Each timeline remembers the event last looked at. Moves stay near each other in time, so a look
costs the same however long the plan is.
"""

import math

from bucketwheel.toolkit import NONE, Table, overrun, portable

from .tables import Record

HAIR = 1e-7
"""Minutes that are only rounding."""


@portable(inline=True)
def just_before(time: float) -> float:
    """Beyond about 1e9 minutes, a hair alone would be rounded away."""
    return time * (1 - 1e-15) - HAIR


@portable(inline=True)
def just_after(time: float) -> float:
    return time * (1 + 1e-15) + HAIR


@portable(inline=True)
def locate(nodes: Table, line: int, time: float) -> int:
    """The last event by that minute, which must be finite; or else the head."""
    node = nodes[line].owner
    while nodes[node].time > time:
        node = nodes[node].previous
    while nodes[nodes[node].next].time <= time:
        node = nodes[node].next
    nodes[line].owner = node
    return int(node)


@portable(inline=True)
def link(nodes: Table, line: int, node: int, time: float) -> None:
    _link_after(nodes, locate(nodes, line, time), line, node, time)


@portable(inline=True)
def _link_after(nodes: Table, previous: int, line: int, node: int, time: float) -> None:
    event, following = nodes[node], nodes[previous].next
    event.time, event.line, event.previous, event.next = time, line, previous, following
    event.load, nodes[previous].next, nodes[following].previous = nodes[previous].load, node, node


@portable(inline=True)
def unlink(nodes: Table, node: int) -> None:
    event = nodes[node]
    if event.line != NONE:
        nodes[event.previous].next, nodes[event.next].previous = event.next, event.previous
        nodes[event.line].owner, event.line = event.previous, NONE


@portable
def take(nodes: Table, pool: int, use: int, start: float, end: float, amount: float) -> None:
    """A use is two nodes in a row."""
    early = end - overrun(end)
    if pool == NONE or early <= start:
        return
    link(nodes, pool, use, start)
    node = use
    while True:
        nodes[node].load += amount
        if nodes[nodes[node].next].time >= early:
            break
        node = nodes[node].next
    _link_after(nodes, node, pool, use + 1, early)
    nodes[use].exact, nodes[use].amount = start, amount
    nodes[use + 1].exact, nodes[use + 1].amount = end, -amount
    nodes[use + 1].load -= amount


@portable
def release(nodes: Table, use: int) -> None:
    if nodes[use].line == NONE:
        return
    node, amount = nodes[use].next, nodes[use].amount
    while node != use + 1:
        nodes[node].load -= amount
        node = nodes[node].next
    unlink(nodes, use + 1)
    unlink(nodes, use)


@portable(inline=True)
def yields(status: Record, event: Record, start: float, overlap: float) -> bool:
    """Whether what begins there may be put off by so much, for something that begins at `start`."""
    is_later = event.time >= max(just_before(start), status.yields_from)
    return bool(
        overlap <= status.push and is_later and event.owner != NONE and event.move != status.move
    )


@portable(inline=True)
def next_room(
    nodes: Table, status: Record, pool: int, start: float, end: float, amount: float
) -> float:
    """`start` if the pool can take this use. Otherwise the first minute that is worth a try."""
    if pool == NONE:
        return start
    most, node, end = nodes[pool].amount - amount, locate(nodes, pool, start), end - overrun(end)
    if most < 0:
        return math.inf
    while nodes[node].time < end:
        event = nodes[node]
        if event.load > most and nodes[event.next].time > start:
            cause = _last_begun(nodes, node)
            if not yields(status, nodes[cause], start, end - nodes[cause].time):
                while nodes[node].load > most:
                    node = nodes[node].next
                return float(nodes[node].exact)
        node = event.next
    return start


@portable(inline=True)
def _last_begun(nodes: Table, node: int) -> int:
    while nodes[node].amount < 0:
        node = nodes[node].previous
    return node
