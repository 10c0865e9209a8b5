"""Runs the chains in short turns, and exchanges schedules with the engine in between."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from random import Random

from bucketwheel.core import Instance, Run, Schedule
from bucketwheel.toolkit import Draft, Exchange, Timetable

from .chain import Chain
from .packing.packer import Packer, can_pack
from .plans import Plan, copy_of, draft_of
from .rounds import PACKING_MOVES, Kind, Round, Rounds
from .team import Team
from .terminal import Terminal

_MOST_MOVES, _MOST_SECONDS = 2000, 0.025
"""In a turn. With a limit on the moves, the clock has no say."""
_STEPS = 200
"""The fewest in which a packing's heat and fines change."""
_MOST_BYTES = 300_000_000
"""Of all the threads' packings."""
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
        self._is_timed = True
        self._is_jammed = False
        """A packing got nowhere, and a longer one would not."""

    def start_from(self, start: Draft | None) -> None:
        """That plan, or one of its own making, unless it has a cheaper one."""
        chain = self._chain_from(start)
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
        rounds = Rounds(len(self.terminal.vessels), self.run, self.rng, most_moves)
        self._is_timed = most_moves == math.inf
        for stage in rounds.all(lambda: self.best is not None, self._can_pack):
            is_anew = stage.kind is not Kind.POLISH
            if is_anew and self.best and (chain := self._chain_from(self.best)):
                self.team = Team(chain, self.rng)
            if not self.team:
                return
            work = self._pack if stage.kind is Kind.PACK else self._anneal
            yield from work(pool, stage)

    def _anneal(self, pool: ThreadPoolExecutor, stage: Round) -> Iterator[None]:
        contests = 0
        while self.team and stage.progress < 1:
            moves = int(min(_MOST_MOVES, 1 + stage.moves / 50, stage.moves - stage.done + 1))
            stage.done += self.team.run(pool, self._threads, stage.heat, moves, self._end_of_turn)
            self._note_best()
            if stage.progress * _CONTESTS >= contests + 1:
                contests += 1
                self.team.unite()
                self._note_best()
            yield
            self._heed_news()

    def _pack(self, pool: ThreadPoolExecutor, stage: Round) -> Iterator[None]:
        """Each thread packs on its own, and the team goes on from the cheapest result."""
        assert self.team
        if not self._can_pack():  # the best plan is longer than the one that was judged
            return
        packers = [Packer(self.team.chains[0].state, self.rng.getrandbits(64))]
        while stage.progress < 1:
            threads = min(self._threads, max(1, _MOST_BYTES // packers[0].bytes))
            packers += (
                packers[0].twin(self.rng.getrandbits(64)) for _ in range(len(packers), threads)
            )
            terms = stage.progress, self._end_of_turn
            most = PACKING_MOVES * stage.moves / _STEPS
            others = [pool.submit(each.run, most, *terms) for each in packers[1:threads]]
            stage.done += packers[0].run(most, *terms) / PACKING_MOVES
            for each in others:
                each.result()
            yield
        if packers[0].is_jammed:
            self._is_jammed = True
            return
        plans = [plan for packer in packers for plan in packer.plans()]
        chains = [self._chain_from(plan) for plan in plans]
        if packers[0].fined:
            chains.append(self._pushed_apart(plans[0]))
        if best := min(filter(None, chains), key=lambda chain: chain.cost, default=None):
            self.team = Team(best, self.rng)
            self._note_best()

    def _can_pack(self) -> bool:
        if not self.team or self._is_jammed:
            return False
        return can_pack(self.instance, self.team.chains[0].state)

    def _pushed_apart(self, plan: Plan) -> Chain | None:
        """Booking drives out what clashes, often for weeks. This keeps each order and place."""
        draft, timetable = draft_of(self.terminal, plan, math.inf), Timetable(self.instance)
        objective = timetable.retime(draft.passes, draft.stackings, draft.sailings)
        return self._chain_from(timetable.draft()) if objective < math.inf else None

    def _chain_from(self, start: Plan | Draft | None) -> Chain | None:
        return Chain.starting(self.terminal, start, self.rng)

    @property
    def _threads(self) -> int:
        return max(1, self.run.threads) if self._is_timed else 1

    @property
    def _end_of_turn(self) -> float:
        return time.monotonic() + _MOST_SECONDS if self._is_timed else math.inf

    def _note_best(self) -> None:
        for chain in self.team.chains if self.team else ():
            if chain.objective < self.objective:
                self.best, self.objective = copy_of(chain.best), chain.objective

    def _heed_news(self) -> None:
        if news := self.exchange.news(self.objective):
            self.start_from(news)

    def _cost_of(self, draft: Draft) -> float:
        chain = self._chain_from(draft)
        return chain.objective if chain else math.inf

    def draft(self) -> Draft:
        assert self.best
        return draft_of(self.terminal, self.best, self.objective)
