"""What a file of the folder holds. Each is read once for as long as it stays the same."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bucketwheel.client import Conventions, FileError
from bucketwheel.client.files.bytes import decode, is_json, is_workbook, read_bytes
from bucketwheel.client.files.edited_lists import is_work_list
from bucketwheel.client.files.errors import Findings, naming_file, quote
from bucketwheel.client.files.json_files import fields_by_key, fill_from_json, parse_json
from bucketwheel.client.files.reading import InstanceFile
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from bucketwheel.web.store.folder import Folder

CONVENTIONS = Conventions()
_PLAN_KEYS = {"routes", "schedule", "status"}


@dataclass(frozen=True)
class Yard:
    name: str
    stamp: str
    file: InstanceFile
    read: Instance | None
    """None if the file has faults."""
    faults: list[str]

    @property
    def instance(self) -> Instance:
        if self.read is None:
            raise FileError(f"{self.name} has faults, which the Yard view shows at their cells")
        return self.read

    @cached_property
    def digest(self) -> str | None:
        return self.read and digest_of(self.read)

    @cached_property
    def stockpiles(self) -> frozenset[str]:
        return frozenset(pile.id for pile in (self.read or Instance()).stockpiles)


class WorkList:
    """It can only be read together with its yard."""


Contents = Yard | SolveResponse | WorkList
_LATEST: dict[Path, tuple[str, Contents]] = {}


def contents_of(folder: Folder, name: str) -> Contents:
    if not (stamp := folder.stamp(name)):
        raise FileError(f"{quote(name)} is not in the folder")
    path = folder.path(name)
    if (latest := _LATEST.get(path)) is None or latest[0] != stamp:
        latest = _LATEST[path] = stamp, _read(path, stamp)
    return latest[1]


def yard_named(folder: Folder, name: str) -> Yard:
    if not isinstance(yard := contents_of(folder, name), Yard):
        raise FileError(f"{quote(name)} is a plan, where a yard was expected")
    return yard


def digest_of(instance: Instance) -> str:
    return hashlib.sha256(instance.SerializeToString(deterministic=True)).hexdigest()


def _read(path: Path, stamp: str) -> Contents:
    """Whatever cannot be read is a yard with faults, so that the planner is told of it."""
    file = InstanceFile(path.name, CONVENTIONS)
    try:
        with naming_file(path):
            data = read_bytes(path, CONVENTIONS)
            if (response := _response_in(data, path)) is not None:
                return response
        if is_work_list(path, CONVENTIONS):
            return WorkList()
        instance = file.parse(data, {}, ())
        file.leave_out_empty_vessels(instance)
    except FileError as error:
        faults = [line.removeprefix(f"{path}: ") for line in str(error).split("\n")]
        return Yard(path.name, stamp, file, None, faults)
    return Yard(path.name, stamp, file, instance, [])


def _response_in(data: bytes, path: Path) -> SolveResponse | None:
    if is_workbook(data) or not is_json(text := decode(data, None, Findings()), path):
        return None
    document = parse_json(text)
    if "stockpiles" in document or document.keys().isdisjoint(_PLAN_KEYS):
        return None
    if document.keys() & fields_by_key(SolveResponse.DESCRIPTOR).keys():
        return fill_from_json(SolveResponse(), document)
    return SolveResponse(schedule=fill_from_json(Schedule(), document))
