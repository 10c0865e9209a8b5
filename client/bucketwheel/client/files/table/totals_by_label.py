"""Rows that are totals or notes by their words or their formulas."""

import re

from bucketwheel.client.files.errors import Findings
from bucketwheel.client.files.grid.cells import Cell, is_figure
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.schema.port import HIGH_WATER
from bucketwheel.client.files.schema.yard import STOCKPILES
from bucketwheel.client.files.table.records import Record

NOTE = re.compile(r"# |\(\d+ rows?\)|\S+\s+\S+\s+\S")  # A comment, a count, or three words.
# Words only help: a total in any other wording is told by its formulas or its figures.
WORDS = (
    r"(?<![^\W\d])(?:(?:sub|grand|zwischen|gesamt)?(?:totals?|totaal|totale|totaux|sum|summe)"
    r"|gesamt|insgesamt|average|итого|всего|\u03a3|\u2211)(?![^\W\d])|[合小总總][计計]|[합소총]계"
)
# These may be names as well, so they count only beside figures that are a sum.
ALSO_NAMES = r"\b(?:s[ou]mm?a|somme|som|totalt|razem|celkem|toplam|jumlah)\b"
TOTAL_WORD = re.compile(f"{WORDS}|{ALSO_NAMES}", re.IGNORECASE)
OF_THE_YARD = r"(?:(?:for|of|all|the|pads?|yard|tonnes|stockpiles|piles)\b\W*)+(?:\w{1,2}\W*)?"
SURELY_TOTAL = re.compile(rf"(?:.*\W)?(?:{WORDS})\W*(?:{OF_THE_YARD})?", re.IGNORECASE)
TOTAL = re.compile(
    r"(\w+ )?((sub|grand)?[ -]?(totals?|totaal|totale)|sum|summe|gesamt|average)(:|[ :].*)?",
    re.IGNORECASE,
)
LONGEST_LABEL = 200


def is_total_or_note(record: Record, layout: Layout, findings: Findings) -> bool:
    row, key = record.row, record.cell(layout.key)
    slot = record.slots.get(layout.key)
    if row.declared_total and (not slot or slot.index in row.declared_total):
        return True
    # On other sheets a name alone, like "Pride of Newcastle", is a whole record.
    if len(row.cells) == 1 and (layout in (STOCKPILES, HIGH_WATER) or key is None):
        (only,) = row.cells.values()
        if isinstance(only, str) and NOTE.match(only) and not _is_high_water(record):
            return True
    if row.sums and key is None and not _has_place(record):
        return True
    cells = row.cells.values() if key is None else [key]
    if layout is not STOCKPILES:
        return any(map(_is_one_word_for_total, cells)) and not _has_place(record)
    if not any(map(says_total, cells)):
        return False
    if not _has_place(record):
        return not _is_for_a_vessel(record)
    findings.warn(f"{record.place('id')}: named like a total, but read, since it has a place")
    return False


def _has_place(record: Record) -> bool:
    """A pad and a position on it, which is not itself summed up from the rows above."""
    return record.cell("pad") is not None and any(
        is_figure(record.cell(field)) and record.slots[field].index not in record.row.sums
        for field in ("start", "end")
    )


def _is_high_water(record: Record) -> bool:
    """A time like 14 Mar 2027 18:30 may stand alone in its row."""
    return bool(re.search(r"\d\d$|\d:\d\d", str(record.cell("high_water"))))


def _is_for_a_vessel(record: Record) -> bool:
    return bool(record.cell("pad") and record.cell("vessel")) and not record.row.sums


def _is_one_word_for_total(label: Cell) -> bool:
    return isinstance(label, str) and " " not in label and bool(TOTAL.fullmatch(label))


def says_total(label: Cell) -> bool:
    """True of "Pad A total", but "Total Energy" may be a stockpile, and so is a quoted name."""
    if not isinstance(label, str) or len(label) > LONGEST_LABEL or label.startswith('"'):
        return False
    return bool(SURELY_TOTAL.fullmatch(label))
