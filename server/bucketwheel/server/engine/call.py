"""One solve from start to end: steer the solvers, listen to them, stop when there is reason to."""

import math
import pickle
import time
from collections.abc import Callable

from bucketwheel.core import Objective
from bucketwheel.server.engine.answer import (
    AUTO,
    WARM_START,
    Answer,
    Request,
    Status,
    StopReason,
)
from bucketwheel.server.engine.attempt import Attempt
from bucketwheel.server.engine.baseline import Baseline
from bucketwheel.server.engine.interrupt import Interrupt
from bucketwheel.server.engine.lanes import Lanes
from bucketwheel.server.engine.ledger import Ledger
from bucketwheel.server.engine.portfolio import Portfolio
from bucketwheel.server.engine.postmortem import Postmortem
from bucketwheel.server.engine.progress import Progress
from bucketwheel.server.engine.selection import select
from bucketwheel.server.engine.timing import Timing
from bucketwheel.server.registry import Catalog, Entry
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.server.workers.process import Bell, wait

_SHUTDOWN_SECONDS = 0.3
"""How long solvers get to hand in their best when the server stops."""
_EARLY_STOP_SHARE = 0.05
"""A solver that ends this close to its deadline has stopped for it."""


class Call:
    def __init__(
        self,
        request: Request,
        catalog: Catalog,
        lanes: Lanes,
        telemetry: Telemetry,
        bell: Bell,
        max_moves: int,
    ) -> None:
        entries = select(catalog, request)
        self._request = request
        self._bell = bell
        self._max_moves = max_moves
        self._outsiders = frozenset(entry.name for entry in entries if not entry.built_in)
        self._pickled_instance = pickle.dumps(request.instance, pickle.HIGHEST_PROTOCOL)
        self._baseline = Baseline(request)
        self._timing = Timing(self._baseline.search_request)
        self._ledger = Ledger(request, telemetry)
        self._attempts: dict[Entry, Attempt] = {}
        self._postmortem = Postmortem(request, catalog, self._ledger)
        self._shutdown_by = math.inf
        self._give_up_at = request.arrival + request.patience
        gains = self._ledger.gains if request.instance.objective is Objective.VESSEL_DELAY else None
        self._portfolio = Portfolio(
            entries, self._timing, lanes, bell, gains, named=request.solver != AUTO
        )

    def run(self, interrupt: Interrupt, on_progress: Callable[[Answer], None] | None) -> Answer:
        progress = Progress(self._request, on_progress)
        try:
            self._try_warm_start()
            self._baseline.offer_to(self._ledger)
            while True:
                answer = self._standing()
                progress.report(answer)
                if reason := self._settled(answer) or self._cut_short(interrupt):
                    break
                if self._steer():
                    self._listen(until=progress.due)
        finally:
            self._portfolio.close()
            for attempt in self._attempts.values():
                attempt.job.release()
        if reason not in (StopReason.PROVEN, StopReason.CANCELLED):
            self._ledger.add_own_proofs(self._timing.prove_by)
        if not interrupt.reason:
            self._baseline.steady(self._ledger)
        reason = self._settled(self._ledger.answer()) or reason
        return self._postmortem.conclude(reason, self._portfolio, self._attempts.values())

    def _try_warm_start(self) -> None:
        schedule = self._request.warm_start
        if schedule and (violation := self._ledger.offer(schedule, WARM_START, "")):
            self._ledger.warn(f"The warm start was set aside as infeasible: {violation.message}")

    def _standing(self) -> Answer:
        """An outsider's proofs count once the quick built-ins have failed to refute them."""
        too_soon = any(entry.built_in for entry in self._portfolio.quick)
        return self._ledger.answer(doubting=self._outsiders if too_soon else frozenset())

    def _settled(self, answer: Answer) -> StopReason | None:
        """The least delay is no reason to stop while a change might still be saved."""
        if answer.status is Status.INFEASIBLE or answer.meets(0.0):
            return StopReason.PROVEN
        return StopReason.GAP_LIMIT if answer.meets(self._request.gap_limit) else None

    def _cut_short(self, interrupt: Interrupt) -> StopReason | None:
        now = time.monotonic()
        if interrupt.reason is StopReason.CANCELLED:
            return interrupt.reason
        if interrupt.reason and self._shutdown_by == math.inf:
            self._shutdown_by = now + _SHUTDOWN_SECONDS
            for attempt in self._attempts.values():
                attempt.job.call_off()
        if not self._ledger.best and now >= self._give_up_at:
            return interrupt.reason or StopReason.TIME_LIMIT
        if (self._attempts or self._may_start_more(now)) and now < self._last_moment():
            return None
        late = now >= self._timing.search_until - _EARLY_STOP_SHARE * self._timing.seconds
        return interrupt.reason or (StopReason.TIME_LIMIT if late else StopReason.FINISHED)

    def _may_start_more(self, now: float) -> bool:
        """Past the solvers' deadline, a quick one may still save a call that has no schedule."""
        if self._shutdown_by < math.inf or self._portfolio.exhausted:
            return False
        return now < self._timing.search_until or (
            self._ledger.best is None and bool(self._portfolio.quick)
        )

    def _last_moment(self) -> float:
        timing = self._timing
        hope_until = min(timing.hope_until, self._give_up_at)
        return min(timing.listen_until if self._ledger.best else hope_until, self._shutdown_by)

    def _steer(self) -> bool:
        """Start and stop solvers as the portfolio wants. False if the ledger must be read first."""
        now = time.monotonic()
        if not self._may_start_more(now):
            self._portfolio.look_again = math.inf
            for running in self._attempts.values():
                running.job.pause(False)  # to hand in what it has
            return True
        wanted = {start.entry: start for start in self._portfolio.wanted(now)}
        for entry, running in list(self._attempts.items()):
            if entry not in wanted or wanted[entry].deadline != running.start.deadline:
                self._attempts.pop(entry).job.release()
        for entry, start in wanted.items():
            if attempt := self._attempts.get(entry):
                attempt.give(start.threads)
            elif start.threads and (entry.solver.quick or now < start.deadline):
                if not entry.solver.quick and self._ledger.add_own_proofs(self._timing.prove_by):
                    return False
                self._attempts[entry] = Attempt(
                    start, self._request, self._pickled_instance, self._ledger, self._max_moves
                )
        return not (self._portfolio.is_open and self._ledger.add_own_proofs(self._timing.prove_by))

    def _listen(self, until: float) -> None:
        attempts = list(self._attempts.values())
        if not any(attempt.unchecked for attempt in attempts):
            for attempt in attempts:
                attempt.tell_news()
            end = self._last_moment() if attempts else self._timing.search_until
            until = min(until, end, self._last_moment(), self._portfolio.look_again)
            wait([attempt.job.process for attempt in attempts], until, self._bell)
        for attempt in attempts:
            attempt.read()
        promising = [attempt for attempt in attempts if attempt.unchecked]
        for attempt in sorted(promising, key=lambda attempt: attempt.unchecked[-1].rank):
            attempt.check_next(self._timing)
        for attempt in attempts:
            if attempt.job.done and not attempt.unchecked:
                del self._attempts[attempt.entry]
                attempt.job.release()
                self._portfolio.ended(attempt.start, time.monotonic())
                self._postmortem.note(attempt)
