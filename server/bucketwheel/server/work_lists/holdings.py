"""Which passes can be listed next, whatever their times, by what those before them hold."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import pairwise

from bucketwheel.core.tolerance import TOLERANCE, tonnes_slack
from bucketwheel.toolkit import NONE
from bucketwheel.toolkit.timing.ground import held_stretch, kept_clear
from bucketwheel.toolkit.timing.task_list import TaskList


class Holdings:
    """Of ground, berths, shiploaders and dedicated stock. Passes go by their numbers."""

    def __init__(self, passes: TaskList) -> None:
        self._passes, size = passes, len(passes.yard.piles)
        self.awaited: list[list[int]] = [[] for _ in range(size)]
        """The passes that each has to follow in any order."""
        self._listed = [0] * size
        self._changes: list[list[tuple[Hashable, float]]] = [[] for _ in range(size)]
        self._amounts: dict[Hashable, float] = defaultdict(float)
        self._ranges: dict[Hashable, tuple[float, float]] = {}
        self._placed_by: list[list[int]] = [[] for _ in range(size)]
        """The stockpiles that take their ground with each pass."""
        self._on_pad: dict[int, Counter[int]] = defaultdict(Counter)
        self._takes = [False] * size
        self._note_vessels()
        self._note_stockpiles()

    def admits(self, number: int) -> bool:
        return (
            all(self._listed[other] for other in self.awaited[number])
            and all(self._has_room(*change) for change in self._changes[number])
            and not any(map(self._is_ground_taken, self._placed_by[number]))
        )

    def may_block(self, number: int) -> bool:
        """Whether listing it now could keep out a pass that had better go first."""
        return self._takes[number] or bool(self._placed_by[number])

    def enter(self, number: int, count: int = 1) -> None:
        """A count of -1 takes it out again."""
        self._listed[number] += count
        for key, amount in self._changes[number]:
            self._amounts[key] += count * amount
        for whole in self._placed_by[number]:
            self._lay(whole, count)
        if self._has_place(number):
            self._lay(number, -count)

    def _has_room(self, key: Hashable, amount: float) -> bool:
        (low, high), after = self._ranges[key], self._amounts[key] + amount
        return after <= high if amount > 0 else low <= after

    def _has_place(self, number: int) -> bool:
        passes = self._passes
        return passes.yard.piles[number].holds_ground and number not in passes.open_places

    def _lay(self, whole: int, count: int) -> None:
        lying = self._on_pad[self._passes.jobs[whole].pad]
        lying[whole] += count
        if not lying[whole]:
            del lying[whole]

    def _is_ground_taken(self, whole: int) -> bool:
        yard, jobs = self._passes.yard, self._passes.jobs
        low, high = held_stretch(yard.piles[whole], jobs[whole])
        others = (
            kept_clear(yard, yard.piles[whole], yard.piles[other], jobs[other])
            for other in self._on_pad[jobs[whole].pad]
        )
        return any(low < right - TOLERANCE and left < high - TOLERANCE for left, right in others)

    def _note_vessels(self) -> None:
        instance, port = self._passes.instance, self._passes.port
        cargoes = [[one.number for one in instance.operations.cargo(v)] for v in instance.vessels]
        for cargo in cargoes:
            for previous, number in pairwise(cargo):
                self.awaited[number].append(previous)
        berthed = [vessel.berthed for vessel in instance.vessels]
        if instance.shiploaders is not None:
            holders = [vessel.holds_shiploader for vessel in instance.vessels]
            self._share("shiploaders", instance.shiploaders, zip(cargoes, holders, strict=True))
        if instance.berths is not None:
            self._share("berths", instance.berths, zip(cargoes, berthed, strict=True))
        if port and instance.quay:
            wishes = port.quay.wished_berths
            choices = [
                frozenset([wishes[number]] if wishes.get(number, NONE) in fits else fits)
                for number, fits in enumerate(port.quay.fits)
            ]
            for berths in set(choices):
                rows = zip(cargoes, berthed, choices, strict=True)
                self._share(berths, len(berths), (row[:2] for row in rows if row[2] <= berths))

    def _share(self, key: Hashable, count: int, users: Iterable[tuple[list[int], bool]]) -> None:
        """Each user is a vessel's cargo, and whether it has one of them from the outset."""
        self._ranges[key] = -math.inf, count
        for cargo, has_one in users:
            if has_one:
                self._amounts[key] += 1
            else:
                self._changes[cargo[0]].append((key, 1))
                self._takes[cargo[0]] = True
            self._changes[cargo[-1]].append((key, -1))

    def _note_stockpiles(self) -> None:
        instance, piles = self._passes.instance, self._passes.yard.piles
        operations = instance.operations
        firsts = {one: own[0] for own in map(operations.cargo, instance.vessels) for one in own}
        for stockpile in instance.stockpiles:
            trains = [one.number for one in operations.deliveries(stockpile)]
            for previous, number in pairwise(trains):
                self.awaited[number].append(previous)
            if stockpile.dedicated:
                key, allowed = (stockpile.id,), tonnes_slack(stockpile.stock)
                self._amounts[key] = stockpile.stock
                self._ranges[key] = -allowed, stockpile.capacity + allowed
                continue
            whole = operations.whole(stockpile)
            pile = piles[whole.number]
            needs_it = (whole if pile.as_ready else firsts[whole]).number
            self.awaited[needs_it] += trains[-1:]
            if self._has_place(whole.number) and (pile.stacks or pile.held_from > 0):
                self._placed_by[trains[0] if trains else needs_it].append(whole.number)
            elif self._has_place(whole.number):
                self._lay(whole.number, 1)
        for one in (one for one in operations if one.pile.dedicated):
            self._changes[one.number].append(((one.pile.id,), one.tonnes))
            self._takes[one.number] |= not one.delivery
