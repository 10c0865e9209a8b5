"""The units that a heading or a cell may name, and their worth in metres, minutes and tonnes."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum

from bucketwheel.client.files.errors import CellError, quote
from bucketwheel.client.zones import find_zone, zone_spelt


class Kind(Enum):
    """What a column holds. A quantity's value lists its usual units."""

    NAME = "a name"
    NAMES = "a list of names"
    YES_NO = "yes or no"
    DIRECTION = "left or right"
    COUNT = "no unit"
    NUMBER = "a plain number"
    DATE = "a date"
    LENGTH = "m, km, cm, mm, ft or yd"
    MASS = "t, kt or kg"
    DURATION = "min, h, s or days"
    MOMENT = "min, h, s, days or dates"
    SPEED = "m/min, m/s, km/h or ft/min"
    RATE = "t/h, kt/h or t/min"

    __hash__ = object.__hash__  # Enum's own is written in Python, and every cell is looked up.


def _spellings(worths: dict[str, str]) -> dict[str, Decimal]:
    return {word: Decimal(worth) for words, worth in worths.items() for word in words.split()}


def _per(tops: dict[str, Decimal], minutes: int) -> dict[str, Decimal]:
    return {
        f"{top}/{time}": worth * minutes * 60 / seconds
        for top, worth in tops.items()
        for time, seconds in SECONDS.items()
    }


LENGTHS = _spellings(
    {
        "m metre metres meter meters 米 м": "1",
        "km kilometres kilometers": "1000",
        "cm": "0.01",
        "mm": "0.001",
        "ft foot feet": "0.3048",
        "yd yds yards": "0.9144",
    }
)
# In shipping, mt and MT are metric tonnes.
MASSES = _spellings(
    {
        "t tonne tonnes mt wmt 吨 噸 トン 톤 т": "1",
        "kt kilotonnes 000 000s 000t 1000t 千吨 千トン 千t": "1000",
        "万吨 万トン 万t": "10000",
        "kg": "0.001",
    }
)
SECONDS = _spellings(
    {
        "s sec secs second seconds 秒": "1",
        "min mins minute minutes 分 分钟 분 мин": "60",
        "h hr hrs hour hours std 時間 小时 小時 시간 ч": "3600",
        "d day days": "86400",
    }
)
DURATIONS = {unit: seconds / 60 for unit, seconds in SECONDS.items()}
WORTHS = {
    Kind.LENGTH: LENGTHS,
    Kind.MASS: MASSES,
    Kind.DURATION: DURATIONS,
    Kind.MOMENT: DURATIONS,
    Kind.SPEED: _per(LENGTHS, 1) | {"mpm": Decimal(1), "fpm": LENGTHS["ft"]},
    Kind.RATE: _per(MASSES, 60) | {"tph": Decimal(1), "ktph": Decimal(1000)},
}
DATED = (Kind.MOMENT, Kind.DATE)
BASE_UNITS = {
    Kind.LENGTH: "m",
    Kind.MASS: "t",
    Kind.DURATION: "min",
    Kind.MOMENT: "min or date",
    Kind.SPEED: "m/min",
    Kind.RATE: "t/h",
}
EITHER = "minordate"
DATES = re.compile(r"(date|dates|and|&|/|time|hh?:?mm(:ss)?)*|(dd|mm|yyyy)[-/.].*")
# Those of the tz database, and a few that it has dropped. Some are also words, unless in capitals.
ABBREVIATION = (
    r"A[CEK]?[SD]T|AWST|[CEHIMNP][SD]T|[BJKS]ST|[CE]ES?T|[HP]KT|NZ[SD]T|ChST|SAST|MSK|WAT|WIB|WITA"
    r"|MEST|BRT|CLS?T|SGT|MYT|(?-i:WEST|WET|MET|CAT|EAT|WIT)"
)
LOCAL = r"LT|L/T|local(?: ?time)?"
OFFSET = r"(?:UTC|GMT) ?[-+] ?\d\d?(?::?[0-5]\d)?"
ZONE = re.compile(rf"(?<![^\W_])(?:{OFFSET}|UTC|GMT|{LOCAL}|{ABBREVIATION})(?![^\W_])", re.I)
UNIT_WORD = re.compile(rf"{OFFSET}|local ?time|[^\s,;()\[\]]+", re.IGNORECASE)
CLOCK = re.compile(r"hh?:mm(:ss)?")


@dataclass(frozen=True)
class Unit:
    """What a heading says of its cells."""

    worth: Decimal | None = None  # None if it names no unit.
    dates_only: bool = False
    date_order: str | None = None
    zone: str = ""  # An IANA name, an abbreviation, an offset, or a word for local time.
    or_dates: bool = False
    clock: bool = False


def is_unit(text: str) -> bool:
    key = _key(text)
    return key in ("utc", "gmt", EITHER) or any(key in worths for worths in WORTHS.values())


def read_unit(text: str, kind: Kind) -> Unit:
    key = _key(text)
    if not key or not (kind in WORTHS or kind is Kind.DATE):
        return Unit()
    if kind in DATED and (unit := _unit_of_dates(text)):
        return unit
    if kind is Kind.MOMENT and key == EITHER:
        return Unit(Decimal(1), or_dates=True)
    if kind is Kind.DURATION and CLOCK.fullmatch(key):
        return Unit(DURATIONS["h"], clock=True)
    return Unit(worth_of(text, kind))


def _unit_of_dates(text: str) -> Unit | None:
    """Like "dd/mm/yyyy", "AEST" or "date, UTC+10"."""
    words = UNIT_WORD.findall(text.replace("\u2212", "-").removeprefix("in "))
    zones = {word: zone for word in words if (zone := _zone_in(word))}
    rest = _key("".join(word for word in words if word not in zones))
    # An offset explains an abbreviation beside it.
    named = {zone for zone in zones.values() if zone[-1].isdigit()} or set(zones.values())
    if len(named) > 1 or not words or not DATES.fullmatch(rest):
        return None
    order = {"dd": "day-first", "mm": "month-first"}.get(rest[:2])
    return Unit(dates_only=True, date_order=order, zone=named.pop() if named else "")


def _zone_in(word: str) -> str | None:
    if ZONE.fullmatch(word) or re.fullmatch(r"Z|[-+]\d\d(:?[0-5]\d)?", word):
        return word.upper()
    if word[0].isupper() and find_zone(word):
        return word
    return zone_spelt(word) if "/" in word else None


def find_worth(text: str, kind: Kind) -> Decimal | None:
    return WORTHS.get(kind, {}).get(_key(text))


def worth_of(text: str, kind: Kind) -> Decimal:
    worth = find_worth(text, kind)
    if worth is None:
        zone = "; a zone is like UTC+10, or local for that of --timezone" if kind in DATED else ""
        raise CellError(f"{quote(text)} is not a unit of this column: use {kind.value}{zone}")
    return worth


def _key(text: str) -> str:
    text = re.sub(r"\bper\b", "/", text.casefold().removeprefix("in "))
    return re.sub(r"[\s'\u2019]", "", text).rstrip(".")
