"""An instance from the sheets of a file."""

from collections.abc import Mapping, Sequence
from typing import Any

from bucketwheel.client.files.errors import FileError, Findings, listing, quote
from bucketwheel.client.files.instance.doubts import name_blanks, name_blanks_of_stockpiles
from bucketwheel.client.files.instance.loads import leave_tonnes_to_stockpiles, trains_by_stockpile
from bucketwheel.client.files.instance.quay import Windowed, gather_berths, gather_tides
from bucketwheel.client.files.instance.rails import infer_pads, replace_rails
from bucketwheel.client.files.instance.rows import agreed, complete
from bucketwheel.client.files.instance.vessels import check_has_vessel, gather_vessels, settle_words
from bucketwheel.client.files.schema.columns import Layout, messages_at
from bucketwheel.client.files.schema.port import BERTHS, HIGH_WATER, PARCELS, TIDES, TRAINS
from bucketwheel.client.files.schema.sheets import PLAIN_SHEETS, STORED_AS
from bucketwheel.client.files.schema.yard import DOWNTIMES, RECLAIMERS, STOCKPILES, VESSELS
from bucketwheel.client.files.table.headings import squash
from bucketwheel.client.files.table.records import Entry, Record
from bucketwheel.client.files.table.totals_by_figures import without_totals
from bucketwheel.client.files.value.notation import Notation
from bucketwheel.v1.instance_pb2 import Instance, Reclaimer

DEFAULT_RECLAIMERS = ("R0", "R1")
STACKERS = ("stacker", "stack", "stacking", "stackonly", "stacksonly", "stackeronly")


