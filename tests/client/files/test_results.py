import csv
import errno
import os
import subprocess
import sys
from datetime import datetime

import openpyxl
import pytest

from bucketwheel.client.files import FileError, check_output_path, read_schedule, write_result
from bucketwheel.client.files.writing.atomic import write_atomically
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from tests.support.instances import message_from

YARD = message_from(
    {
        "padLength": 100,
        "travelSpeed": 10,
        "planStart": "2027-03-01T06:00:00Z",
        "stockpiles": [{"id": "=1+1", "pad": "A", "start": 0, "length": 30}],
        "vessels": [{"id": "@Süd", "stockpiles": ["=1+1"]}],
    }
)
MOVES = [
    {"end_time": 3, "end_position": 30},
    {"start_time": 3, "end_time": 33.5, "start_position": 30, "stockpile": "=1+1"},
]
PLAN = SolveResponse(schedule={"makespan": 33.5, "routes": [{"reclaimer": "R0", "moves": MOVES}]})


def written(path):
    check_output_path(path)
    write_result(path, YARD, PLAN)
    assert list(path.parent.iterdir()) == [path]
    return path


def test_json_reads_back_as_the_schedule(tmp_path):
    assert read_schedule(written(tmp_path / "plan.JSON")) == PLAN.schedule


def test_a_csv_work_list_keeps_formulas_from_being_calculated(tmp_path):
    with written(tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert row == {
        "Machine": "R0",
        "Stockpile": "'=1+1",
        "Direction": "left",
        "Start (min)": "3",
        "End (min)": "33.5",
        "Vessel": "'@Süd",
        "Pad": "A",
        "From (m)": "30",
        "To (m)": "0",
        "Start (UTC)": "2027-03-01 06:03:00",
        "End (UTC)": "2027-03-01 06:33:30",
        "Tonnes": "",
        "Planned start (min)": "3",
        "Planned end (min)": "33.5",
    }


def test_an_xlsx_work_list_has_text_numbers_and_dates(tmp_path):
    row = openpyxl.load_workbook(written(tmp_path / "plan.xlsx")).active[2]
    assert [cell.value for cell in row[:6]] == ["R0", "=1+1", "left", 3, 33.5, "@Süd"]
    assert row[1].data_type == "s"
    assert row[9].value == datetime(2027, 3, 1, 6, 3)


@pytest.mark.parametrize(
    ("name", "mark"), [("plan.svg", b"<svg"), ("plan.png", b"\x89PNG"), ("plan.pdf", b"%PDF")]
)
def test_a_chart_is_written_in_the_format_of_its_name(tmp_path, name, mark):
    assert mark in written(tmp_path / name).read_bytes()[:300]


def test_no_schedule_leaves_an_old_work_list_alone(tmp_path):
    before = written(tmp_path / "plan.csv").read_bytes()
    with pytest.raises(FileError, match="there is no schedule"):
        write_result(tmp_path / "plan.csv", YARD, SolveResponse())
    assert (tmp_path / "plan.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.doc", "must end in one of .json"),
        ("missing/plan.csv", "there is no folder"),
        ("folder.csv", "this is a folder"),
        ("x" * 300 + ".csv", "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_output_path_is_refused_beforehand(tmp_path, name, message):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(FileError, match=message):
        check_output_path(tmp_path / name)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "plan.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(FileError, match="No space left"):
        write_atomically(path, b"new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    path, link = tmp_path / "plan.csv", tmp_path / "latest.csv"
    path.touch(mode=0o600)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o600,
    )


def test_importing_loads_no_heavy_library():
    code = "import sys, bucketwheel.client.files; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"openpyxl", "matplotlib", "numpy", "charset_normalizer"} & set(loaded)
