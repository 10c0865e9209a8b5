"""Numbers typed with either decimal mark, and the units that a cell or its format gives them."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from bucketwheel.client.files.conventions import DecimalMark
from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.files.grid.cells import Number
from bucketwheel.client.files.grid.number_formats import GENERAL, Section, section_for
from bucketwheel.client.files.schema.units import WORTHS, Kind, find_worth

SPACES = re.compile(r"[ \u00a0\u2009\u202f'\u2019]")
PLAIN_SIGNS = {0x2212: "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}
WITH_UNIT = re.compile(r"(.*[0-9.])\s?([A-Za-z][A-Za-z/ ]*)")
# What a format may call the thousands or millions that it divides by.
MAGNITUDES = {1: ("k", "thousand", "000", "000s", "千"), 2: ("m", "mn", "mio", "million", "mt")}
NO_MEANING = re.compile(r"^[\s()+~-]+|[\s()-]+$")
SEPARATORS = " ,'\u2019\u00a0\u202f"
FEET = ("'", "\u2032")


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
    return ":" not in text and bool(readings(split_unit(text)[0]))


def worth_shown(cell: Number, kind: Kind, heading: Decimal | None) -> Decimal | None:
    """What 1 in this cell is worth, if its format says. A heading's unit is then not applied."""
    if cell.format == GENERAL or kind not in WORTHS or not cell.value:
        return None
    try:
        return _worth(section_for(cell.format, cell.value), kind, heading)
    except CellError as cause:
        raise CellError(
            f"{cell.value:.15g} is in the format {quote(cell.format)}, {cause}; "
            "format it as a plain number, with its unit in the heading"
        ) from None


@lru_cache(maxsize=256)
def _worth(section: Section, kind: Kind, heading: Decimal | None) -> Decimal | None:
    if section.percent:
        raise CellError("which shows a percentage")
    words = [_word(text) for text in (section.before, section.after)] if section.digits else []
    if section.within.strip(SEPARATORS) or any(
        re.fullmatch(r"[.,]?\d+", x) for x in words if not section.thousands
    ):
        raise CellError("which shows another figure than the cell holds")
    scale = Decimal(1000) ** section.thousands
    words = [x for x in words if x in FEET or any(map(str.isalpha, x))]
    words = [x for x in words if x.casefold() not in MAGNITUDES.get(section.thousands, ())]
    worths = [find_worth("ft" if word in FEET else word, kind) for word in words]
    if worth := next(filter(None, worths), None):
        return worth / scale
    if words:
        raise CellError(f"and {quote(words[-1])} is not a unit of this column ({kind.value})")
    # 42000 shown as 42.0 under "kt": the format has already turned tonnes into the heading's unit.
    return heading / scale if section.thousands and heading and heading >= scale else None


def _word(text: str) -> str:
    return NO_MEANING.sub("", unicodedata.normalize("NFKC", text))