class Assembly:
    """Fills an instance, and notes in `origins` the record that each part of it came from."""

    def __init__(
        self,
        instance: Instance,
        tables: Mapping[Layout, list[Record]],
        notation: Notation,
        findings: Findings,
    ) -> None:
        self.origins: dict[str, Record] = {}
        self._instance, self._tables = instance, tables
        self._notation, self._findings = notation, findings

    def fill(self, rails: Sequence[str]) -> None:
        """`rails` are descriptions that override the file's own."""
        instance, tables = self._instance, self._tables
        self._add_quay()
        self._add_cargo()
        self._add_rails()
        if rails:
            replace_rails(instance, rails)
            self.origins = {k: v for k, v in self.origins.items() if not k.startswith("rails")}
        if tables.get(DOWNTIMES) and len(instance.rails) <= 1:
            rail = instance.rails[0] if instance.rails else instance.rails.add()
            if not rail.reclaimers:
                rail.reclaimers.extend(Reclaimer(id=name) for name in DEFAULT_RECLAIMERS)
        for layout in PLAIN_SHEETS:
            self._add_plain(layout)
        self._findings.raise_faults()
        if RECLAIMERS not in tables or (instance.rails and not instance.rails[0].pads):
            infer_pads(instance, self._findings)

    def _add_quay(self) -> None:
        sheets = {layout: self._entries(layout) for layout in (BERTHS, TIDES, HIGH_WATER)}
        if any(len(rows) < len(self._tables.get(layout, ())) for layout, rows in sheets.items()):
            return  # A row goes on from the one above, so one fault would be told again as others.
        berths, tides, high_waters = sheets.values()
        self._add_windowed(BERTHS, gather_berths(berths, self._findings))
        self._add_windowed(TIDES, gather_tides(tides, high_waters, self._findings))

    def _add_windowed(self, layout: Layout, gathered: list[Windowed]) -> None:
        for entry, windows in gathered:
            path, message = self._add("", self._instance, layout.path, entry)
            for window in windows:
                self._add(path, message, layout.windows, window)

    def _add_cargo(self) -> None:
        instance, findings, typed = self._instance, self._findings, self._notation.typed
        piles, listed, parcels, trains = map(self._entries, (STOCKPILES, VESSELS, PARCELS, TRAINS))
        piles = without_totals(piles, findings) if typed else piles
        if typed and (instance.quay or instance.tides):
            berths, tides = ({x.id for x in each} for each in (instance.quay, instance.tides))
            for entry in (*piles, *listed, *parcels):
                settle_words(entry, berths, tides)
        for layout, entries in ((STOCKPILES, piles), (PARCELS, parcels), (TRAINS, trains)):
            for entry in entries:
                with findings.gathering():
                    complete(entry, layout)
                    if layout is STOCKPILES:
                        check_has_vessel(entry)
        findings.raise_faults()
        by_id = {entry.values["id"]: entry for entry in piles}
        deliveries = trains_by_stockpile(trains, by_id, findings, typed=typed)
        for entry in piles:
            path, pile = self._add("", instance, "stockpiles", entry)
            for train in deliveries.pop(pile.id, ()):
                self._add(path, pile, "deliveries", train)
        if typed:
            leave_tonnes_to_stockpiles(parcels, by_id)
            name_blanks_of_stockpiles(piles, instance, bool(listed or parcels), findings)
            name_blanks(trains, TRAINS, findings)
        self._add_vessels(listed, piles, parcels)

    def _add_vessels(self, listed: list[Entry], piles: list[Entry], parcels: list[Entry]) -> None:
        vessels = gather_vessels(listed, piles, parcels, self._findings)
        for vessel in vessels:
            path, message = self._add("", self._instance, "vessels", vessel.entry)
            for field, record in vessel.elsewhere.items():
                self.origins[f"{path}.{STORED_AS.get(field, field)}"] = record
            for parcel in vessel.parcels:
                self._add(path, message, "parcels", parcel)
        loaded = [x.entry for x in vessels if x.parcels or x.entry.values["stockpiles"]]
        self._name_blanks(loaded, VESSELS)

    def _add_rails(self) -> None:
        machines = self._entries(RECLAIMERS)
        rails: dict[object, list[Entry]] = {}
        label = None
        for entry in machines:
            if squash(entry.values.get("type", "")) in STACKERS:
                entry.values.setdefault("stacks_only", True)
            # Pads alone tell rails apart, and a row that names neither is on the rail above.
            label = entry.values.get("rail") or tuple(entry.values.get("pads", ())) or label
            rails.setdefault(label, []).append(entry)
        self._name_blanks([x for x in machines if not x.values.get("stacks_only")], RECLAIMERS)
        for index, entries in enumerate(rails.values()):
            with self._findings.gathering():
                self.origins[f"rails[{index}]"] = entries[0].record
                rail = self._instance.rails.add(pads=agreed(entries, "pads", "rail"))
                for entry in entries:
                    if len(entries) > 1 or entry.values.keys() - {"rail", "pads"}:
                        entry.need("id", "the reclaimer has no name")
                        self._add(f"rails[{index}]", rail, "reclaimers", entry)

    def _add_plain(self, layout: Layout) -> None:
        above, _, field = layout.path.rpartition(".")
        holders = messages_at(self._instance, above)
        paths = {holder.id if layout.owner else None: path for path, holder in holders.items()}
        self._name_blanks(entries := self._entries(layout), layout)
        for entry in entries:
            with self._findings.gathering():
                complete(entry, layout)
                if (owner := entry.values.get(layout.owner)) not in paths:
                    known = listing([quote(str(name)) for name in paths])
                    cause = f"{quote(owner or '')} is not one of {known}"
                    raise entry.record.fault(layout.owner, cause)
                self._add(paths[owner], holders[paths[owner]], field, entry)

    def _entries(self, layout: Layout) -> list[Entry]:
        entries = []
        for record in self._tables.get(layout, ()):
            try:
                entries.append(Entry(record, self._notation.values(record)))
            except FileError as error:
                self._findings.fault(str(error))
        return entries

    def _name_blanks(self, entries: list[Entry], layout: Layout) -> None:
        if self._notation.typed:
            name_blanks(entries, layout, self._findings)

    def _add(self, above: str, holder: Any, name: str, entry: Entry) -> tuple[str, Any]:
        """Add a message to the list `name` of the holder at `above`. Gives its path and itself."""
        siblings = getattr(holder, name)
        path = f"{above}.{name}[{len(siblings)}]".lstrip(".")
        self.origins[path], message = entry.record, siblings.add()
        known = message.DESCRIPTOR.fields_by_name
        for key, value in entry.values.items():
            if "." in (field := STORED_AS.get(key, key)):
                part, leaf = field.split(".")
                if part in known:  # A stockpile's row may have its vessel's facts too.
                    setattr(getattr(message, part), leaf, value)
            elif field in known and isinstance(value, list):
                getattr(message, field).extend(value)
            elif field in known:
                setattr(message, field, value)
        return path, message
