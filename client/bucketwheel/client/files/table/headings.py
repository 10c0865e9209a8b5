"""Telling which column a heading means, and which row of a sheet is its header."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from bucketwheel.client.files.grid.cells import Cell, Row
from bucketwheel.client.files.schema.columns import Column, Layout
from bucketwheel.client.files.schema.units import DATED, ZONE, Kind, is_unit

BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
WORD_BREAK = re.compile(r"[\s_,:*#.-]+|(?<=[a-z])(?=[A-Z])")
LONGEST_HEADING = 80
HEADER_WITHIN_ROWS = 100


@dataclass(frozen=True)
class Heading:
    text: str
    column: Column
    unit: str
    sure: bool

    def with_unit(self, more: str) -> "Heading":
        return replace(self, unit=f"{self.unit} {more}".strip())


def squash(text: str) -> str:
    """The letters and digits alone, so that padLength, pad_length and PAD LENGTH are one."""
    return re.sub(r"[\W_]", "", text.casefold())


def read_heading(cell: Cell, layout: Layout) -> Heading | None:
    if not isinstance(cell, str) or len(cell) > LONGEST_HEADING:
        return None
    known, text = vocabulary(layout), unicodedata.normalize("NFKC", cell)
    bare = BRACKETS.sub(" ", text).strip()
    if (zone := ZONE.search(bare, 1)) and zone.end() == len(bare):  # ETA AEST is ETA (AEST).
        bracketed = "".join(f"({each})" for each in (*BRACKETS.findall(text), zone[0]))
        heading = read_heading(bare[: zone.start()] + bracketed, layout)
        if heading and heading.column.kind in DATED:
            return replace(heading, text=cell)
    words = WORD_BREAK.sub(" ", bare).replace("/", " / ").split()
    for count in range(len(words), 0, -1):
        found = known.get(squash("".join(words[:count])))
        rest = " ".join(words[count:])
        if found and (not rest or is_unit(rest)):
            unit = " ".join([rest, *BRACKETS.findall(text)]).strip()
            # "Vessel tonnes" is not the vessel, nor "Weight (t)" its share in the delay.
            unitless = found[0].kind in (Kind.NAME, Kind.NAMES, Kind.NUMBER)
            return None if unitless and is_unit(unit) else Heading(cell, found[0], unit, found[1])
    if words and is_unit(words[0]) and (found := known.get(squash("".join(words[1:])))):
        is_span = found[0].kind is Kind.DURATION  # Like "Hours before".
        return Heading(cell, found[0], words[0], found[1]) if is_span else None
    return None


def read_headings(row: Row, layout: Layout) -> dict[int, Heading]:
    found = {index: read_heading(cell, layout) for index, cell in row.cells.items()}
    return {index: heading for index, heading in found.items() if heading}


def find_header(rows: Iterable[Row], layout: Layout) -> tuple[int, set[str]]:
    """The index of the first row that names the most columns, and their fields."""
    best: tuple[int, set[str]] = (0, set())
    for index, row in enumerate(islice(rows, HEADER_WITHIN_ROWS)):
        fields = {heading.column.field for heading in read_headings(row, layout).values()}
        if (layout.key in fields, len(fields)) > (layout.key in best[1], len(best[1])):
            best = (index, fields)
    return best


@cache
def vocabulary(layout: Layout) -> dict[str, tuple[Column, bool]]:
    """Each squashed heading, with its column and whether it surely means that column."""
    known: dict[str, tuple[Column, bool]] = {}
    for column in layout.columns:
        known |= {squash(word): (column, False) for word in column.loose_synonyms.split(",")}
        sure = [column.field, column.title, *column.synonyms.split(",")]
        known |= {squash(word): (column, True) for word in sure}
        if column.kind is Kind.MOMENT:
            ends = ("date", "time", "datetime", "dateandtime")
            known = {squash(x) + end: (column, True) for x in sure if x for end in ends} | known
    known.pop("", None)
    return known
