"""An xlsx workbook, transitional or strict, with its parts found by their relationships."""

import posixpath
from collections.abc import Iterator
from typing import NamedTuple

from bucketwheel.client.files.bytes import SAVE_AGAIN
from bucketwheel.client.files.conventions import Conventions
from bucketwheel.client.files.errors import FileError
from bucketwheel.client.files.grid.archive import Archive, advising_on_damage, attributes
from bucketwheel.client.files.grid.cells import Row, Sheet
from bucketwheel.client.files.grid.formulas import area_of
from bucketwheel.client.files.grid.spreadsheets import (
    DAY_ZERO,
    DAY_ZERO_1904,
    OWN_MARK,
    spread_merged,
)
from bucketwheel.client.files.grid.xlsx_cells import TRUE, RowReader, read_styles, read_text
from bucketwheel.client.files.schema.sheets import GUIDE

NO_WORKBOOK = f"this is not an .xlsx or .ods workbook; {SAVE_AGAIN}"
USUAL_PART = "xl/workbook.xml"


class Relation(NamedTuple):
    id: str
    kind: str
    part: str


class XlsxBook:
    """Reads a sheet only when asked, so that unused ones cost nothing and break nothing."""

    def __init__(self, archive: Archive, conventions: Conventions) -> None:
        self._archive, self._conventions = archive, conventions
        main = next(self._related("", "officeDocument"), USUAL_PART)
        if main not in archive or not main.lower().endswith(".xml"):
            raise FileError(NO_WORKBOOK)
        root = archive.root(main)
        if root.tag != "workbook":
            raise FileError(NO_WORKBOOK)
        parts = {each.id: each.part for each in self._relations(main) if each.kind == "worksheet"}
        sheets = [attributes(sheet) for sheet in root.iterfind("sheets/sheet")]
        self._parts = {each["name"]: parts[each["id"]] for each in sheets if each["id"] in parts}
        self._hidden = {x["name"] for x in sheets if x.get("state", "visible") != "visible"}
        self.names = list(self._parts)
        options = {
            k: v for tag in ("workbookPr", "calcPr") for e in root.iter(tag) for k, v in e.items()
        }
        self._reader = RowReader(
            [text for part in self._own(main, "sharedStrings") for text in self._strings(part)],
            [x for part in self._own(main, "styles") for x in read_styles(archive.root(part))],
            DAY_ZERO_1904 if options.get("date1904") in TRUE else DAY_ZERO,
            awaits_calculation=options.get("fullCalcOnLoad") in TRUE,
        )
        self._untouched = archive.comment == OWN_MARK or (
            options.get("fullCalcOnLoad") == "0" and self._has_our_unsized_guide()
        )

    def sheet(self, name: str) -> Sheet:
        sheet = Sheet(name, [], hidden=name in self._hidden, untouched=self._untouched)
        merged, number = [], 0
        with advising_on_damage():
            for element in self._archive.elements(self._parts[name]):
                if element.tag == "row":
                    number = int(float(element.get("r", number + 1)))
                    if (row := self._reader.row(element, number)).cells:
                        sheet.rows.append(row)
                        self._conventions.check_rows(len(sheet.rows))
                    element.clear()
                elif element.tag == "mergeCell":
                    merged.append(area_of(element.attrib["ref"]))
                elif element.tag == "col" and element.get("hidden") in TRUE:
                    first, last = int(element.attrib["min"]), int(element.attrib["max"])
                    sheet.hidden_columns.append(range(first - 1, last))
            sheet.rows.sort(key=lambda row: row.number)
            spread_merged(sheet.rows, merged)
            self._mark_totals(self._parts[name], sheet.rows)
        return sheet

    def _mark_totals(self, sheet_part: str, rows: list[Row]) -> None:
        tables = [
            self._archive.root(x) for x in self._related(sheet_part, "table") if x in self._archive
        ]
        areas = [area_of(x.attrib["ref"]) for x in tables if x.get("totalsRowCount", "0") != "0"]
        columns = {area.bottom: range(area.left, area.right + 1) for area in areas}
        for row in rows:
            row.declared_total = columns.get(row.number)

    def _has_our_unsized_guide(self) -> bool:
        """Our older workbooks lack OWN_MARK, and also the sizes that saving them again adds."""
        return GUIDE in self._parts and b"dimension" not in self._archive.head(self._parts[GUIDE])

    def _strings(self, part: str) -> Iterator[tuple[str, bool]]:
        for element in self._archive.elements(part):
            if element.tag == "si":
                yield read_text(element)
                element.clear()

    def _own(self, main: str, kind: str) -> list[str]:
        """The workbook's one part of a kind, if any. Some writers leave its relationship out."""
        candidates = [*self._related(main, kind), f"xl/{kind}.xml"]
        return [part for part in candidates if part in self._archive][:1]

    def _related(self, part: str, kind: str) -> Iterator[str]:
        return (each.part for each in self._relations(part) if each.kind == kind)

    def _relations(self, part: str) -> Iterator[Relation]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        for element in self._archive.root(listing) if listing in self._archive else ():
            target = posixpath.join(folder, element.get("Target", "").replace("\\", "/"))
            kind = element.get("Type", "").rpartition("/")[2]
            yield Relation(element.get("Id", ""), kind, posixpath.normpath(target))
