"""An earlier plan's part in a call: the search starts from it, and the answer is drawn back to it.

The toolkit is imported only when there is one, as it brings NumPy into the server.
"""

import math
import time

from bucketwheel.core.features import has_port_rules
from bucketwheel.server.engine.answer import WARM_START, Request
from bucketwheel.server.engine.ledger import Ledger
from bucketwheel.server.engine.timing import Timing

_RESTARTING_SHARE, _STEADYING_SHARE, _MOST_SECONDS = 0.3, 0.15, 20.0
"""Of the time. A search that has lost the old plan seldom finds its places again."""
_SHARE_IF_ANY_WILL_DO = 0.7
"""Where the first schedule ends the call, a restart is the surest way to one."""
_SECONDS_PER_PASS, _SECONDS_PER_PASS_IN_PORT = 4e-5, 1.2e-4
"""Roughly what one restart takes."""
_RESTARTS_TO_STEADY = 6
"""With less time than for so many, steadying would hardly get started."""


class Baseline:
    def __init__(self, request: Request) -> None:
        self._request, instance, timing = request, request.instance, Timing(request)
        each = _SECONDS_PER_PASS_IN_PORT if has_port_rules(instance) else _SECONDS_PER_PASS
        restart = each * instance.pass_count if request.baseline else math.inf
        share = _SHARE_IF_ANY_WILL_DO if request.gap_limit >= 1 else _RESTARTING_SHARE
        restarting = min(share * timing.seconds, _MOST_SECONDS)
        steadying = min(_STEADYING_SHARE * timing.seconds, _MOST_SECONDS)
        self._restarting = restarting if restart < timing.seconds / 2 else 0.0
        self._steadying = steadying if _RESTARTS_TO_STEADY * restart < steadying else 0.0
        self._deadline = timing.search_until
        self.search_request = (
            request._replace(time_limit=timing.seconds - self._steadying)
            if self._steadying
            else request
        )

    def offer_to(self, ledger: Ledger) -> None:
        """A first restart is worth much of the time, and a better one little."""
        if self._restarting:
            from bucketwheel.server.work_lists.baseline import restarts

            request, now = self._request, time.monotonic()
            enough = now + self._steadying / 2
            until = enough if ledger.best else min(now + self._restarting, self._deadline)
            for schedule in restarts(request.instance, request.baseline, until):
                ledger.offer(schedule, WARM_START, "")
                if ledger.best and time.monotonic() > enough:
                    break

    def steady(self, ledger: Ledger) -> None:
        if self._steadying and (best := ledger.best):
            from bucketwheel.server.work_lists.steadying import Steadier

            request = self._request
            deadline = min(self._deadline, time.monotonic() + self._steadying)
            steadier = Steadier(
                request.instance, request.baseline, best.schedule, best.objective, ledger.changes
            )
            if schedule := steadier.steadied(deadline):
                ledger.swap_for(schedule)
