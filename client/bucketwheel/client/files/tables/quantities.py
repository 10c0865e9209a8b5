"""A cell's number and its unit, which the cell itself may give in place of its heading."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from bucketwheel.client.files.errors import quote
from bucketwheel.client.files.tables.cells import CellError, Number
from bucketwheel.client.files.tables.number_formats import GENERAL, Section, section_for
from bucketwheel.client.files.tables.units import WORTHS, Kind, find_worth

# What a format may call the thousands or millions that it divides by.
MAGNITUDES = {1: ("k", "thousand", "000", "000s", "千"), 2: ("m", "mn", "mio", "million", "mt")}
NO_MEANING = re.compile(r"^[\s()+~-]+|[\s()-]+$")
SEPARATORS = " ,'\u2019\u00a0\u202f"
FEET = ("'", "\u2032")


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
