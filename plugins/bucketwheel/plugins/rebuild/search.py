"""Runs the chains in short turns, and exchanges schedules with the engine in between."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from random import Random

import numpy as np

from bucketwheel.core import Instance, Run, Schedule
from bucketwheel.toolkit import Draft

from .chain import Chain
from .kernel import IMPROVEMENT
from .plans import Plan, copy_of, draft_of, splice
from .rounds import Round, rounds
from .terminal import Terminal

_MOVES_A_TURN = 600
_CONTESTS = 16
"""How often in a round the chains all go on from the best of them, or from their best parts."""
_LEAST_STRETCH = 32
"""Vessels. A plan with so many for each thread is shared out between them."""
_MENDING, _DAMAGE = 300, 30
"""Moves at each seam between stretches; and how many times the temperature the seams may cost."""
_REPORTING = 5e-5
"""Roughly the seconds a pass that it takes to build, send and check a schedule."""


class Search:
    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run, self.terminal = (
            instance,
            run,
            Terminal(instance, run.baseline, run.change_cost),
        )
        self.size, self.rng, self.chains = (
            len(self.terminal.vessels),
            Random(run.seed),
            list[Chain](),
        )
        self.known = math.inf
        """The best objective that anyone has reported."""
        self.best: Plan | None = None
        self.objective = math.inf
        """That of `best`, which is infinite until a plan keeps every rule."""
        self.reporting, self.reported_at = _REPORTING * instance.pass_count, -math.inf
        self._cuts, self._heat = [0, self.size], 0.0
        self._seen: Schedule | None = None

    def start_from(self, start: Draft | None) -> None:
        """That plan, or one of its own making, unless it has a cheaper one."""
        chain = Chain.starting(self.terminal, start, self.rng)
        if chain and (not self.chains or (chain.objective, chain.cost) < self._standing()):
            self._take(chain)

    def _take(self, chain: Chain) -> None:
        self.chains, self._cuts = [chain], [0, self.size]
        self._note(chain)

    def _standing(self) -> tuple[float, float]:
        return self.objective, self.chains[0].cost

    def schedules(self, most_moves: float) -> Iterator[Schedule]:
        self._adopt_shared()
        yield from self._report()
        with ThreadPoolExecutor(256) as pool:
            for _ in self._turns(pool, most_moves):
                if time.monotonic() > self.reported_at + 20 * self.reporting:
                    yield from self._report()
                if self._is_over():
                    break
        yield from self._report()

    def _turns(self, pool: ThreadPoolExecutor, most_moves: float) -> Iterator[None]:
        for stage in rounds(self.size, self.run, self.rng, most_moves):
            self._adopt_shared()
            if not self.chains:
                return
            if self.best and (chain := Chain.starting(self.terminal, self.best, self.rng)):
                self._follow(chain)
            contests = 0
            while stage.progress < 1:
                self._turn(pool, stage, max(1, self.run.threads) if most_moves == math.inf else 1)
                if stage.progress * _CONTESTS > contests + 1:
                    contests += 1
                    self._unite()
                yield
                self._adopt_shared()
            self._unite()

    def _turn(self, pool: ThreadPoolExecutor, stage: Round, threads: int) -> None:
        if threads != len(self.chains):
            self._staff(threads)
        self._heat = stage.heat
        moves = int(min(_MOVES_A_TURN, stage.moves - stage.done + 1))
        stretches = list(pairwise(self._cuts))
        work = [
            pool.submit(chain.run, moves, stage.heat, stretches[number % len(stretches)])
            for number, chain in enumerate(self.chains[1:], start=1)
        ]
        self.chains[0].run(moves, stage.heat, stretches[0])
        for each in work:
            each.result()
        stage.done += moves * len(stretches)
        for chain in self.chains:
            self._note(chain)

    def _note(self, chain: Chain) -> None:
        if chain.objective < self.objective:
            self.best, self.objective = copy_of(chain.best), chain.objective

    def _staff(self, threads: int) -> None:
        self._unite()
        while len(self.chains) < threads:
            self.chains.append(self.chains[0].twin(self.rng))
        del self.chains[threads:]
        self._cut()

    def _cut(self) -> None:
        """Equal shares of the work, cut where little is amiss: what lies there has to be mended."""
        count = max(1, min(len(self.chains), self.size // _LEAST_STRETCH))
        attention, reach = self.chains[0].plan.ships["attention"], self.size // count // 5
        shares = np.searchsorted(attention.cumsum(), attention.sum() * np.arange(1, count) / count)
        self._cuts = [0]
        for number, middle in enumerate(shares.tolist(), start=1):
            low, high = self._cuts[-1] + reach, self.size - reach * (count - number)
            near = (min(high, max(low, middle + self.rng.randint(-reach, reach))) for _ in range(4))
            self._cuts.append(min(near, key=attention.__getitem__))
        self._cuts.append(self.size)

    def _unite(self) -> None:
        """All chains go on from each stretch as its chain has it, or else from the cheapest."""
        if len(self.chains) < 2:
            return
        leader = min(self.chains, key=lambda chain: chain.cost)
        if seams := self._cuts[1:-1]:
            parts = [chain.plan for chain in self.chains[: len(seams) + 1]]
            if joined := Chain.starting(self.terminal, splice(parts, self._cuts), self.rng):
                for cut in seams:
                    joined.run(_MENDING, 0.0, (max(0, cut - 6), min(self.size, cut + 10)))
                is_sound = joined.cost < leader.cost + _DAMAGE * self._heat * leader.status["work"]
                leader = joined if is_sound else leader
        self._follow(leader)
        self._cut()

    def _follow(self, leader: Chain) -> None:
        self.chains = [leader, *(leader.twin(self.rng) for _ in self.chains[1:])]
        self._note(leader)

    def _adopt_shared(self) -> None:
        """With a cost for changes, only its own tables tell which of two plans is the cheaper."""
        objective, schedule = self.run.best_objective, self.run.best
        is_better = objective < min(self.known, self.objective) - 10 * IMPROVEMENT
        if schedule and schedule is not self._seen and (is_better or self.run.change_cost):
            self._seen = schedule
            chain = Chain.starting(self.terminal, Draft.of(schedule, objective), self.rng)
            self.known = min(
                self.known, chain.objective if chain and self.run.change_cost else objective
            )
            if chain and chain.objective < self.objective - 10 * IMPROVEMENT:
                self._take(chain)

    def _report(self) -> Iterator[Schedule]:
        theirs = math.inf if self.run.change_cost else self.run.best_objective
        if self.best and self.objective < min(self.known, theirs) - IMPROVEMENT:
            self.known = self.objective
            yield draft_of(self.terminal, self.best, self.objective).schedule(self.instance)
            self.reported_at = time.monotonic()

    def _is_over(self) -> bool:
        """Stop early enough for the last report to arrive in time."""
        theirs = math.inf if self.run.change_cost else self.run.best_objective
        is_proven = min(self.objective, self.known, theirs) <= self.run.lower_bound + IMPROVEMENT
        return is_proven or self.run.time_left() <= self.reporting
