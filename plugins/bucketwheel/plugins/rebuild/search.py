"""Runs the chains in short turns, and exchanges schedules with the engine in between."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from random import Random

from bucketwheel.core import Instance, Run, Schedule
from bucketwheel.toolkit import Draft, Plan, schedule_of

from .chain import WHOLE, WINDOW, Chain, Terminal, clone
from .kernel import IMPROVEMENT
from .rounds import Round, rounds

_MOVES_A_TURN, _MOVES_A_PILE = 400, 3
_CONTESTS = 16
"""How often in a round the chains of a short list all go on from the best of them."""
_REPORTING = 5e-5
"""Roughly the seconds a stockpile that it takes to build, send and check a schedule."""


class Search:
    def __init__(self, instance: Instance, run: Run, start: Draft | None) -> None:
        self.instance, self.run, self.terminal = instance, run, Terminal(instance)
        self.rng, self.chains = Random(run.seed), list[Chain]()
        self.known = math.inf
        """The best objective that anyone has reported."""
        self.best: Plan | None = None
        self.objective = math.inf
        """That of `best`, which is infinite until a plan keeps every rule."""
        self.reporting, self.reported_at = _REPORTING * self.terminal.size, -math.inf
        if start:
            self._adopt(start)

    def schedules(self, most_moves: float) -> Iterator[Schedule]:
        with ThreadPoolExecutor(256) as pool:
            for _ in self._turns(pool, most_moves):
                if time.monotonic() > self.reported_at + 20 * self.reporting:
                    yield from self._report()
                if self._is_over():
                    break
        yield from self._report()

    def _turns(self, pool: ThreadPoolExecutor, most_moves: float) -> Iterator[None]:
        for stage in rounds(self.terminal.size, self.run, self.rng, most_moves):
            self._adopt_shared()
            if self.best is None:
                return
            self._restart(self.best if self.objective < math.inf else self.chains[0].plan)
            contests = 0
            while stage.progress < 1:
                self._turn(pool, stage, max(1, self.run.threads) if most_moves == math.inf else 1)
                if stage.progress * _CONTESTS > contests + 1:
                    contests += 1
                    self._restart(min(self.chains, key=lambda chain: chain.cost).plan)
                yield
                self._adopt_shared()

    def _turn(self, pool: ThreadPoolExecutor, stage: Round, threads: int) -> None:
        size, heat = self.terminal.size, stage.heat * self.terminal.work
        threads = threads if size <= WHOLE else max(1, min(threads, size // (2 * WINDOW)))
        self._staff(threads)
        moves = int(
            min(max(_MOVES_A_TURN, _MOVES_A_PILE * size // threads), stage.moves - stage.done + 1)
        )
        cuts = self._cuts(threads)
        stretches = [(0, size)] * threads if size <= WHOLE else list(pairwise(cuts))
        work = [
            pool.submit(chain.sweep, first, end, moves, heat, self._is_over)
            for chain, (first, end) in zip(self.chains[1:], stretches[1:], strict=True)
        ]
        self.chains[0].sweep(*stretches[0], moves, heat, self._is_over)
        for each in work:
            each.result()
        stage.done += moves * (1 if size <= WHOLE else threads)
        if size > WHOLE and threads > 1:
            self._splice(cuts)
        for chain in self.chains:
            if chain.objective < self.objective:
                self.best, self.objective = clone(chain.best), chain.objective

    def _cuts(self, threads: int) -> list[int]:
        """They move from turn to turn, since little can change close to one."""
        share = self.terminal.size / threads
        inner = (
            share * number + self.rng.uniform(-1, 1) * min(WINDOW, share / 4)
            for number in range(1, threads)
        )
        return [0, *map(int, inner), self.terminal.size]

    def _splice(self, cuts: list[int]) -> None:
        """Each chain has changed only its own stretch, and kept clear of the others'."""
        cheapest = min(self.chains, key=lambda chain: chain.cost)
        fallback, cost, joined = clone(cheapest.plan), cheapest.cost, clone(cheapest.plan)
        for chain, (first, end) in zip(self.chains, pairwise(cuts), strict=True):
            numbers = joined.order[first:end] = chain.plan.order[first:end]
            joined.jobs[numbers] = chain.plan.jobs[numbers]
        is_sound = cheapest.take(joined) and cheapest.cost < cost + 20 * self.terminal.work
        self._restart(joined if is_sound else fallback)

    def _staff(self, threads: int) -> None:
        if threads < len(self.chains):
            self.chains = sorted(self.chains, key=lambda chain: chain.cost)[:threads]
        while len(self.chains) < threads:
            self.chains.append(chain := Chain(self.terminal, self.chains[0].plan, self.rng))
            chain.take(self.chains[0].plan)

    def _restart(self, plan: Plan) -> None:
        for chain in self.chains:
            if chain.plan is not plan:
                chain.take(plan)

    def _adopt_shared(self) -> None:
        objective, schedule = self.run.best_objective, self.run.best
        if schedule and objective < min(self.known, self.objective) - 10 * IMPROVEMENT:
            self.known = objective
            self._adopt(Draft.of(schedule, objective))

    def _adopt(self, draft: Draft) -> None:
        chain = Chain(self.terminal, self.terminal.plan_of(draft), self.rng)
        if chain.settle():
            self.chains, self.best, self.objective = [chain], clone(chain.plan), chain.objective

    def _report(self) -> Iterator[Schedule]:
        if self.best and self.objective < min(self.known, self.run.best_objective) - IMPROVEMENT:
            self.known = self.objective
            yield schedule_of(self.instance, self.best.jobs)
            self.reported_at = time.monotonic()

    def _is_over(self) -> bool:
        """Stop early enough for the last report to arrive in time."""
        best = min(self.objective, self.known, self.run.best_objective)
        return best <= self.run.lower_bound + IMPROVEMENT or self.run.time_left() <= self.reporting
