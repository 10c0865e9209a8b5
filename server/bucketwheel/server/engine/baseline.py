"""An earlier plan's part in a call: the search starts from it, and the answer is drawn back to it.

The toolkit is imported only when there is one, as it brings NumPy into the server.
"""

import time

from bucketwheel.core.features import has_port_rules
from bucketwheel.server.engine.answer import WARM_START, Request
from bucketwheel.server.engine.ledger import Ledger
from bucketwheel.server.engine.timing import Timing

_SHARE_OF_TIME, _MOST_SECONDS = 0.15, 20.0
_SECONDS_PER_PASS, _SECONDS_PER_PASS_IN_PORT = 2e-4, 1e-3
"""Roughly the seconds that the attempts to restart take."""


class Baseline:
    def __init__(self, request: Request) -> None:
        self._request = self.search_request = request
        if request.baseline:
            timing = Timing(request)
            self._seconds = min(_SHARE_OF_TIME * timing.seconds, _MOST_SECONDS)
            self._deadline = timing.search_until
            self.search_request = request._replace(time_limit=timing.seconds - self._seconds)

    def offer_to(self, ledger: Ledger) -> None:
        if self._is_affordable():
            from bucketwheel.server.work_lists.baseline import restarts

            enough = time.monotonic() + self._seconds / 2
            for schedule in restarts(self._request.instance, self._request.baseline):
                ledger.offer(schedule, WARM_START, "")
                if ledger.best and time.monotonic() > enough:
                    break

    def steady(self, ledger: Ledger) -> None:
        if self._is_affordable() and (best := ledger.best):
            from bucketwheel.server.work_lists.steadying import Steadier

            request, deadline = self._request, min(self._deadline, time.monotonic() + self._seconds)
            steadier = Steadier(
                request.instance, request.baseline, best.schedule, best.objective, ledger.changes
            )
            if schedule := steadier.steadied(deadline):
                ledger.swap_for(schedule)

    def _is_affordable(self) -> bool:
        if not self._request.baseline:
            return False
        instance = self._request.instance
        each = _SECONDS_PER_PASS_IN_PORT if has_port_rules(instance) else _SECONDS_PER_PASS
        return each * instance.pass_count < self._seconds
