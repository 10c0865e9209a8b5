"""Cell addresses, and the formulas that sum up the column in which they stand."""

import re
from functools import lru_cache

from bucketwheel.client.files.grid.spreadsheets import Area

ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
OF_THIS_SHEET = re.compile(r"(?<![\w!.:])([A-Z]{1,3})\d+(?![\w(])")
SUMMARY = re.compile(r"(ROUND\w*\()?(SUM\w*|SUBTOTAL|AGGREGATE|AVERAGE\w*|MIN|MAX|COUNT\w*)\(")
OF_A_TABLE = re.compile(r"(SUM\(|SUBTOTAL\(\d+,)\w*\[[^@#\[\]]+\]\)")
ADDITION = re.compile(r"[A-Z]{1,3}\d+(\+[A-Z]{1,3}\d+)+")
OPEN_FORMULA = re.compile(r"\[\.([$\w]+)(?:(:)\.([$\w]+))?\]")  # How ods writes [.A1:.A9].


@lru_cache(maxsize=1024)
def column_index(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters} is no column")
    index = 0
    for letter in letters.upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def area_of(reference: str) -> Area:
    corners = ADDRESS.findall(reference.upper())
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Area(int(top), column_index(left), int(bottom), column_index(right))


def sums_own_column(formula: str, column: int) -> bool:
    """True of SUM(D2:D9) and D4+D7 in column D, but not of D2, D2+20 or 9000-SUM(D2:D9)."""
    text = OPEN_FORMULA.sub(r"\1\2\3", formula.removeprefix("of:"))
    text = re.sub(r"[\s$]|_XLFN\.", "", text.upper()).lstrip("=+")
    if SUMMARY.match(text):
        columns = map(column_index, OF_THIS_SHEET.findall(text))
        return column in columns or bool(OF_A_TABLE.fullmatch(text))
    terms = OF_THIS_SHEET.findall(text) if ADDITION.fullmatch(text) else []
    return set(map(column_index, terms)) == {column}
