"""Totals in any wording: rows with no place whose figures are those of other rows, added up."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from bucketwheel.client.files.errors import Findings, listing, quote
from bucketwheel.client.files.table.records import Entry
from bucketwheel.client.files.table.totals_by_label import TOTAL_WORD, says_total

# A total has none of these, unless a merged cell runs over it.
OWN_FACTS = {"loading_order", "reclaimer", "ready_time", "earliest_stack", "stack_start"}
NUMBER, CODE = re.compile(r"\d+"), re.compile(r"(?<![^\W\d_])[A-Za-z]{1,2}(?![^\W\d_])")
NUMBERED = re.compile(r"[A\W_]*9[A9\W_]*", re.ASCII)
NO_ID = "the stockpile has no id; if this row is a total, delete it or call it Total"
DOUBT = (
    "has no place, and its figures are those of other rows added up; if it is a total, delete it "
    "or call it Total, and if it is a stockpile, give it a place or a ready time"
)
SIZES = ("length", "tonnes")
GROUPS = ("pad", "vessel")
ROUNDING = Decimal("0.005")  # Exports round each figure, and so a sum of several is a little off.
RUNS = 8  # How many subtotals a total of a higher level may span, short of the whole table.


def without_totals(entries: list[Entry], findings: Findings) -> list[Entry]:
    bare = {index for index, entry in enumerate(entries) if _is_bare(entry)}
    if not bare:
        return entries
    counted = {index for index in bare if _has_count_for_a_name(entries[index])}
    odd = _oddly_named(entries, bare) | counted
    worded = counted | {index for index in odd if TOTAL_WORD.search(_name(entries[index]))}
    formulas = {index for index in bare if _is_formula(entries[index])}
    placed = any(map(_has_place, entries))
    # Where no row has a place and each has a name of its own, chance explains much more.
    regular = placed or len(entries) - len(odd) > 1
    sizeless = {index for index in worded if "length" not in entries[index].values}
    least = {index: 1 if regular or index in worded else 2 for index in odd}
    summed = _rows_summed(entries, least, formulas | sizeless, either_way=placed)
    for index in sorted(odd | formulas):
        entry = entries[index]
        if index in summed:
            sure = index in worded or (index in odd and index in formulas)
            if not (sure or (index in odd and regular and _is_no_chance(index, summed))):
                cause = f"{quote(_name(entry))} {DOUBT}" if _name(entry) else NO_ID
                findings.fault(str(entry.record.fault("id", cause)))
        elif index in worded:
            cause = "was read as a stockpile, since its figures are no sum of others"
            findings.warn(f"{entry.record.place('id')}: {quote(_name(entry))} {cause}")
    _name_totals([entries[index] for index in sorted(summed)], findings)
    return [entry for index, entry in enumerate(entries) if index not in summed]


def _is_no_chance(index: int, summed: dict[int, int]) -> bool:
    """A row may happen to repeat one other, but not to sum several, or to be one of a series."""
    others = (other for other in summed if other != index)
    return summed[index] > 1 or any(abs(x - index) > 1 or summed[x] > 1 for x in others)


def _name(entry: Entry) -> str:
    return str(entry.values.get("id", ""))


def _name_totals(totals: Sequence[Entry], findings: Findings) -> None:
    if totals and (sheet := totals[0].record.sheet):
        rows = [f"{e.record.row.number} ({quote(_name(e))})" for e in totals]
        findings.warn(sheet.say(f"ignored as totals of other rows: rows {listing(rows)}"))


def _is_bare(entry: Entry) -> bool:
    """It has no place, no other fact of a stockpile, and no quotes that mark its name as one."""
    facts = OWN_FACTS.intersection(entry.values)
    if _has_place(entry) or (facts and any(_states(entry, field) for field in facts)):
        return False
    return not str(entry.record.cell("id")).startswith('"')


def _has_place(entry: Entry) -> bool:
    return "pad" in entry.values and (_states(entry, "start") or _states(entry, "end"))


def _states(entry: Entry, field: str) -> bool:
    if field not in entry.values:
        return False
    column, row = entry.record.slots[field].index, entry.record.row
    return column not in row.sums and column not in row.merged


def _is_formula(entry: Entry) -> bool:
    """Whether its length, or with none its tonnes, is a formula over the other rows'."""
    field = "length" if "length" in entry.values else "tonnes"
    return field in entry.values and entry.record.slots[field].index in entry.record.row.sums


def _has_count_for_a_name(entry: Entry) -> bool:
    """A total may have its label in another column, and under the names their count."""
    if not _name(entry).isdigit():
        return False
    return any(map(says_total, entry.record.row.cells.values()))


def _oddly_named(entries: list[Entry], bare: set[int]) -> set[int]:
    """The bare rows not named like stockpiles. S1 is like SP27, and "North 3" like "North 12"."""
    shapes = [NUMBER.sub("9", CODE.sub("A", _name(entry))) for entry in entries]
    counts = Counter(shapes)
    usual = {shape for index, shape in enumerate(shapes) if index not in bare} or {shapes[0]}
    usual |= {x for x in counts if 2 * counts[x] > len(shapes) or NUMBERED.fullmatch(x)}
    return {index for index in bare if shapes[index] not in usual}


@dataclass(slots=True)
class _Sum:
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


class _RunningSums:
    """The sums of the rows so far: of all, of each pad and vessel, and since each recent gap."""

    def __init__(self) -> None:
        self._all, self._runs = _Sum(), deque[_Sum](maxlen=RUNS)
        self._groups: dict[tuple[str, object], _Sum] = defaultdict(_Sum)
        self._last: Entry | None = None

    def add(self, entry: Entry) -> None:
        if self._last and abs(entry.record.row.number - self._last.record.row.number) > 1:
            self._runs.append(_Sum())
        groups = [self._groups[field, entry.values.get(field)] for field in GROUPS]
        for group in (self._all, *self._runs, *groups):
            group.add(entry)
        self._last = entry

    def rows_in(self, entry: Entry) -> int:
        """The size of the largest group that adds up to this row, or 0."""
        near = [entry, self._last] if self._last else [entry]
        keys = [(field, each.values.get(field)) for each in near for field in GROUPS]
        keys += [(field, word) for word in entry.values.get("id", "").split() for field in GROUPS]
        sums = (self._all, *self._runs, *filter(None, map(self._groups.get, keys)))
        return max((group.rows for group in sums if group.explains(entry)), default=0)


def _rows_summed(
    entries: Sequence[Entry], suspects: Mapping[int, int], known: set[int], *, either_way: bool
) -> dict[int, int]:
    """How many rows each total sums.

    A suspect is a total if it sums as many rows as `suspects` asks of it. The `known` ones are.
    """
    summed = dict.fromkeys(known, 0)
    downwards = range(len(entries))
    orders: list[Iterable[int]] = [downwards, reversed(downwards)] if either_way else [downwards]
    for order in orders if suspects else ():
        sums = _RunningSums()
        for index in order:
            if index in suspects and (rows := sums.rows_in(entries[index])) >= suspects[index]:
                summed[index] = max(rows, summed.get(index, 0))
            if index not in summed:
                sums.add(entries[index])
    return summed
