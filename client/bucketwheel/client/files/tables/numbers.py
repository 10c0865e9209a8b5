"""Numbers typed as text, with a decimal point or comma and any thousands separator."""

import re
from collections.abc import Iterable
from decimal import Decimal

from bucketwheel.client.files.conventions import DecimalMark
from bucketwheel.client.files.errors import quote
from bucketwheel.client.files.tables.cells import CellError

SPACES = re.compile(r"[ \u00a0\u2009\u202f'\u2019]")
PLAIN_SIGNS = {0x2212: "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}
WITH_UNIT = re.compile(r"(.*[0-9.])\s?([A-Za-z][A-Za-z/ ]*)")


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    in_threes = rf"[1-9]\d{{0,2}}(?:(?:[{separator}]\d{{3}})+|(?: \d{{3}})+)"
    in_lakhs = rf"[1-9]\d?(?:[{separator}]\d\d)+[{separator}]\d{{3}}"
    plain = rf"(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eE][-+]?\d{{1,3}})?"
    return re.compile(rf"[-+]?(?:{plain}|(?:{in_threes}|{in_lakhs})(?:[{mark}]\d+)?)", re.ASCII)


STYLES: dict[DecimalMark, tuple[re.Pattern[str], dict[int, int | None]]] = {
    "point": (_pattern(".", ","), str.maketrans("", "", ", ")),
    "comma": (_pattern(",", "."), str.maketrans(",", ".", ". ")),
}
LONGEST_NUMBER = 60


def split_unit(text: str) -> tuple[str, str]:
    worded = len(text) <= LONGEST_NUMBER and not text[-1:].isdigit()
    match = WITH_UNIT.fullmatch(text) if worded else None
    return (match[1], match[2]) if match else (text, "")


def readings(text: str) -> dict[DecimalMark, Decimal]:
    """The number that the text is, under each decimal mark that makes it one."""
    if len(text) > LONGEST_NUMBER:
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(STYLES, Decimal(text))
    text = SPACES.sub(" ", text).translate(PLAIN_SIGNS)
    return {
        mark: Decimal(text.translate(tidy))
        for mark, (pattern, tidy) in STYLES.items()
        if pattern.fullmatch(text)
    }


def marks_shown(texts: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks that some number proves: 2,5 proves the comma, and 1,200 nothing."""
    found = (readings(split_unit(text)[0]) for text in texts if not text.isdigit())
    return {mark for options in found if len(options) == 1 for mark in options}


def read_number(text: str, mark: DecimalMark | None) -> Decimal:
    if text.isascii() and text.isdigit():
        return Decimal(text)
    options = readings(text)
    if mark is not None:
        if mark not in options:
            raise CellError(f"{quote(text)} is not a number with a decimal {mark} (--decimal)")
        return options[mark]
    if len(set(options.values())) > 1:
        point, comma = (f"{number.normalize():f}" for number in options.values())
        raise CellError(
            f"{quote(text)} is ambiguous: {point} with --decimal point, "
            f"or {comma} with --decimal comma"
        )
    return next(iter(options.values()))


def is_number(text: str) -> bool:
    if text.isascii() and text.isdigit():
        return len(text) <= LONGEST_NUMBER
    return bool(readings(split_unit(text)[0]))


def is_ambiguous(text: str) -> bool:
    return not text.isdigit() and len(set(readings(split_unit(text)[0]).values())) > 1
