"""Writing instances and results, in the format that the file's name asks for."""

from collections.abc import Callable, Collection
from copy import deepcopy
from pathlib import Path

from bucketwheel.client.charts import Chart
from bucketwheel.client.extras import require_extra
from bucketwheel.client.files.conventions import Conventions, StrPath
from bucketwheel.client.files.errors import FileError, naming_file
from bucketwheel.client.files.json_files import to_json
from bucketwheel.client.files.reading import InstanceFile
from bucketwheel.client.files.schema.work_lists import stacking_path
from bucketwheel.client.files.writing.atomic import check_writable, write_atomically
from bucketwheel.client.files.writing.work_lists import (
    stacking_list_csv,
    work_list_csv,
    work_list_xlsx,
)
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse

UNLIMITED = Conventions(max_file_mb=2**20)


SCHEDULE_FORMATS: dict[str, Callable[[Instance, Schedule], bytes]] = {
    ".csv": work_list_csv,
    ".xlsx": work_list_xlsx,
    ".svg": lambda *plan: Chart(*plan).svg().encode(),
    ".png": lambda *plan: Chart(*plan).png(),
    ".pdf": lambda *plan: Chart(*plan).pdf(),
}
RESULT_SUFFIXES = (".json", *SCHEDULE_FORMATS)
INSTANCE_SUFFIXES = (".json", ".xlsx")
EXTRAS = {".xlsx": "sheets", ".svg": "charts", ".png": "charts", ".pdf": "charts"}


def check_output_path(path: StrPath) -> None:
    """Raise now the error that `write_result` would raise after a long solve."""
    with naming_file(path):
        _suffix(path, RESULT_SUFFIXES)
    check_writable(path)


def check_instance_path(path: StrPath) -> None:
    """Likewise for `write_instance`."""
    with naming_file(path):
        _suffix(path, INSTANCE_SUFFIXES)
    check_writable(path)


def write_result(path: StrPath, instance: Instance, response: SolveResponse) -> None:
    """Write the response (.json), its work list (.csv, .xlsx) or its chart (.svg, .png, .pdf).

    The stacking list, if there is one, is a second sheet, or NAME.stacking.csv beside NAME.csv.
    """
    with naming_file(path):
        suffix = _suffix(path, RESULT_SUFFIXES)
        if suffix == ".json":
            data = to_json(_with_clock(response, instance))
        elif response.HasField("schedule"):
            data = SCHEDULE_FORMATS[suffix](instance, response.schedule)
        else:
            raise FileError("not written, as there is no schedule")
    write_atomically(path, data)
    if suffix == ".csv" and (stacking := stacking_list_csv(instance, response.schedule)):
        write_atomically(stacking_path(path), stacking)


def _with_clock(response: SolveResponse, instance: Instance) -> SolveResponse:
    """An older server's response has none, and nor has a plan that was made by hand."""
    if instance.HasField("plan_start") and not response.HasField("plan_start"):
        response = deepcopy(response)
        response.plan_start.CopyFrom(instance.plan_start)
    return response


def write_instance(instance: Instance, path: StrPath) -> None:
    """Write JSON (.json) or a workbook (.xlsx) that reads back as the very same instance."""
    with naming_file(path):
        as_json = _suffix(path, INSTANCE_SUFFIXES) == ".json"
        data = to_json(instance) if as_json else _workbook(instance, path)
    write_atomically(path, data)


def _workbook(instance: Instance, path: StrPath) -> bytes:
    from bucketwheel.client.files.writing.xlsx import workbook_bytes
    from bucketwheel.client.files.writing.yard_sheets import instance_pages

    data = workbook_bytes(instance_pages(instance))
    # Rows refer to each other by id, so twin ids, for one, would come back changed.
    again = InstanceFile(path, UNLIMITED).parse(data, {}, ())
    fields = Instance.DESCRIPTOR.fields_by_name
    if changed := [name for name in fields if getattr(again, name) != getattr(instance, name)]:
        raise FileError(
            f"a workbook cannot hold these {' and '.join(changed)} as they are; "
            "`bucketwheel check` on the instance shows what is wrong with it"
        )
    return data


def _suffix(path: StrPath, known: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise FileError(f"the name must end in one of {', '.join(known)}")
    if suffix in EXTRAS:
        require_extra(EXTRAS[suffix])
    return suffix
