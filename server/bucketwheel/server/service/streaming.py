"""Runs a streamed solve on a thread of its own, so a caller who stops reading stalls nothing."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator

from bucketwheel.server.engine import Answer, Request
from bucketwheel.server.engine.timing import Timing

_BACKLOG_STOCKPILES = 20_000
"""A slow reader's backlog holds about this much; beyond it, the oldest improvements are skipped."""


def stream_answers(
    request: Request, search: Callable[[Callable[[Answer], None]], Answer]
) -> Iterator[Answer]:
    """Each improvement that `search` posts, then the final answer that it returns."""
    room = max(2, _BACKLOG_STOCKPILES // max(20, len(request.instance.stockpiles)))
    backlog: deque[Answer | Exception] = deque(maxlen=room)
    arrived = threading.Condition()
    late = Timing(request).search_until

    def post(item: Answer | Exception) -> None:
        with arrived:
            if time.monotonic() > late:
                backlog.clear()
            backlog.append(item)
            arrived.notify()

    def solve() -> None:
        try:
            post(search(post))
        except Exception as error:
            post(error)

    threading.Thread(target=solve, name="streamed solve", daemon=True).start()
    while True:
        with arrived:
            arrived.wait_for(lambda: backlog)
            item = backlog.popleft()
        if isinstance(item, Exception):
            raise item
        yield item
        if item.stop_reason:
            return
