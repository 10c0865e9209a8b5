"""Which sheet of a file holds which part of the instance."""

from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError, Findings, closest, listing, quote
from bucketwheel.client.files.grid.cells import Sheet
from bucketwheel.client.files.grid.delimited import read_delimited
from bucketwheel.client.files.grid.workbooks import Book
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.schema.yard import GUIDE, SHEETS, STOCKPILES
from bucketwheel.client.files.table.headings import find_header, squash

BY_NAME = {
    squash(n): layout for layout in SHEETS for n in (layout.title, *layout.synonyms.split(","))
}
MISSPELT = 0.8


def text_sheet(text: str, layout: Layout, conventions: Conventions) -> Sheet:
    return read_delimited(text, conventions, lambda rows: len(find_header(rows, layout)[1]))


def choose_sheets(book: Book, chosen: str | None, findings: Findings) -> dict[Layout, Sheet]:
    names = {STOCKPILES: _find(book.names, chosen)} if chosen is not None else {}
    for name in book.names:
        layout = BY_NAME.get(squash(name))
        if layout is None or name in names.values() or (chosen and layout is STOCKPILES):
            continue
        if not _may_hold(book, name, layout):
            continue
        if names.setdefault(layout, name) != name:
            raise FileError(
                f"sheets {quote(names[layout])} and {quote(name)} both hold the "
                f"{layout.title.lower()}; rename one"
            )
    others = [name for name in book.names if name not in names.values() and name != GUIDE]
    sheets = {layout: book.sheet(name) for layout, name in names.items()}
    if STOCKPILES not in sheets:
        sheets[STOCKPILES] = _only_stockpile_table([book.sheet(name) for name in others])
        others.remove(str(sheets[STOCKPILES].name))
    missing = [layout.title for layout in SHEETS if layout not in sheets]
    for name in others:
        meant = closest(name, missing, MISSPELT)
        if meant and _may_hold(book, name, BY_NAME[squash(meant)]):
            raise FileError(
                f"sheet {quote(name)}: did you mean {meant!r}? Name it so to have it read, "
                "or something else to have it ignored"
            )
    if others:
        findings.warn(f"ignored sheets: {', '.join(map(quote, others))}")
    return sheets


def _may_hold(book: Book, name: str, layout: Layout) -> bool:
    if not layout.known_by or not (rows := book.sheet(name).rows):
        return True
    return not find_header(rows, layout)[1].isdisjoint(layout.known_by)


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
