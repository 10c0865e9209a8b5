"""Warnings for cells that are empty where their neighbours are not, with what was assumed."""

from collections.abc import Sequence

from bucketwheel.client.files.errors import Findings, listing
from bucketwheel.client.files.tables.records import Entry
from bucketwheel.v1.instance_pb2 import Instance

# A yes or no is left out, as is a fixed pass: marking only some rows is what they are for.
STOCKPILE = {
    "pad": "the solver chooses the pad",
    "start": "the solver chooses the position",
    "ready_time": "it is ready at minute 0",
    "reclaimer": "any machine on its rail may take it",
    "stack_time": "it is on the pad from the outset",
}
VESSEL = {"max_pause": "its pauses have no limit", "deadline": "it has no deadline"}
RECLAIMER = {
    "home": "its home is its end of the rail",
    "position": "it starts from home",
    "reclaim_rate_tph": "it works at the rate of the settings",
}
DOWNTIME = {"start_time": "it begins at minute 0", "position": "the machine stands at home"}
CLOSURE = {
    "start": "it begins at 0 m",
    "start_time": "it begins at minute 0",
    "end_time": "it never ends",
}


def name_blanks(
    entries: Sequence[Entry], assumed: dict[str, str], findings: Findings, *, always: bool = False
) -> None:
    """A column that is mostly empty marks exceptions, and its blanks are meant; unless `always`."""
    for field, assumption in assumed.items():
        if any(field in entry.record.slots for entry in entries):
            blank = [e for e in entries if field not in e.values and e.record.cell(field) is None]
            given = sum(field in entry.values for entry in entries)
            if blank and given >= (1 if always else len(blank)):
                _warn(blank, field, assumption, findings)


def name_blanks_of_stockpiles(
    entries: Sequence[Entry], instance: Instance, vessels_listed: bool, findings: Findings
) -> None:
    name_blanks(entries, STOCKPILE, findings)
    built = [entry for entry in entries if "stack_time" in entry.values]
    name_blanks(built, {"stack_start": "the solver decides when stacking starts"}, findings)
    free = [entry for entry in built if "stack_start" not in entry.values]
    name_blanks(free, {"earliest_stack": "stacking may start at minute 0"}, findings)
    if not vessels_listed:  # Its name may have been written once, over all its rows.
        name_blanks(entries, {"vessel": "it is for no vessel"}, findings)
    by_length = f"its pass is timed by its length, at {instance.reclaim_speed or 1:g} m/min"
    untimed = [e for e in entries if "reclaim_time" not in e.values and "tonnes" not in e.values]
    for field in ("tonnes", "reclaim_time"):
        if untimed and any(field in entry.values for entry in entries):
            _warn(untimed, field, by_length, findings)
            break
    timed = [e for e in entries if "reclaim_time" in e.values or "tonnes" in e.values]
    name_blanks(
        timed, {"reclaim_time": "its pass is timed by its tonnes, or else its length"}, findings
    )


def name_blanks_of_vessels(entries: Sequence[Entry], findings: Findings) -> None:
    entries = [entry for entry in entries if entry.values["stockpiles"]]  # The rest are left out.
    name_blanks(entries, VESSEL, findings)
    assumed = {"eta": "the vessel arrives at minute 0", "delay_weight": "its weight is 1"}
    name_blanks(entries, assumed, findings, always=True)


def _warn(blank: Sequence[Entry], field: str, assumption: str, findings: Findings) -> None:
    others = [entry.record.row.number for entry in blank[1:]]
    likewise = f"; likewise in row{'s' * (len(others) > 1)} {listing(others)}" if others else ""
    findings.warn(f"{blank[0].record.place(field)}: empty, so {assumption}{likewise}")
