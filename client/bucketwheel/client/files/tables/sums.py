"""Totals in any wording: rows with no place whose figures are those of other rows, added up."""

import re
from collections import Counter
from collections.abc import Sequence

from bucketwheel.client.files.errors import Findings, listing, quote
from bucketwheel.client.files.tables.records import Entry
from bucketwheel.client.files.tables.tallies import rows_summed
from bucketwheel.client.files.tables.totals import TOTAL_WORD, says_total

# A total has none of these, unless a merged cell runs over it.
OWN_FACTS = {"loading_order", "reclaimer", "ready_time", "earliest_stack", "stack_start"}
NUMBER, CODE = re.compile(r"\d+"), re.compile(r"(?<![^\W\d_])[A-Za-z]{1,2}(?![^\W\d_])")
NUMBERED = re.compile(r"[A\W_]*9[A9\W_]*", re.ASCII)
NO_ID = "the stockpile has no id; if this row is a total, delete it or call it Total"
DOUBT = (
    "has no place, and its figures are those of other rows added up; if it is a total, delete it "
    "or call it Total, and if it is a stockpile, give it a place or a ready time"
)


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
    summed = rows_summed(entries, least, formulas | sizeless, either_way=placed)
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
