"""One plan under annealing, which one thread works on."""

import math
import time
from random import Random
from typing import Self

from bucketwheel.toolkit import Draft

from .construction import construct
from .kernel import anneal, reprice
from .plans import ACCEPTED, BEST, TRIAL, Plan, plan_in, set_draft, set_plan
from .tables import State
from .terminal import Terminal

_RISE, _FALL = 1.05, 0.99
"""Of a fine, after each batch of moves."""
_BATCH = 200
_PATIENCE, _LITTLE = 1500, 0.02
"""After so many moves with no plan that keeps the rules, the delay counts for only this much."""


class Chain:
    def __init__(self, terminal: Terminal, state: State) -> None:
        self.terminal, self.state, self.status = terminal, state, state.status[0]

    @classmethod
    def starting(cls, terminal: Terminal, start: Plan | Draft | None, rng: Random) -> Self | None:
        """From that plan, mended where it clashes, or else from one of its own making."""
        state = terminal.empty_state(rng.getrandbits(64))
        if isinstance(start, Plan):
            set_plan(plan_in(state, TRIAL), start)
        elif start:
            set_draft(terminal, plan_in(state, TRIAL), start)
        if not construct(state, start is not None):
            return None
        reprice(state, 1.0, 1.0)
        return cls(terminal, state)

    def twin(self, rng: Random) -> Self:
        """The same, with luck of its own."""
        state = State._make(table.copy() for table in self.state)
        state.dice[0] = rng.getrandbits(64)
        return type(self)(self.terminal, state)

    @property
    def plan(self) -> Plan:
        return plan_in(self.state, ACCEPTED)

    @property
    def best(self) -> Plan:
        return plan_in(self.state, BEST)

    @property
    def objective(self) -> float:
        """That of `best`, which is infinite until a plan keeps every rule."""
        vessels = 1 if self.status["by_makespan"] else len(self.terminal.instance.vessels)
        return float(self.status["objective"]) / vessels

    @property
    def cost(self) -> float:
        return reprice(self.state, 1.0, 1.0)

    def run(self, moves: int, heat: float, seeds: tuple[int, int], until: float = math.inf) -> int:
        """Moves begin at the vessels in that range. Returns how many were made by then."""
        status, done = self.status, 0
        status["first_seed"], status["seeds_end"] = seeds
        status["temperature"] = heat * status["work"]
        while done < moves and (not done or time.monotonic() < until):
            is_stuck = (
                status["objective"] == math.inf and status["move"] > _PATIENCE + status["ships"]
            )
            status["care"], batch = _LITTLE if is_stuck else 1.0, min(_BATCH, moves - done)
            reprice(self.state, _RISE ** (batch / _BATCH), _FALL ** (batch / _BATCH))
            anneal(self.state, batch)
            done += batch
        return done
