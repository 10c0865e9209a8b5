"""Ids in cells. One that a sheet would alter or mistake is written as a quoted JSON string."""

import json
import re
import unicodedata
from collections.abc import Iterable

from bucketwheel.client.files.errors import CellError
from bucketwheel.client.files.grid.cells import ANY_ERROR, Cell, Number, text_cell, wrong_kind
from bucketwheel.client.files.grid.number_formats import section_for
from bucketwheel.client.files.table.headings import squash
from bucketwheel.client.files.table.totals_by_label import TOTAL

TO_BE = r"to ?be ?(named|nom(inated)?|adv(ised)?|announced|conf(irmed)?|de(cid|termin|clar)ed)"
NOBODY = re.compile(rf"[-\u2013\u2014?]+|n/a|none|null|t\.?b\.?[acdn]\.?|{TO_BE}", re.IGNORECASE)
# By its letters alone. Only of vessels, since a pad may well be called NA or TB-A.
NO_VESSEL = re.compile(
    rf"(m[vt]|vessel|ship)?(tb[acdn]|(yet)?{TO_BE}|n[an]|nyn|nil|none|unknown|no(vessel|ship)"
    r"|(un|not(yet)?)(named|nominated|assigned|allocated)){1,3}(vessel|ship)?"
)
NOT_YET_NAMED = re.compile(rf"\b(t\.?b\.?[acdn]|{TO_BE})\b|^(spot|open)$", re.IGNORECASE)
XML_ESCAPE = re.compile(r"x[0-9a-fA-F]{4}_")
QUOTED = r'"(?:[^"\\]|\\.)*"'
LIST_ITEM = re.compile(rf"{QUOTED}(?=\s*(?:[,;\n]|$))|[^,;\s][^,;\n]*")
PLAIN_DIGITS = re.compile(r"general|g/\w+|@|#|#,##0", re.IGNORECASE)
PADDED_DIGITS = re.compile(r"#*(0+)(?:\.(0+))?")
EXACT_BELOW = 10**15  # Spreadsheets keep 15 digits.


def read_name(cell: Cell) -> str:
    if isinstance(cell, Number):
        return _as_shown(cell)
    if not isinstance(cell, str):
        raise wrong_kind(cell, "a name (format the column as text, and type it again)")
    inner = _unquote(cell)
    return inner if inner is not None and _needs_quotes(inner) else cell


def write_name(name: str) -> str:
    return _quote(name) if _needs_quotes(name) else name


def read_names(cell: Cell) -> list[str]:
    """A list in one cell, parted by commas, semicolons or line breaks."""
    if isinstance(cell, Number) and cell.value % 1:
        raise wrong_kind(cell, "a list of names (format the column as text, and type it again)")
    if not isinstance(cell, str):
        return [read_name(cell)]
    items = [item.strip() for item in LIST_ITEM.findall(cell)]
    return [item if (inner := _unquote(item)) is None else inner for item in items]


def write_names(names: Iterable[str]) -> str:
    return ", ".join(_quote(n) if _needs_quotes(n) or re.search('[,;"]', n) else n for n in names)


def is_nobody(text: str, *, vessel: bool) -> bool:
    """Whether it only holds the place of a name, as n/a and TBN do."""
    if NOBODY.fullmatch(text):
        return True
    return vessel and not text.startswith('"') and bool(NO_VESSEL.fullmatch(squash(text)))


def gist(name: str) -> str:
    """What two spellings of one name share: case, spaces and a final full stop are left out."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _needs_quotes(name: str) -> bool:
    if not name.isprintable() or text_cell(name) != name or XML_ESCAPE.search(name):
        return True
    if TOTAL.fullmatch(name) or is_nobody(name, vessel=True) or ANY_ERROR.fullmatch(name):
        return True
    # Quotes that we would not have written are the user's own, and part of the name.
    inner = _unquote(name)
    return inner is not None and _needs_quotes(inner)


def _quote(name: str) -> str:
    quoted = json.dumps(name, ensure_ascii=not name.isprintable())
    return XML_ESCAPE.sub(lambda match: match[0][:-1] + r"\u005f", quoted)


def _unquote(text: str) -> str | None:
    if not text.startswith('"') or not re.fullmatch(QUOTED, text):
        return None
    try:
        name: str = json.loads(text)
        name.encode()
    except ValueError:
        return None
    return name


def _as_shown(number: Number) -> str:
    """What the planner sees in the cell: 7 in the format 000 is 007, and 1.0 is 1."""
    if abs(number.value) >= EXACT_BELOW:
        raise CellError("a number this long has lost its last digits; format the column as text")
    section = section_for(number.format, number.value)
    before, after, match = section.before, section.after, PADDED_DIGITS.fullmatch(section.digits)
    altered = section.within or section.percent
    if PLAIN_DIGITS.fullmatch(section.digits) and not altered:
        return f"{before}{number.value:.15g}{after}".strip()
    if match is None or altered:
        raise CellError(f"a name is a number in the format {number.format!r}; format it as text")
    whole, decimals = match.groups("")
    places = len(decimals)
    if round(number.value, places) != number.value:
        return f"{number.value:.15g}"
    width = len(whole) + (places + 1 if places else 0)
    return f"{before}{number.value:0{width}.{places}f}{after}".strip()
