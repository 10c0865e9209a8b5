"""Reading instances and schedules, whatever the format."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from bucketwheel.client.files.bytes import decode, is_json, is_workbook, read_bytes
from bucketwheel.client.files.conventions import Conventions, StrPath
from bucketwheel.client.files.errors import (
    FileError,
    FileWarning,
    Findings,
    findings_of,
    listing,
    naming_file,
    quote,
)
from bucketwheel.client.files.grid.cells import Sheet
from bucketwheel.client.files.grid.workbooks import open_workbook
from bucketwheel.client.files.instance.assembly import Assembly
from bucketwheel.client.files.instance.doubts import name_drifting_shifts, name_outliers
from bucketwheel.client.files.instance.rails import replace_rails
from bucketwheel.client.files.instance.settings import apply_settings
from bucketwheel.client.files.json_files import fields_by_key, fill_from_json, parse_json
from bucketwheel.client.files.schema.columns import Layout
from bucketwheel.client.files.schema.sheets import STORED_AS
from bucketwheel.client.files.schema.yard import REQUIRED_SETTINGS, SETTINGS, STOCKPILES
from bucketwheel.client.files.table.body import read_table
from bucketwheel.client.files.table.records import Record
from bucketwheel.client.files.table.settings import (
    Setting,
    flag,
    given_settings,
    overridden,
    sheet_settings,
)
from bucketwheel.client.files.table.sheet_choice import choose_sheets, text_sheet
from bucketwheel.client.files.value.notation import Notation
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse

_PLAN_KEYS = ("routes", "schedule", "status")


def read_instance(
    path: StrPath,
    *,
    settings: Mapping[str, Setting] | None = None,
    rails: Sequence[str] = (),
    conventions: Conventions | None = None,
) -> Instance:
    """Read JSON, CSV, TSV or a workbook. What is ignored or assumed is told by a FileWarning.

    `settings` are by field, like {"pad_length": 1200}, and `rails` are like ["A,B:R0,R1"].
    Both override the file's own.
    """
    file = InstanceFile(path, conventions or Conventions())
    instance = file.read(settings or {}, rails)
    for warning in file.warnings:
        warnings.warn(warning, FileWarning, stacklevel=2)
    return instance


def read_schedule(path: StrPath, *, conventions: Conventions | None = None) -> Schedule:
    """Read the JSON of a Schedule, or of a SolveResponse that holds one."""
    return read_response(path, conventions=conventions).schedule


def read_response(path: StrPath, *, conventions: Conventions | None = None) -> SolveResponse:
    """Like `read_schedule`, but with all else that a saved plan carries: its clock and history."""
    conventions = conventions or Conventions()
    with findings_of(path) as findings:
        data = read_bytes(path, conventions)
        text = "" if is_workbook(data) else decode(data, conventions.encoding, findings)
        if not text or not is_json(text, path):
            raise FileError("a schedule is JSON, as from `solve --out plan.json`")
        document = parse_json(text)
        if "stockpiles" in document and document.keys().isdisjoint(_PLAN_KEYS):
            raise FileError("this is a yard, where a schedule was expected")
        if not document.keys() & fields_by_key(SolveResponse.DESCRIPTOR).keys():
            return SolveResponse(schedule=fill_from_json(Schedule(), document))
        if not (response := fill_from_json(SolveResponse(), document)).HasField("schedule"):
            raise FileError("this response holds no schedule")
        return response


@dataclass
class InstanceFile:
    """An instance's file, which remembers where in it each part of the instance stood."""

    path: StrPath
    conventions: Conventions

    def __post_init__(self) -> None:
        self._findings = Findings()
        self._origins: dict[str, Record] = {}

    @property
    def warnings(self) -> list[str]:
        return [f"{self.path}: {warning}" for warning in self._findings.warnings]

    def read(self, settings: Mapping[str, Setting], rails: Sequence[str]) -> Instance:
        with naming_file(self.path):
            instance = self.parse(read_bytes(self.path, self.conventions), settings, rails)
        name_drifting_shifts(instance, self._findings)
        return instance

    def parse(self, data: bytes, settings: Mapping[str, Setting], rails: Sequence[str]) -> Instance:
        zone = {"time_zone": self.conventions.timezone} if self.conventions.timezone else {}
        given = given_settings({**settings, **zone})
        if is_workbook(data):
            book = open_workbook(data, self.conventions)
            sheets = choose_sheets(book, self.conventions.sheet, self._findings)
            return self._from_sheets(sheets, given, rails)
        text = decode(data, self.conventions.encoding, self._findings)
        if is_json(text, self.path):
            return self._from_json(text, given, rails)
        sheets = {STOCKPILES: text_sheet(text, STOCKPILES, self.conventions)}
        return self._from_sheets(sheets, given, rails)

    def leave_out_empty_vessels(self, instance: Instance) -> None:
        """A vessel is often nominated before its cargo is, and a server would refuse it."""
        kept = {i: x for i, x in enumerate(instance.vessels) if x.stockpiles or x.parcels}
        if not (empty := [quote(x.id) for i, x in enumerate(instance.vessels) if i not in kept]):
            return
        self._findings.warn(f"vessels with no cargo yet are left out: {listing(empty)}")
        moved = {f"vessels[{old}]": f"vessels[{new}]" for new, old in enumerate(kept)}
        paths = ((*path.partition("."), record) for path, record in self._origins.items())
        self._origins = {
            moved.get(head, head) + dot + rest: record
            for head, dot, rest, record in paths
            if head in moved or not head.startswith("vessels[")
        }
        del instance.vessels[:]
        instance.vessels.extend(kept.values())

    def locate(self, field: str) -> str | None:
        """The cell, row or flag behind a field that a server names, like stockpiles[3].length."""
        path = whole = field.removeprefix("instance.")
        path = f"{path}[0]" if f"{path}[0]" in self._origins else path  # A list, by its first row.
        while path and path not in self._origins:
            path = path.rpartition("[" if path.endswith("]") else ".")[0]
        if not path:
            return None
        record = self._origins[path]
        below = whole.startswith(f"{path}.")
        name = re.sub(r"\[\d+\]", "", whole[len(path) + 1 :] if below else path.split(".")[-1])
        fields = (f for f in record.slots if f"{STORED_AS.get(f, f)}.".startswith(f"{name}."))
        return record.place(next(fields, ""))

    def _from_json(self, text: str, given: dict[str, Record], rails: Sequence[str]) -> Instance:
        document = parse_json(text)
        if "stockpiles" not in document and not document.keys().isdisjoint(_PLAN_KEYS):
            raise FileError("this is a schedule or a response, where the yard was expected")
        instance = fill_from_json(Instance(), document)
        notation = Notation([], self.conventions, self._findings)
        apply_settings(instance, given, notation, self._findings)
        if rails:
            replace_rails(instance, rails)
        self._origins = given
        return instance

    def _from_sheets(
        self, sheets: dict[Layout, Sheet], given: dict[str, Record], rails: Sequence[str]
    ) -> Instance:
        findings, instance = self._findings, Instance()
        typed = not sheets[STOCKPILES].untouched
        own = sheets.pop(SETTINGS, None)
        settings = overridden(sheet_settings(own, findings) if own else {}, given, findings)
        titles = {layout.title for layout, sheet in sheets.items() if sheet.rows}
        tables = {kind: read_table(sheet, kind, findings, titles) for kind, sheet in sheets.items()}
        records = chain(settings.values(), *tables.values())
        notation = Notation(records, self.conventions, findings, typed=typed)
        apply_settings(instance, settings, notation, findings)
        for field in REQUIRED_SETTINGS:
            if field not in settings:
                findings.fault(
                    f"{field} is not set: give {flag(field)}, or put it on a Settings sheet"
                )
        assembly = Assembly(instance, tables, notation, findings)
        assembly.fill(rails)
        self._origins = assembly.origins | settings
        if typed:
            self.leave_out_empty_vessels(instance)
            name_outliers(instance, self._origins, findings)
        return instance
