"""The styles of an ods workbook, with its number styles put as format codes."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from bucketwheel.client.files.grid.archive import attributes
from bucketwheel.client.files.grid.number_formats import GENERAL
from bucketwheel.client.files.grid.spreadsheets import Style

MOST_DIGITS = 30
MOST_ANCESTORS = 20
OTHER_PARTS = {"scientific-number": "0.0E+0", "fraction": "# ?/?", "text-content": "@"}


class OdsStyles:
    def __init__(self) -> None:
        self._numbers: dict[str, Element] = {}
        self._properties: dict[tuple[str, str], dict[str, str]] = {}
        self._cells: dict[str, Style] = {}

    def add(self, elements: Iterable[Element]) -> None:
        for element in elements:
            own = attributes(element)
            if element.tag == "style":
                inner = {k: v for child in element for k, v in attributes(child).items()}
                self._properties[own.get("family", ""), own.get("name", "")] = inner | own
            elif element.tag.endswith("-style"):
                self._numbers[own.get("name", "")] = element

    def of_cell(self, name: str) -> Style:
        if name not in self._cells:
            numbers = self._numbers.get(self._inherited("table-cell", name, "data-style-name"))
            code = GENERAL if numbers is None else self._code(numbers)
            self._cells[name] = Style(code, self.strikes("table-cell", name))
        return self._cells[name]

    def strikes(self, family: str, name: str) -> bool:
        return self._inherited(family, name, "text-line-through-style") not in ("", "none")

    def hides_sheet(self, name: str) -> bool:
        return self._inherited("table", name, "display") == "false"

    def _inherited(self, family: str, name: str, key: str) -> str:
        for _ in range(MOST_ANCESTORS):
            properties = self._properties.get((family, name), {})
            if key in properties or "parent-style-name" not in properties:
                break
            name = properties["parent-style-name"]
        return properties.get(key, "")

    def _code(self, style: Element) -> str:
        sections = []
        for case in map(attributes, style.iterfind("map")):
            if (other := self._numbers.get(case.get("apply-style-name", ""))) is not None:
                test = case.get("condition", "").removeprefix("value()").replace("!=", "<>")
                sections.append(f"[{test}]{_section(other)}")
        return ";".join([*sections, _section(style)])


def _section(style: Element) -> str:
    if style.tag == "date-style" and style.find("hours") is None:
        return "d"
    if style.tag in ("date-style", "time-style"):
        return "[h]:mm" if attributes(style).get("truncate-on-overflow") == "false" else "d h:mm"
    percent = "%" if style.tag == "percentage-style" else ""
    return "".join(map(_part, style)) + percent or GENERAL


def _part(part: Element) -> str:
    if part.tag in ("text", "currency-symbol"):
        return _quoted(part.text)
    return _digits(part) if part.tag == "number" else OTHER_PARTS.get(part.tag, "")


def _digits(number: Element) -> str:
    own = attributes(number)
    scale = "," * (own.get("display-factor", "1").partition(".")[0].count("0") // 3)
    if "decimal-places" not in own and not scale:
        return GENERAL
    whole = "0" * min(int(own.get("min-integer-digits", 0)), MOST_DIGITS) or "#"
    for embedded in number.iterfind("embedded-text"):
        whole = f"{whole}{_quoted(embedded.text)}#"
    places = min(int(own.get("decimal-places", 0)), MOST_DIGITS)
    grouping = "#,##" if own.get("grouping") == "true" else ""
    return grouping + whole + ("." + "0" * places if places else "") + scale


def _quoted(text: str | None) -> str:
    return '"' + (text or "").replace('"', '"\\""') + '"'
