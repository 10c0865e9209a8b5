"""What a number format (ECMA-376 part 1, 18.8.30 and 18.8.31) makes of a number.

Libraries for formats render text or tell dates apart; none gives the scale and the unit.
"""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

GENERAL = "General"
LONGEST_CODE = 1000
TOKEN = re.compile(
    r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|g/\w+|am/pm|a/p|e[-+]|.', re.IGNORECASE | re.DOTALL
)
CONDITION = re.compile(r"\[(<>|[<>]?=|[<>]) *(-?\d*\.?\d+(?:e[-+]?\d+)?)\]", re.IGNORECASE)
ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
CURRENCY = re.compile(r"\[\$([^-\]]*).*")
SYSTEM_DATE = re.compile(r"\[\$-(f[48]00|x-sys)", re.IGNORECASE)
DIGITS = re.compile(r"[0#?@]|general|g/\w+", re.IGNORECASE)
# With the era, the Buddhist year and the weekday, and the same in Thai letters.
DATE_LETTERS = frozenset("ymdhsegbaวดปชนท")
TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}

# Each locale shows these ids in its own way, so a code stands for all that mean the same.
_BUILT_IN = {
    "0": (1, 59),
    "0.00": (2, 60),
    "#,##0": (3, 5, 6, 37, 38, 41, 42, 61, 63, 64),
    "#,##0.00": (4, 7, 8, 39, 40, 43, 44, 62, 65, 66),
    "0%": (9, 10, 67, 68),
    "0.00E+00": (11, 48),
    "# ?/?": (12, 13, 69, 70),
    "yyyy-mm-dd": (*range(14, 18), *range(27, 32), 36, *range(50, 59), *range(71, 75), 81),
    "yyyy-mm-dd h:mm": (22, 77),
    "h:mm": (*range(18, 22), *range(32, 36), 45, 47, 75, 76, 78, 80),
    "[h]:mm:ss": (46, 79),
    "@": (49,),
}
BUILT_IN = {number: code for code, numbers in _BUILT_IN.items() for number in numbers}


class Shows(Enum):
    NUMBER = auto()
    DAY = auto()
    CLOCK = auto()  # A time of day, with or without its date.
    ELAPSED = auto()


@dataclass(frozen=True)
class Section:
    """One of the parts between semicolons, less its colour, locale and padding."""

    shows: Shows = Shows.NUMBER
    before: str = ""
    digits: str = ""  # Like #,##0.0, or General. Empty if the number is not shown.
    within: str = ""  # Text among the digits, like the colon of 00\:00.
    after: str = ""
    thousands: int = 0  # How often it is divided by 1,000 to be shown.
    percent: bool = False
    condition: tuple[Callable[[float, float], bool], float] | None = None


def built_in_format(number: int) -> str:
    return BUILT_IN.get(number, GENERAL)


def section_for(code: str, value: float) -> Section:
    sections = _sections(code)
    if len(sections) == 1:
        return sections[0]
    if any(section.condition for section in sections):
        fitting = (s for s in sections if not s.condition or s.condition[0](value, s.condition[1]))
        return next(fitting, Section(digits=GENERAL))
    if value < 0:
        return sections[1]
    return sections[2] if value == 0 and len(sections) > 2 else sections[0]


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[Section, ...]:
    groups: list[list[str]] = [[]]
    for token in TOKEN.findall(code[:LONGEST_CODE] or GENERAL):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    if len(groups) > 1 and "@" in groups[-1]:  # That one is for text.
        groups.pop()
    return tuple(map(_section, groups))


def _section(tokens: list[str]) -> Section:
    tests = filter(None, map(CONDITION.fullmatch, tokens))
    condition = next(((TESTS[test[1]], float(test[2])) for test in tests), None)
    if (shows := _shows(tokens)) is not Shows.NUMBER:
        return Section(shows, condition=condition)
    places = [index for index, token in enumerate(tokens) if DIGITS.fullmatch(token)]
    if not places:
        return Section(after=_text(tokens), condition=condition)
    first, last = places[0], places[-1] + 1
    while tokens[last : last + 1] in (["."], [","]):
        last += 1
    if "/" in tokens[first:]:  # A fraction may state its denominator, as in # ?/8.
        last += len(re.split(r"[^/\d]", "".join(tokens[last:]))[0])
    marks = [bool(DIGITS.fullmatch(x) or re.fullmatch(r"[.,/\d]|[eE][-+]", x)) for x in tokens]
    digits = "".join(tokens[i] for i in range(first, last) if marks[i])
    return Section(
        before=_text(tokens[:first]),
        digits=digits,
        within=_text([tokens[i] for i in range(first, last) if not marks[i]]),
        after=_text(tokens[last:]),
        thousands=sum(map(len, re.findall(r",+(?=\.|$)", digits))),
        percent="%" in tokens,
        condition=condition,
    )


def _shows(tokens: list[str]) -> Shows:
    if any(map(ELAPSED.fullmatch, tokens)):
        return Shows.ELAPSED
    # Zeros after seconds are their decimals. Any other digit makes letters a unit, as in 0.0 h.
    bare = re.sub(r"s[.,]0+", "s", "".join(x for x in tokens if x[0] not in '"\\_*[').lower())
    dated = not DATE_LETTERS.isdisjoint(bare) or any(map(SYSTEM_DATE.match, tokens))
    if not dated or re.search(r"[0#?]|general|g/\w\w", bare):
        return Shows.NUMBER
    return Shows.CLOCK if re.search("[hsชท]", bare) else Shows.DAY


def _text(tokens: list[str]) -> str:
    return "".join(map(_shown, tokens))


def _shown(token: str) -> str:
    match token[0]:
        case '"':
            return token.strip('"')
        case "\\":
            return token[1:]
        case "_" | "*":
            return ""
        case "[":
            return symbol[1] if (symbol := CURRENCY.match(token)) else ""
    return token
