"""An instance from the sheets of a file."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from bucketwheel.client.files.errors import FileError, Findings, listing, quote
from bucketwheel.client.files.instance.doubts import name_blanks, name_blanks_of_stockpiles
from bucketwheel.client.files.instance.rails import infer_pads, replace_rails
from bucketwheel.client.files.instance.vessels import VESSEL_FIELDS, agreed, gather_vessels
from bucketwheel.client.files.schema.columns import Layout, messages_at
from bucketwheel.client.files.schema.yard import (
    DOWNTIMES,
    PLAIN_SHEETS,
    RECLAIMERS,
    STOCKPILES,
    STORED_AS,
    VESSELS,
)
from bucketwheel.client.files.table.records import Entry, Record
from bucketwheel.client.files.table.totals_by_figures import without_totals
from bucketwheel.client.files.value.notation import Notation
from bucketwheel.v1.instance_pb2 import Instance, Reclaimer

OF_A_VESSEL = frozenset((*VESSEL_FIELDS, "loading_order"))
DEFAULT_RECLAIMERS = ("R0", "R1")
TOLERANCE = 1e-6


class Assembly:
    """Fills an instance, and notes in `origins` the record that each part of it came from."""

    def __init__(self, instance: Instance, notation: Notation, findings: Findings) -> None:
        self.origins: dict[str, Record] = {}
        self._instance, self._notation, self._findings = instance, notation, findings

    def add_tables(self, tables: Mapping[Layout, list[Record]], rails: Sequence[str]) -> None:
        """`rails` are descriptions that override the file's own."""
        instance = self._instance
        self._add_cargo(tables[STOCKPILES], tables.get(VESSELS, []))
        self._add_rails(tables.get(RECLAIMERS, []))
        if rails:
            replace_rails(instance, rails)
            self.origins = {k: v for k, v in self.origins.items() if not k.startswith("rails")}
        if tables.get(DOWNTIMES) and len(instance.rails) <= 1:
            rail = instance.rails[0] if instance.rails else instance.rails.add()
            if not rail.reclaimers:
                rail.reclaimers.extend(Reclaimer(id=name) for name in DEFAULT_RECLAIMERS)
        for layout in PLAIN_SHEETS:
            self._add_plain(layout, tables.get(layout, []))
        self._findings.raise_faults()
        if RECLAIMERS not in tables or (instance.rails and not instance.rails[0].pads):
            infer_pads(instance, self._findings)

    def _add_cargo(self, stockpile_records: list[Record], vessel_records: list[Record]) -> None:
        entries = self._entries(stockpile_records)
        if self._notation.typed:
            entries = without_totals(entries, self._findings)
        for entry in entries:
            with self._findings.gathering():
                _complete(entry, STOCKPILES)
                _check_stockpile(entry)
                self._add("stockpiles", self._instance.stockpiles, entry)
        listed = self._entries(vessel_records)
        self._findings.raise_faults()
        vessels = gather_vessels(listed, entries, self._findings)
        for vessel in vessels:
            self._add("vessels", self._instance.vessels, vessel)
        if self._notation.typed:
            name_blanks_of_stockpiles(entries, self._instance, bool(listed), self._findings)
            name_blanks([x for x in vessels if x.values["stockpiles"]], VESSELS, self._findings)

    def _add_rails(self, records: list[Record]) -> None:
        rails: dict[object, list[Entry]] = {}
        label = None
        for entry in self._entries(records, blanks_of=RECLAIMERS):
            # Pads alone tell rails apart, and a row that names neither is on the rail above.
            label = entry.values.get("rail") or tuple(entry.values.get("pads", ())) or label
            rails.setdefault(label, []).append(entry)
        for index, entries in enumerate(rails.values()):
            with self._findings.gathering():
                self.origins[f"rails[{index}]"] = entries[0].record
                rail = self._instance.rails.add(pads=agreed(entries, "pads", "rail"))
                for entry in entries:
                    if len(entries) > 1 or entry.values.keys() - {"rail", "pads"}:
                        entry.need("id", "the reclaimer has no name")
                        self._add(f"rails[{index}].reclaimers", rail.reclaimers, entry)

    def _add_plain(self, layout: Layout, records: list[Record]) -> None:
        above, _, field = layout.path.rpartition(".")
        holders = messages_at(self._instance, above)
        paths = {holder.id if layout.owner else None: path for path, holder in holders.items()}
        for entry in self._entries(records, blanks_of=layout):
            with self._findings.gathering():
                _complete(entry, layout)
                if (owner := entry.values.get(layout.owner)) not in paths:
                    known = listing([quote(str(name)) for name in paths])
                    cause = f"{quote(owner or '')} is not one of {known}"
                    raise entry.record.fault(layout.owner, cause)
                path = paths[owner]
                self._add(f"{path}.{field}".lstrip("."), getattr(holders[path], field), entry)

    def _entries(self, records: list[Record], blanks_of: Layout | None = None) -> list[Entry]:
        entries = []
        for record in records:
            try:
                entries.append(Entry(record, self._notation.values(record)))
            except FileError as error:
                self._findings.fault(str(error))
        if blanks_of and self._notation.typed:
            name_blanks(entries, blanks_of, self._findings)
        return entries

    def _add(self, path: str, siblings: Any, entry: Entry) -> None:
        self.origins[f"{path}[{len(siblings)}]"] = entry.record
        message = siblings.add()
        known = message.DESCRIPTOR.fields_by_name
        for key, value in entry.values.items():
            if "." in (field := STORED_AS.get(key, key)):
                part, leaf = field.split(".")
                setattr(getattr(message, part), leaf, value)
            elif field in known and isinstance(value, list):
                getattr(message, field).extend(value)
            elif field in known:
                setattr(message, field, value)


def _complete(entry: Entry, layout: Layout) -> None:
    """Work out a length from two ends, and refuse a row that lacks what is required."""
    values = entry.values
    if "end" in values and layout.key in values:
        _settle_ends(entry)
    for column in layout.columns:
        if column.missing and column.field not in values:
            key = quote(values.get(layout.key, ""))
            raise entry.record.fault(column.field, column.missing.format(key))


def _check_stockpile(entry: Entry) -> None:
    if "vessel" not in entry.values:
        for field in sorted(OF_A_VESSEL.intersection(entry.values)):
            if entry.values[field] is not False:
                cause = "this belongs to a vessel, but the row names none"
                if entry.record.cell("vessel"):
                    cause += "; give each that is yet to be named a number, like 'TBN 1'"
                raise entry.record.fault(field, cause)
    if "fixed_pass.leftward" in entry.values:
        entry.need("fixed_pass.start_time", "a fixed pass needs a Fixed pass start")
    if "footprint.start" in entry.values:
        entry.need("footprint.length", "a footprint needs a Footprint length")


def _settle_ends(entry: Entry) -> None:
    values = entry.values
    end: Decimal = values["end"]
    if "start" not in values:
        values["start"] = end - entry.need("length", "a To needs a Start or a Length beside it")
    span = end - values["start"]
    if span <= 0 and "length" not in values:
        cause = f"the right end, {float(end):g} m, must lie past the start, {float(end - span):g} m"
        raise entry.record.fault("end", cause)
    length = values.setdefault("length", span)
    if not math.isclose(length, span, abs_tol=TOLERANCE):
        cause = f"{float(length):.10g} m, but from Start to To is {float(span):.10g} m"
        raise entry.record.fault("length", f"the length is {cause}")
