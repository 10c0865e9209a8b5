"""One solver at work on one call: carries its findings to the ledger, and the news back."""

import math
import time

from bucketwheel.server.engine.answer import Incumbent, Request
from bucketwheel.server.engine.ledger import Ledger
from bucketwheel.server.engine.searches import Start
from bucketwheel.server.engine.timing import Timing
from bucketwheel.server.workers.job import Job
from bucketwheel.server.workers.messages import Found, News, Solve
from bucketwheel.server.workers.packing import pack, unpack


class Attempt:
    def __init__(
        self,
        start: Start,
        request: Request,
        pickled_instance: bytes,
        ledger: Ledger,
        max_moves: int,
    ) -> None:
        self.start = start
        self.entry = start.entry
        self.refusal = ""
        """What was wrong with the first of its schedules that the checker refused."""
        self.too_late = False
        """There was no time left to check one of its schedules."""
        self.unchecked: list[Found] = []
        """The most promising comes last."""
        self._request_id = request.id
        self._ledger = ledger
        self._threads = start.threads
        self._told: tuple[Incumbent | None, float, int] = (None, 0.0, start.threads)
        declared = self.entry.solver.options
        task = Solve(
            solver=self.entry.name,
            pickled_instance=pickled_instance,
            deadline=start.deadline,
            seed=request.seed,
            options={name: value for name, value in request.options.items() if name in declared},
            threads=start.threads,
            max_moves=max_moves,
            news=self._news(),
            baseline=ledger.changes.tasks if ledger.changes.price else (),
            change_cost=request.change_cost if ledger.changes.price else 0.0,
        )
        self.job = Job(self.entry.family, self.entry.solver, task)

    def read(self) -> None:
        """A solver that floods is read only as fast as it can be checked."""
        if self.job.done or self.unchecked:
            return
        for finding in self.job.read():
            if isinstance(finding, Found):
                self.unchecked.append(finding)
            else:
                self._ledger.claim(finding, self.entry.name)
        if not self._ledger.changes.price:  # else only the solver knows: its latest is its best
            self.unchecked.sort(key=lambda found: -found.rank)

    def check_next(self, timing: Timing) -> None:
        """Check the most promising schedule. If it is feasible, the rest cannot better it."""
        packed = self.unchecked.pop().schedule
        # With no schedule yet, a check that may just fit is worth the risk.
        cost = packed.rows * timing.seconds_per_row * (1.0 if self._ledger.best else 0.7)
        if time.monotonic() + cost > timing.answer_by:
            self.too_late = True
            return
        version = self.job.started.version if self.job.started else self.entry.solver.version
        violation = self._ledger.offer(unpack(packed), self.entry.name, version)
        if violation is None:
            self.unchecked.clear()
            return
        telemetry = self.entry.family.telemetry
        telemetry.refused.labels(self.entry.name).inc()
        if not self.refusal:
            rule = violation.rule.name
            self.refusal = f"its schedule breaks RULE_{rule}: {violation.message.removesuffix('.')}"
            self._ledger.warn(f"The checker refused {self.entry.name}: {self.refusal}.")
            telemetry.log.error(
                "schedule refused", request_id=self._request_id, solver=self.entry.name, rule=rule
            )

    def give(self, threads: int) -> None:
        """Pause it, or let it go on with so many cores."""
        self.job.pause(not threads)
        self._threads = threads or self._threads

    def tell_news(self) -> None:
        """A worker that is behind with its reading gets only the latest, once it catches up."""
        if self.job.is_paused:
            return
        best, bound, threads = self._told
        ledger = self._ledger
        stale = best is not ledger.best or bound != ledger.lower_bound or threads != self._threads
        if stale and self.job.listening and not self.job.done and not self.job.process.backed_up:
            self.job.process.send(self._news())

    def _news(self) -> News:
        best, bound = self._ledger.best, self._ledger.lower_bound
        packed = pack(best.schedule) if best and best is not self._told[0] else None
        self._told = best, bound, self._threads
        return News(bound, best.objective if best else math.inf, packed, self._threads)
