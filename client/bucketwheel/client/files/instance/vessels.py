"""Vessels, from their own rows and from those of their stockpiles."""

import re
from typing import Any

from bucketwheel.client.files.errors import Findings, listing, quote, suggestion
from bucketwheel.client.files.schema.yard import VESSEL_COLUMNS
from bucketwheel.client.files.table.records import Entry
from bucketwheel.client.files.value.names import NOT_YET_NAMED, gist

VESSEL_FIELDS = tuple(column.field for column in VESSEL_COLUMNS)


def gather_vessels(listed: list[Entry], stockpiles: list[Entry], findings: Findings) -> list[Entry]:
    """For each vessel its first row, with the values of all its rows."""
    cargoes: dict[str, list[Entry]] = {}
    for entry in stockpiles:
        if "vessel" in entry.values:
            cargoes.setdefault(entry.values["vessel"], []).append(entry)
    vessels = []
    for entry in listed:
        with findings.gathering():
            name = entry.need("id", "the vessel has no name")
            vessels.append(_vessel(name, [entry], cargoes.pop(name, [])))
    names = [vessel.values["id"] for vessel in vessels]
    spellings: dict[str, str] = {}
    for name, cargo in cargoes.items():
        with findings.gathering():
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
            if len(cargo) > 1 and NOT_YET_NAMED.search(name) and not re.search(r"\d", name):
                findings.warn(
                    f"{cargo[0].record.place('vessel')}: {quote(name)} was read as one vessel for "
                    f"{len(cargo)} stockpiles; if there are several, number them"
                )
            vessels.append(_vessel(name, [], cargo))
    return vessels


def _vessel(name: str, listed: list[Entry], cargo: list[Entry]) -> Entry:
    entries = listed + cargo
    loads = [entry.values["id"] for entry in _in_loading_order(cargo)]
    stated = entries[0].values.get("stockpiles", loads)
    ordered = bool(cargo) and "loading_order" in cargo[0].values
    if loads and (stated != loads if ordered else sorted(stated) != sorted(loads)):
        cause = f"the Stockpiles sheet gives this vessel {listing([quote(x) for x in loads])}"
        raise entries[0].record.fault("stockpiles", cause)
    given = {field for entry in entries for field in entry.values}
    values = {field: agreed(entries, field, "vessel") for field in VESSEL_FIELDS if field in given}
    return Entry(entries[0].record, values | {"id": name, "stockpiles": stated})


def agreed(entries: list[Entry], field: str, owner: str) -> Any:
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
