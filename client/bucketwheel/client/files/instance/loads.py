"""Trains and parcels: each stockpile's and each vessel's, in their order."""

from collections.abc import Mapping
from itertools import pairwise

from bucketwheel.client.files.errors import Findings, listing, quote, suggestion
from bucketwheel.client.files.instance.rows import grouped, in_turn
from bucketwheel.client.files.table.records import Entry


def trains_by_stockpile(
    trains: list[Entry], stockpiles: Mapping[str, Entry], findings: Findings, *, typed: bool
) -> dict[str, list[Entry]]:
    found = {}
    for name, rows in grouped(trains, "stockpile").items():
        with findings.gathering():
            if name not in stockpiles:
                cause = f"there is no stockpile {quote(name)}{suggestion(name, stockpiles)}"
                raise rows[0].record.fault("stockpile", cause)
            found[name] = named(in_turn(rows, "stockpile", "trains"), name)
    overtaking = [
        later.record
        for rows in found.values()
        for earlier, later in pairwise(rows)
        if later.values.get("ready_time", 0) < earlier.values.get("ready_time", 0)
        and "loading_order" not in later.values
    ]
    if overtaking and typed:
        numbers = listing([record.row.number for record in overtaking])
        findings.warn(
            f"{overtaking[0].place('ready_time')}: a train waits for a later one above it on its "
            f"stockpile, in rows {numbers}; sort the rows by time, or number them under Order"
        )
    return found


def named(loads: list[Entry], owner: str) -> list[Entry]:
    """Planners seldom name a parcel."""
    for turn, entry in enumerate(loads, start=1):
        entry.values.setdefault("id", f"{owner}/{turn}")
    return loads


def leave_tonnes_to_stockpiles(parcels: list[Entry], stockpiles: Mapping[str, Entry]) -> None:
    """A parcel that is the whole of a stockpile has no tonnes but the stockpile's."""
    for parcel in (each.values for each in parcels if "tonnes" in each.values):
        pile = entry.values if (entry := stockpiles.get(parcel["stockpile"])) else {}
        if not pile.get("dedicated") and pile.get("tonnes") == parcel["tonnes"]:
            del parcel["tonnes"]
