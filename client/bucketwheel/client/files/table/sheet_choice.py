"""Which sheet of a file holds which part of the instance."""

from functools import cache

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError, Findings, closest, listing, quote
from bucketwheel.client.files.grid.cells import Sheet
from bucketwheel.client.files.grid.delimited import read_delimited
from bucketwheel.client.files.grid.workbooks import Book
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.schema.sheets import GUIDE, SHEETS
from bucketwheel.client.files.schema.yard import STOCKPILES
from bucketwheel.client.files.table.headings import find_header, squash

MISSPELT = 0.8


def text_sheet(text: str, layout: Layout, conventions: Conventions) -> Sheet:
    return read_delimited(text, conventions, lambda rows: len(find_header(rows, layout)[1]))


def choose_sheets(book: Book, chosen: str | None, findings: Findings) -> dict[Layout, Sheet]:
    names = {STOCKPILES: _find(book.names, chosen)} if chosen is not None else {}
    sheet_named = cache(book.sheet)
    for name in book.names:
        called = _layouts_called(name)
        if not called or name in names.values() or (chosen and STOCKPILES in called):
            continue
        layout = _layout_of(sheet_named(name), called, findings)
        if layout and names.setdefault(layout, name) != name:
            raise FileError(
                f"sheets {quote(names[layout])} and {quote(name)} both hold the "
                f"{layout.title.lower()}; rename one"
            )
    titles = {"", *(layout.title for layout in names)}
    for layout in [layout for layout in names if layout.beside not in titles]:
        findings.warn(f"sheet {quote(names.pop(layout))} is read only beside {layout.beside!r}")
    others = [name for name in book.names if name not in names.values() and name != GUIDE]
    sheets = {layout: sheet_named(name) for layout, name in names.items()}
    if STOCKPILES not in sheets:
        sheets[STOCKPILES] = _only_stockpile_table([sheet_named(name) for name in others])
        others.remove(str(sheets[STOCKPILES].name))
    missing = {x.title: x for x in SHEETS if x not in sheets and x.beside in titles}
    for name in others:
        meant = closest(name, missing, MISSPELT)
        if meant and (not missing[meant].known_by or _has_key(sheet_named(name), missing[meant])):
            raise FileError(
                f"sheet {quote(name)}: did you mean {meant!r}? Name it so to have it read, "
                "or something else to have it ignored"
            )
    if others:
        findings.warn(f"ignored sheets: {', '.join(map(quote, others))}")
    return sheets


def _layouts_called(name: str) -> list[Layout]:
    return [x for x in SHEETS if squash(name) in map(squash, (x.title, *x.synonyms.split(",")))]


def _layout_of(sheet: Sheet, called: list[Layout], findings: Findings) -> Layout | None:
    """Its columns tell whose "Outages" these are, and whether its "Trains" are ours at all."""
    fields = {layout: find_header(sheet.rows, layout)[1] for layout in called}
    if possible := [x for x in called if _may_hold(sheet, x, fields[x])]:
        return max(possible, key=lambda layout: not layout.key or layout.key in fields[layout])
    titles = " or ".join(repr(called[0].column(field).title) for field in called[0].known_by)
    findings.warn(sheet.say(f"not read, as it has no column {titles}"))
    return None


def _may_hold(sheet: Sheet, layout: Layout, fields: set[str]) -> bool:
    return not layout.known_by or not sheet.rows or not fields.isdisjoint(layout.known_by)


def _has_key(sheet: Sheet, layout: Layout) -> bool:
    """A sheet of "Times" that has only a Start and an End is no slip for Tides."""
    fields = find_header(sheet.rows, layout)[1]
    return (layout.key or "id") in fields and _may_hold(sheet, layout, fields)


def _find(names: list[str], chosen: str) -> str:
    for name in names:
        if name.strip().casefold() == chosen.strip().casefold():
            return name
    raise FileError(f"--sheet: there is no {quote(chosen)}, only {listing([*map(quote, names)])}")


def _only_stockpile_table(sheets: list[Sheet]) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.rows]
    tables = [s for s in filled if find_header(s.rows, STOCKPILES)[1] & {"length", "end"}] or filled
    if not tables:
        raise FileError("no sheet holds stockpiles")
    if len(tables) > 1:
        raise FileError(
            f"the stockpiles could be on {listing([quote(str(s.name)) for s in tables])}; "
            "name one sheet 'Stockpiles', or choose it with --sheet"
        )
    return tables[0]
