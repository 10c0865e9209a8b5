"""What every sheet asks of its rows, alone and together."""

import math
from decimal import Decimal
from functools import cache
from typing import Any

from bucketwheel.client.files.errors import quote
from bucketwheel.client.files.schema.columns import Column, Layout
from bucketwheel.client.files.table.records import Entry

TOLERANCE = 1e-6


def complete(entry: Entry, layout: Layout) -> None:
    """Work out a length from two ends, and refuse a row that lacks what is required."""
    values = entry.values
    if "end" in values and layout.key in values:
        _settle_ends(entry)
    for column in _demanding(layout):
        if column.missing and column.field not in values:
            key = quote(values.get(layout.key, ""))
            raise entry.record.fault(column.field, column.missing.format(key))
        if column.needs and column.field in values:
            title = layout.column(column.needs).title
            entry.need(column.needs, f"{column.title!r} needs a value under {title!r} too")


@cache
def _demanding(layout: Layout) -> list[Column]:
    return [column for column in layout.columns if column.missing or column.needs]


def _settle_ends(entry: Entry) -> None:
    values = entry.values
    end: Decimal = values["end"]
    if "start" not in values:
        values["start"] = end - entry.need("length", "a To needs a Start or a Length beside it")
    span = end - values["start"]
    if span <= 0 and "length" not in values:
        cause = f"the right end, {float(end):g} m, must lie past the start, {float(end - span):g} m"
        raise entry.record.fault("end", cause)
    length = values.setdefault("length", span)
    if not math.isclose(length, span, abs_tol=TOLERANCE):
        cause = f"{float(length):.10g} m, but from Start to To is {float(span):.10g} m"
        raise entry.record.fault("length", f"the length is {cause}")


def agreed(entries: list[Entry], field: str, owner: str) -> Any:
    """The value that several rows may repeat, or None."""
    giving = [entry for entry in entries if field in entry.values]
    for entry in giving:
        if entry.values[field] != giving[0].values[field]:
            cause = f"differs from what {giving[0].record.place()} gives the same {owner}"
            raise entry.record.fault(field, cause)
    return giving[0].values[field] if giving else None


def in_turn(entries: list[Entry], owner: str, things: str) -> list[Entry]:
    """By their column for the order, or else as the rows stand."""
    if not any("loading_order" in entry.values for entry in entries):
        return entries
    by_turn: dict[int, Entry] = {}
    for entry in entries:
        turn = entry.need("loading_order", f"empty, though the {owner}'s other {things} have one")
        if by_turn.setdefault(turn, entry) is not entry:
            cause = f"row {by_turn[turn].record.row.number} has turn {turn} of this {owner} too"
            raise entry.record.fault("loading_order", cause)
    return [by_turn[turn] for turn in sorted(by_turn)]


def grouped(entries: list[Entry], field: str) -> dict[str, list[Entry]]:
    """Those that have this field, by its value."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        if field in entry.values:
            groups.setdefault(entry.values[field], []).append(entry)
    return groups
