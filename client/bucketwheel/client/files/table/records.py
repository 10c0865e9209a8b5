"""A row whose cells have been given their meaning, and which knows where each one stands."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from bucketwheel.client.files.errors import FileError, at, quote
from bucketwheel.client.files.grid.cells import Cell, Row, Sheet
from bucketwheel.client.files.schema.columns import Column
from bucketwheel.client.files.schema.units import Unit, read_unit
from bucketwheel.client.files.table.headings import Heading


@dataclass(frozen=True)
class Slot:
    """Where a field stands in its rows, and in what unit."""

    index: int
    heading: str
    column: Column
    unit: Unit

    @classmethod
    def under(cls, heading: Heading, index: int, place: str) -> "Slot":
        with at(f"{place} ({quote(heading.text)})"):
            unit = read_unit(heading.unit, heading.column.kind)
        return cls(index, heading.text, heading.column, unit)


@dataclass(frozen=True, slots=True)
class Record:
    """A stockpile, vessel, reclaimer, downtime or setting. One from a flag has no sheet."""

    sheet: Sheet | None
    row: Row
    slots: Mapping[str, Slot]

    def cell(self, field: str) -> Cell | None:
        slot = self.slots.get(field)
        return self.row.cells.get(slot.index) if slot else None

    def filled(self) -> Iterator[tuple[Slot, Cell]]:
        cells = self.row.cells
        return ((slot, cells[slot.index]) for slot in self.slots.values() if slot.index in cells)

    def place(self, field: str = "") -> str:
        slot = self.slots.get(field)
        if self.sheet is None:
            return slot.heading if slot else ""
        if slot is None:
            return self.sheet.place(self.row)
        return f"{self.sheet.place(self.row, slot.index)} ({quote(slot.heading)})"

    def fault(self, field: str, cause: object) -> FileError:
        return FileError(f"{self.place(field)}: {cause}")


class Entry(NamedTuple):
    """A record with the values of its cells."""

    record: Record
    values: dict[str, Any]

    def need(self, field: str, cause: str) -> Any:
        if field not in self.values:
            raise self.record.fault(field, cause)
        return self.values[field]
