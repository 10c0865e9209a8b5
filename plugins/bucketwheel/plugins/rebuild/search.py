"""Runs the chains in short turns, and exchanges schedules with the engine in between."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from random import Random

from bucketwheel.core import Instance, Run, Schedule
from bucketwheel.toolkit import Draft, Exchange

from .chain import Chain
from .plans import Plan, copy_of, draft_of
from .rounds import Round, rounds
from .team import Team
from .terminal import Terminal

_MOST_MOVES, _MOST_SECONDS = 2000, 0.025
"""In a turn. With a limit on the moves, the clock has no say."""
_CONTESTS = 16
"""How often in a round the chains unite."""


class Search:
    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.run, self.rng = instance, run, Random(run.seed)
        self.terminal = Terminal(instance, run.baseline, run.change_cost)
        self.exchange = Exchange(instance, run, self._cost_of if run.change_cost else None)
        self.team: Team | None = None
        self.best: Plan | None = None
        self.objective = math.inf
        """That of `best` with its changes, which is infinite until a plan keeps every rule."""

    def start_from(self, start: Draft | None) -> None:
        """That plan, or one of its own making, unless it has a cheaper one."""
        chain = Chain.starting(self.terminal, start, self.rng)
        standing = self.objective, self.team.chains[0].cost if self.team else math.inf
        if chain and (chain.objective, chain.cost) < standing:
            self.team = Team(chain, self.rng)
            self._note_best()

    def schedules(self, most_moves: float) -> Iterator[Schedule]:
        with ThreadPoolExecutor(256) as pool:
            for _ in self._turns(pool, most_moves):
                if self.exchange.is_due(self.objective):
                    yield self.draft().schedule(self.instance)
                if self.exchange.is_over(self.objective):
                    break
        if self.exchange.is_due(self.objective, is_last=True):
            yield self.draft().schedule(self.instance)

    def _turns(self, pool: ThreadPoolExecutor, most_moves: float) -> Iterator[None]:
        self._heed_news()
        yield
        for stage in rounds(len(self.terminal.vessels), self.run, self.rng, most_moves):
            if self.best and (chain := Chain.starting(self.terminal, self.best, self.rng)):
                self.team = Team(chain, self.rng)
            contests = 0
            while self.team and stage.progress < 1:
                self._turn(self.team, pool, stage, is_timed=most_moves == math.inf)
                if stage.progress * _CONTESTS >= contests + 1:
                    contests += 1
                    self.team.unite()
                    self._note_best()
                yield
                self._heed_news()
            if not self.team:
                return

    def _turn(self, team: Team, pool: ThreadPoolExecutor, stage: Round, *, is_timed: bool) -> None:
        moves = int(min(_MOST_MOVES, 1 + stage.moves / 50, stage.moves - stage.done + 1))
        threads = max(1, self.run.threads) if is_timed else 1
        until = time.monotonic() + _MOST_SECONDS if is_timed else math.inf
        stage.done += team.run(pool, threads, stage.heat, moves, until)
        self._note_best()

    def _note_best(self) -> None:
        for chain in self.team.chains if self.team else ():
            if chain.objective < self.objective:
                self.best, self.objective = copy_of(chain.best), chain.objective

    def _heed_news(self) -> None:
        if news := self.exchange.news(self.objective):
            self.start_from(news)

    def _cost_of(self, draft: Draft) -> float:
        chain = Chain.starting(self.terminal, draft, self.rng)
        return chain.objective if chain else math.inf

    def draft(self) -> Draft:
        assert self.best
        return draft_of(self.terminal, self.best, self.objective)
