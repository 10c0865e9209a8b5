"""Vessels, from their own rows and from those of their stockpiles and parcels."""

import re
from collections.abc import Collection
from typing import NamedTuple

from bucketwheel.client.files.errors import Findings, listing, quote, suggestion
from bucketwheel.client.files.instance.loads import named
from bucketwheel.client.files.instance.rows import agreed, grouped, in_turn
from bucketwheel.client.files.schema.yard import VESSEL_COLUMNS
from bucketwheel.client.files.table.records import Entry, Record
from bucketwheel.client.files.value.names import NOT_YET_NAMED, gist
from bucketwheel.client.files.value.notation import YES_NO

VESSEL_FIELDS = tuple(column.field for column in VESSEL_COLUMNS)
OF_A_VESSEL = frozenset((*VESSEL_FIELDS, "loading_order"))
ANY = ("any", "all", "either")


class Vessel(NamedTuple):
    entry: Entry  # Its first row, with the values of all its rows.
    parcels: list[Entry]
    elsewhere: dict[str, Record]  # The rows of the values that the first lacks.


def gather_vessels(
    listed: list[Entry], stockpiles: list[Entry], parcels: list[Entry], findings: Findings
) -> list[Vessel]:
    cargoes = grouped(stockpiles + parcels, "vessel")
    vessels = []
    for entry in listed:
        with findings.gathering():
            name = entry.need("id", "the vessel has no name")
            vessels.append(_vessel(name, [entry], cargoes.pop(name, [])))
    names = [vessel.entry.values["id"] for vessel in vessels]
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


def _vessel(name: str, listed: list[Entry], cargo: list[Entry]) -> Vessel:
    entries, first = listed + cargo, (listed or cargo)[0]
    piles = [entry for entry in cargo if "stockpile" not in entry.values]
    parcels = [entry for entry in cargo if "stockpile" in entry.values]
    loads = [entry.values["id"] for entry in in_turn(piles, "vessel", "stockpiles")]
    stated = first.values.get("stockpiles", loads)
    ordered = bool(piles) and "loading_order" in piles[0].values
    if loads and (stated != loads if ordered else sorted(stated) != sorted(loads)):
        cause = f"the Stockpiles sheet gives this vessel {listing([quote(x) for x in loads])}"
        raise first.record.fault("stockpiles", cause)
    if parcels:
        parcels = named(in_turn(parcels, "vessel", "parcels"), name)
        if set(stated) <= {parcel.values["stockpile"] for parcel in parcels}:
            stated = []  # Its stockpiles only say again whose they are.
    given = {field: entry.record for entry in reversed(entries) for field in entry.values}
    values = {field: agreed(entries, field, "vessel") for field in VESSEL_FIELDS if field in given}
    elsewhere = {field: given[field] for field in values if field not in first.values}
    entry = Entry(first.record, values | {"id": name, "stockpiles": stated})
    return Vessel(entry, parcels, elsewhere)


def check_has_vessel(stockpile: Entry) -> None:
    if "vessel" not in stockpile.values:
        for field in sorted(OF_A_VESSEL.intersection(stockpile.values)):
            if stockpile.values[field] is not False:
                cause = "this belongs to a vessel, but the row names none"
                if stockpile.record.cell("vessel"):
                    cause += "; give each that is yet to be named a number, like 'TBN 1'"
                raise stockpile.record.fault(field, cause)


def settle_words(entry: Entry, berths: Collection[str], tides: Collection[str]) -> None:
    """Unless they are names, "any" is every berth or time, and "yes" is the only tide."""
    values = entry.values
    match values.get("fits_berths"):
        case [word] if word.casefold() in ANY and word not in berths:
            del values["fits_berths"]
    if "tide" in values and values["tide"] not in tides:
        word = values["tide"].casefold()
        if word in ANY or YES_NO.get(word) is False:
            del values["tide"]
        elif word in YES_NO and len(tides) == 1 and not word.isdigit():
            (values["tide"],) = tides
