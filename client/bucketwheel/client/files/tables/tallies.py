"""Which rows of a table of stockpiles have the figures of a group of other rows."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from bucketwheel.client.files.tables.records import Entry

SIZES = ("length", "tonnes")
GROUPS = ("pad", "vessel")
ROUNDING = Decimal("0.005")  # Exports round each figure, and so a sum of several is a little off.
RUNS = 8  # How many subtotals a total of a higher level may span, short of the whole table.


@dataclass(slots=True)
class Tally:
    rows: int = 0
    length: Decimal = Decimal(0)
    tonnes: Decimal = Decimal(0)

    def add(self, entry: Entry) -> None:
        values = entry.values
        self.rows += 1
        self.length += values.get("length") or values.get("end", 0) - values.get("start", 0)
        self.tonnes += values.get("tonnes", 0)

    def explains(self, entry: Entry) -> bool:
        sizes = [(entry.values[x], getattr(self, x)) for x in SIZES if x in entry.values]
        slack = ROUNDING if self.rows > 1 else 0
        return bool(sizes) and all(abs(own - sum_) <= abs(sum_) * slack for own, sum_ in sizes)


class Tallies:
    """The sums of the rows so far: of all, of each pad and vessel, and since each recent gap."""

    def __init__(self) -> None:
        self._all, self._runs = Tally(), deque[Tally](maxlen=RUNS)
        self._groups: dict[tuple[str, object], Tally] = defaultdict(Tally)
        self._last: Entry | None = None

    def add(self, entry: Entry) -> None:
        if self._last and abs(entry.record.row.number - self._last.record.row.number) > 1:
            self._runs.append(Tally())
        groups = [self._groups[field, entry.values.get(field)] for field in GROUPS]
        for tally in (self._all, *self._runs, *groups):
            tally.add(entry)
        self._last = entry

    def rows_in(self, entry: Entry) -> int:
        """The size of the largest group that adds up to this row, or 0."""
        near = [entry, self._last] if self._last else [entry]
        keys = [(field, each.values.get(field)) for each in near for field in GROUPS]
        keys += [(field, word) for word in entry.values.get("id", "").split() for field in GROUPS]
        tallies = (self._all, *self._runs, *filter(None, map(self._groups.get, keys)))
        return max((tally.rows for tally in tallies if tally.explains(entry)), default=0)


def rows_summed(
    entries: Sequence[Entry], suspects: Mapping[int, int], known: set[int], *, either_way: bool
) -> dict[int, int]:
    """How many rows each total sums.

    A suspect is a total if it sums as many rows as `suspects` asks of it. The `known` ones are.
    """
    summed = dict.fromkeys(known, 0)
    downwards = range(len(entries))
    orders: list[Iterable[int]] = [downwards, reversed(downwards)] if either_way else [downwards]
    for order in orders if suspects else ():
        tallies = Tallies()
        for index in order:
            if index in suspects and (rows := tallies.rows_in(entries[index])) >= suspects[index]:
                summed[index] = max(rows, summed.get(index, 0))
            if index not in summed:
                tallies.add(entries[index])
    return summed
