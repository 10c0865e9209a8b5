"""Gives a call's cores to whichever of its searches still narrow the gap.

On vessel delay, schedules and bounds both improve by degrees, and either side may stall for good.
Time is dealt out in slices, in proportion to weights; a search that gets none is paused, and loses
nothing. One that has stalled keeps a share, since a proof comes all at once.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bucketwheel.server.registry import Entry

SLICE_SECONDS = 0.25
_BY_RANK = (1.0, 0.6, 0.1, 0.03)
"""Weights in order of priority. The last is for all the rest."""
_STALLED = 0.15
_PATIENCE_SHARE, _LEAST_PATIENCE_SECONDS = 0.1, 1.0


class Shares:
    def __init__(self, cores: int, seconds: float, gains: Mapping[str, int]) -> None:
        """`gains` counts, by solver, the times that it has narrowed the gap."""
        self._cores, self._gains = cores, gains
        self._patience = max(_LEAST_PATIENCE_SECONDS, _PATIENCE_SHARE * seconds)
        self._seen: dict[str, int] = defaultdict(int)
        self._fruitless: dict[Entry, float] = defaultdict(float)
        self._credit: dict[Entry, float] = defaultdict(float)

    def deal(self, entries: Sequence[Entry]) -> dict[Entry, int]:
        """The threads of each for the next slice. Entries come highest priority first."""
        weights = {entry: self._weight(entry, rank) for rank, entry in enumerate(entries)}
        for entry, cores in self._due(weights).items():
            self._credit[entry] += cores
        threads = dict.fromkeys(entries, 0)
        for _ in range(self._cores):
            able = [entry for entry in entries if entry.solver.parallel or not threads[entry]]
            if able:
                entry = max(able, key=self._credit.__getitem__)
                threads[entry] += 1
                self._credit[entry] -= 1
        for entry, count in threads.items():
            self._fruitless[entry] += SLICE_SECONDS * bool(count)
        return threads

    def _weight(self, entry: Entry, rank: int) -> float:
        if (gains := self._gains.get(entry.name, 0)) > self._seen[entry.name]:
            self._seen[entry.name], self._fruitless[entry] = gains, 0.0
        weight = _BY_RANK[min(rank, len(_BY_RANK) - 1)]
        return weight * (_STALLED if self._fruitless[entry] > self._patience else 1.0)

    def _due(self, weights: dict[Entry, float]) -> dict[Entry, float]:
        """Cores in proportion, but at most one for a search that cannot use more."""
        due, cores, total = {}, float(self._cores), sum(weights.values())
        for entry in sorted(weights, key=lambda each: (each.solver.parallel, -weights[each])):
            share = cores * weights[entry] / total
            due[entry] = share if entry.solver.parallel else min(1.0, share)
            cores, total = cores - due[entry], total - weights[entry]
        return due
