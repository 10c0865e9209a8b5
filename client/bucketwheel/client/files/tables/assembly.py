"""An instance's parts from their records. Whether they make sense is for the server."""

import math
from decimal import Decimal
from typing import Any

from bucketwheel.client.files.errors import FileError, Findings, listing, quote
from bucketwheel.client.files.tables import blanks
from bucketwheel.client.files.tables.notation import Notation
from bucketwheel.client.files.tables.records import Entry, Record
from bucketwheel.client.files.tables.sums import without_totals
from bucketwheel.client.files.tables.vessels import VESSEL_FIELDS, agreed, gather_vessels
from bucketwheel.v1.instance_pb2 import Instance, Reclaimer

OF_A_VESSEL = frozenset((*VESSEL_FIELDS, "loading_order"))
DEFAULT_RECLAIMERS = ("R0", "R1")
TOLERANCE = 1e-6


class Assembly:
    """Fills an instance, and notes in `origins` the record that each part of it came from."""

    def __init__(self, instance: Instance, notation: Notation, findings: Findings) -> None:
        self.origins: dict[str, Record] = {}
        self._instance = instance
        self._notation = notation
        self._findings = findings

    def add_cargo(self, stockpile_records: list[Record], vessel_records: list[Record]) -> None:
        entries = self._entries(stockpile_records)
        if self._notation.typed:
            entries = without_totals(entries, self._findings)
        for entry in entries:
            with self._findings.gathering():
                self._add_stockpile(entry)
        listed = self._entries(vessel_records)
        self._findings.raise_faults()
        vessels = gather_vessels(listed, entries, self._findings)
        for vessel in vessels:
            self._add("vessels", self._instance.vessels, vessel)
        if self._notation.typed:
            blanks.name_blanks_of_stockpiles(entries, self._instance, bool(listed), self._findings)
            blanks.name_blanks_of_vessels(vessels, self._findings)

    def add_rails(self, records: list[Record]) -> None:
        rails: dict[object, list[Entry]] = {}
        label = None
        for entry in self._entries(records, blanks.RECLAIMER):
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

    def forget_rails(self) -> None:
        self.origins = {k: v for k, v in self.origins.items() if not k.startswith("rails")}

    def add_downtimes(self, records: list[Record]) -> None:
        if records and len(self._instance.rails) <= 1:
            rail = self._instance.rails[0] if self._instance.rails else self._instance.rails.add()
            if not rail.reclaimers:
                rail.reclaimers.extend(Reclaimer(id=name) for name in DEFAULT_RECLAIMERS)
        machines = {
            machine.id: (f"rails[{i}].reclaimers[{j}].downtimes", machine.downtimes)
            for i, rail in enumerate(self._instance.rails)
            for j, machine in enumerate(rail.reclaimers)
        }
        for entry in self._entries(records, blanks.DOWNTIME):
            with self._findings.gathering():
                name = entry.need("reclaimer", "the downtime names no reclaimer")
                entry.need("end_time", "the downtime has no end")
                if name not in machines:
                    known = listing([quote(name) for name in machines])
                    raise entry.record.fault("reclaimer", f"{quote(name)} is not one of {known}")
                self._add(*machines[name], entry)

    def add_streams(self, records: list[Record]) -> None:
        for entry in self._entries(records):
            with self._findings.gathering():
                name = entry.need("id", "the stream has no name")
                entry.need("rate_tph", f"stream {quote(name)} needs a Rate")
                self._add("stacker_streams", self._instance.stacker_streams, entry)

    def add_closures(self, records: list[Record]) -> None:
        for entry in self._entries(records, blanks.CLOSURE):
            with self._findings.gathering():
                entry.need("pad", "the closure names no pad")
                if "end" in entry.values:
                    _settle_ends(entry)
                entry.need("length", "the closure needs a Length, or a From and a To")
                self._add("closures", self._instance.closures, entry)

    def _entries(self, records: list[Record], assumed: dict[str, str] | None = None) -> list[Entry]:
        entries = []
        for record in records:
            try:
                entries.append(Entry(record, self._notation.values(record)))
            except FileError as error:
                self._findings.fault(str(error))
        if assumed and self._notation.typed:
            blanks.name_blanks(entries, assumed, self._findings)
        return entries

    def _add(self, path: str, siblings: Any, entry: Entry) -> None:
        self.origins[f"{path}[{len(siblings)}]"] = entry.record
        message = siblings.add()
        known = message.DESCRIPTOR.fields_by_name
        for field, value in entry.values.items():
            if "." in field:
                part, leaf = field.split(".")
                setattr(getattr(message, part), leaf, value)
            elif field in known and isinstance(value, list):
                getattr(message, field).extend(value)
            elif field in known:
                setattr(message, field, value)

    def _add_stockpile(self, entry: Entry) -> None:
        name = entry.need("id", "the stockpile has no id")
        if "end" in entry.values:
            _settle_ends(entry)
        if "length" not in entry.values:
            cause = f"stockpile {quote(name)} needs a Length, or a Start and a To"
            raise entry.record.fault("length", cause)
        if "vessel" not in entry.values:
            for field in sorted(OF_A_VESSEL.intersection(entry.values)):
                if entry.values[field] is not False:
                    cause = "this belongs to a vessel, but the row names none"
                    raise entry.record.fault(field, cause)
        if "fixed_pass.leftward" in entry.values:
            entry.need("fixed_pass.start_time", "a fixed pass needs a Fixed pass start")
        if "footprint.start" in entry.values:
            entry.need("footprint.length", "a footprint needs a Footprint length")
        self._add("stockpiles", self._instance.stockpiles, entry)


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
        cause = (
            f"the length is {float(length):.10g} m, but from Start to To is {float(span):.10g} m"
        )
        raise entry.record.fault("length", cause)
