"""Stockpiles, vessels and rails from their records. Whether they make sense is for the server."""

import math
from decimal import Decimal
from typing import Any

from bucketwheel.client.files.errors import FileError, Findings, listing, quote, suggestion
from bucketwheel.client.files.tables import blanks
from bucketwheel.client.files.tables.layout import VESSEL_COLUMNS
from bucketwheel.client.files.tables.names import gist
from bucketwheel.client.files.tables.notation import Notation
from bucketwheel.client.files.tables.records import Entry, Record
from bucketwheel.client.files.tables.sums import without_totals
from bucketwheel.v1.instance_pb2 import Instance, Reclaimer

VESSEL_FIELDS = tuple(column.field for column in VESSEL_COLUMNS)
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
        self._vessels: list[Entry] = []

    def add_cargo(self, stockpile_records: list[Record], vessel_records: list[Record]) -> None:
        cargoes: dict[str, list[Entry]] = {}
        entries = self._entries(stockpile_records)
        if self._notation.typed:
            entries = without_totals(entries, self._findings)
        for entry in entries:
            with self._findings.gathering():
                self._add_stockpile(entry)
                if "vessel" in entry.values:
                    cargoes.setdefault(entry.values["vessel"], []).append(entry)
        listed = self._entries(vessel_records)
        self._findings.raise_faults()
        self._add_vessels(listed, cargoes)
        if self._notation.typed:
            blanks.name_blanks_of_stockpiles(entries, self._instance, bool(listed), self._findings)
            blanks.name_blanks_of_vessels(self._vessels, self._findings)

    def _add_vessels(self, listed: list[Entry], cargoes: dict[str, list[Entry]]) -> None:
        for entry in listed:
            with self._findings.gathering():
                name = entry.need("id", "the vessel has no name")
                self._add_vessel(name, [entry], cargoes.pop(name, []))
        names = [vessel.id for vessel in self._instance.vessels]
        spellings: dict[str, str] = {}
        for name, cargo in cargoes.items():
            with self._findings.gathering():
                if listed:
                    cause = f"{quote(name)} is not on the Vessels sheet{suggestion(name, names)}"
                    raise cargo[0].record.fault("vessel", cause)
                if (twin := spellings.setdefault(gist(name), name)) != name:
                    cause = (
                        f"{quote(name)} looks like {quote(twin)} in row "
                        f"{cargoes[twin][0].record.row.number}; spell one vessel one way, or list "
                        "both on a Vessels sheet"
                    )
                    raise cargo[0].record.fault("vessel", cause)
                self._add_vessel(name, [], cargo)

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
                rail = self._instance.rails.add(pads=_agreed(entries, "pads", "rail"))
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

    def _add_vessel(self, name: str, listed: list[Entry], cargo: list[Entry]) -> None:
        entries = listed + cargo
        self.origins[f"vessels[{len(self._instance.vessels)}]"] = entries[0].record
        loads = [entry.values["id"] for entry in _in_loading_order(cargo)]
        stated = entries[0].values.get("stockpiles", loads)
        ordered = bool(cargo) and "loading_order" in cargo[0].values
        if loads and (stated != loads if ordered else sorted(stated) != sorted(loads)):
            cause = f"the Stockpiles sheet gives this vessel {listing([quote(x) for x in loads])}"
            raise entries[0].record.fault("stockpiles", cause)
        given = {field for entry in entries for field in entry.values}
        fields = {f: _agreed(entries, f, "vessel") for f in VESSEL_FIELDS if f in given}
        if stated:
            self._vessels.append(Entry(entries[0].record, dict(fields)))
        fields["weight"] = fields.pop("delay_weight", None)
        self._instance.vessels.add(id=name, stockpiles=stated, **fields)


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


def _agreed(entries: list[Entry], field: str, owner: str) -> Any:
    """The value that several rows may repeat, or None."""
    giving = [entry for entry in entries if field in entry.values]
    for entry in giving:
        if entry.values[field] != giving[0].values[field]:
            cause = f"differs from what {giving[0].record.place()} gives the same {owner}"
            raise entry.record.fault(field, cause)
    return giving[0].values[field] if giving else None


def _in_loading_order(cargo: list[Entry]) -> list[Entry]:
    if not any("loading_order" in entry.values for entry in cargo):
        return cargo
    by_turn: dict[int, Entry] = {}
    for entry in cargo:
        turn = entry.need("loading_order", "empty, though the vessel's other stockpiles have one")
        if by_turn.setdefault(turn, entry) is not entry:
            cause = f"row {by_turn[turn].record.row.number} has turn {turn} of this vessel too"
            raise entry.record.fault("loading_order", cause)
    return [by_turn[turn] for turn in sorted(by_turn)]
