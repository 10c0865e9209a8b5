"""Several chains, one to a thread. A long plan is shared out; on a short one they compete."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from random import Random

import numpy as np

from .chain import Chain
from .plans import splice

_LEAST_STRETCH = 32
"""Vessels. A plan with so many for each thread is shared out between them."""
_MENDING, _DAMAGE = 300, 30
"""Moves at each seam between stretches; and how many times the temperature the seams may cost."""


class Team:
    def __init__(self, leader: Chain, rng: Random) -> None:
        self.chains, self._rng, self._size = [leader], rng, len(leader.terminal.vessels)
        self._cuts, self._heat, self._most_threads = [0, self._size], 0.0, 1

    def run(
        self, pool: ThreadPoolExecutor, threads: int, heat: float, moves: int, until: float
    ) -> int:
        """Each chain makes so many moves, or works until then. Returns how many count."""
        self._heat, self._most_threads = heat, max(threads, self._most_threads)
        if threads > len(self.chains):
            self.unite()
        # Threads come and go, so with too few of them the stretches take turns.
        stretches = list(pairwise(self._cuts))
        chains = self.chains[: max(threads, len(stretches))]
        chosen = (
            self._rng.sample(range(len(chains)), threads)
            if threads < len(chains)
            else range(threads)
        )
        jobs = [(chains[n], (moves, heat, stretches[n % len(stretches)], until)) for n in chosen]
        others = [pool.submit(chain.run, *terms) for chain, terms in jobs[1:]]
        done = [jobs[0][0].run(*jobs[0][1]), *(each.result() for each in others)]
        return sum(done) if len(stretches) > 1 else done[0]

    def unite(self) -> None:
        """All go on from each stretch as its chain has it, or else from the cheapest plan."""
        leader = min(self.chains, key=lambda chain: chain.cost)
        if seams := self._cuts[1:-1]:
            parts = [chain.plan for chain in self.chains[: len(seams) + 1]]
            if joined := Chain.starting(leader.terminal, splice(parts, self._cuts), self._rng):
                for cut in seams:
                    joined.run(_MENDING, 0.0, (max(0, cut - 6), min(self._size, cut + 10)))
                is_sound = joined.cost < leader.cost + _DAMAGE * self._heat * leader.status["work"]
                is_sound &= bool(joined.status["overdue"] <= leader.status["overdue"])
                leader = joined if is_sound else leader
        self.chains = [leader, *(leader.twin(self._rng) for _ in range(self._most_threads - 1))]
        self._most_threads = 1
        self._cut()

    def _cut(self) -> None:
        """Equal shares of the work, cut where little is amiss: what lies there has to be mended."""
        count = max(1, min(len(self.chains), self._size // _LEAST_STRETCH))
        attention, reach = self.chains[0].plan.ships["attention"], self._size // count // 5
        shares = np.searchsorted(attention.cumsum(), attention.sum() * np.arange(1, count) / count)
        self._cuts = [0]
        for number, middle in enumerate(shares.tolist(), start=1):
            low, high = self._cuts[-1] + reach, self._size - reach * (count - number)
            tried = (middle + self._rng.randint(-reach, reach) for _ in range(4))
            self._cuts.append(
                min((min(high, max(low, n)) for n in tried), key=attention.__getitem__)
            )
        self._cuts.append(self._size)
