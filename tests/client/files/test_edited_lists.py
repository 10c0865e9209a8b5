"""Work lists and stacking lists, written, edited as a planner would, and read back."""

import csv
from contextlib import nullcontext
from datetime import datetime

import openpyxl
import pytest

from bucketwheel.client import (
    Conventions,
    FileError,
    FileWarning,
    read_work_list,
    write_instance,
    write_result,
)
from bucketwheel.client.files.edited_lists import is_work_list
from bucketwheel.v1.schedule_pb2 import Task
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from tests.support.instances import message_from
from tests.support.plans import schedule_from

pytestmark = pytest.mark.filterwarnings("error")

LOCAL, LOCAL_END = "Start (Australia/Sydney)", "End (Australia/Sydney)"
RELEASED = [
    *("Machine", "Stockpile", "Direction", "Start (min)", "End (min)", "Vessel", "Pad"),
    *("From (m)", "To (m)", "Start (UTC)", "End (UTC)"),
]
# Minute 0 is 01:00 on 4 April. The clocks go back from 03:00 to 02:00 at minute 120.
YARD = message_from(
    {
        "padLength": 400,
        "travelSpeed": 10,
        "reclaimRateTph": 600,
        "planStart": "2027-04-03T14:00:00Z",
        "timeZone": "Australia/Sydney",
        "stackerStreams": [{"id": "belt", "pads": ["A", "B"], "rateTph": 9000}],
        "stockpiles": [
            {"id": "007", "pad": "A", "start": 0, "length": 100, "tonnes": 600},
            {"id": "=b", "length": 50, "tonnes": 300, "stackTime": 20},
        ],
    }
)
PLAN = schedule_from({"R0": [(10.5, 70.5, 0, 100, "007"), (150, 180, 250, 200, "=b")]})
PLAN.placements.add(stockpile="=b", pad="B", start=200, stack_start=30)
TASKS = [
    Task(stockpile="007", reclaimer="R0", start_time=10.5, leftward=False),
    Task(
        stockpile="=b",
        reclaimer="R0",
        start_time=150,
        leftward=True,
        pad="B",
        start=200,
        stack_start=30,
    ),
]


@pytest.fixture
def path(tmp_path):
    write_result(tmp_path / "work.csv", YARD, SolveResponse(schedule=PLAN))
    return tmp_path / "work.csv"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows, columns=None, **style):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns or list(rows[0]), extrasaction="ignore", **style)
        writer.writeheader()
        writer.writerows(rows)
    return path


def edited(path, row, cells, columns=None):
    rows = rows_of(path)
    rows[row] |= cells
    return save(path, rows, columns)


def test_new_columns_come_after_the_released_ones_and_show_both_sides_of_a_clock_change(path):
    first, second = rows_of(path)
    assert list(first)[:14] == [*RELEASED, "Tonnes", LOCAL, LOCAL_END]
    assert (first["Tonnes"], first[LOCAL]) == ("600", "2027-04-04 01:10:30")
    assert (first[LOCAL_END], second[LOCAL]) == (
        "2027-04-04 02:10:30+11:00",
        "2027-04-04 02:30+10:00",
    )


def test_the_stacking_list_lies_beside_the_work_list(path):
    (row,) = rows_of(path.with_name("work.stacking.csv"))
    assert list(row.values())[:10] == [
        "'=b",
        "B",
        "200",
        "250",
        "30",
        "50",
        "",
        "belt",
        "300",
        "900",
    ]


@pytest.mark.parametrize("name", ["work.csv", "work.xlsx"])
def test_an_unedited_list_reads_back_as_the_plan(tmp_path, name):
    write_result(tmp_path / name, YARD, SolveResponse(schedule=PLAN))
    assert read_work_list(tmp_path / name, YARD) == TASKS


@pytest.mark.parametrize("columns", [None, RELEASED])
@pytest.mark.parametrize(
    "cells",
    [
        {"Start (min)": "20"},
        {"End (min)": "80"},
        {"Start (UTC)": "2027-04-03 14:20"},
        {"End (UTC)": "2027-04-03 15:20"},
    ],
)
def test_the_time_that_was_changed_counts(path, cells, columns):
    is_end = next(iter(cells)).startswith("End")
    with pytest.warns(FileWarning, match="the start was moved") if is_end else nullcontext():
        assert read_work_list(edited(path, 0, cells, columns), YARD)[0].start_time == 20


@pytest.mark.parametrize(
    ("cells", "start"),
    [
        ({LOCAL: "2027-04-04 03:30"}, 210),
        ({LOCAL: "2027-04-04 02:30+11:00"}, 90),
        ({LOCAL: "2027-04-04 01:20", "Start (min)": "20", "End (min)": "80"}, 20),
        ({LOCAL: "2027-04-04 01:20", "Start (min)": "", "Start (UTC)": ""}, 20),
        ({"Start (min)": "", "Start (UTC)": ""}, 10.5),
        ({LOCAL: ""}, None),
        ({LOCAL: "", "Start (min)": "", "Start (UTC)": ""}, None),
    ],
)
def test_a_local_time_counts_too_and_a_cleared_one_is_left_to_be_timed(path, cells, start):
    task = read_work_list(edited(path, 0, cells), YARD)[0]
    assert (task.start_time if task.HasField("start_time") else None) == start


def test_a_list_saved_by_a_spreadsheet_has_lost_seconds_and_zeros_but_no_meaning(path):
    rows = rows_of(path)
    for row in rows:
        for title in ("Start (UTC)", "End (UTC)"):
            row[title] = f"{datetime.fromisoformat(row[title]):%d/%m/%Y %H:%M}"
        for title in ("Start (min)", "End (min)", "Planned start (min)", "Planned end (min)"):
            row[title] = row[title].replace(".", ",")
    rows[0]["Stockpile"] = "7"
    assert read_work_list(save(path, rows, delimiter=";"), YARD) == TASKS


def test_headings_may_be_in_capitals(path):
    rows = [{title.upper(): cell for title, cell in row.items()} for row in rows_of(path)]
    assert read_work_list(save(path, rows), YARD) == TASKS


@pytest.mark.parametrize("name", ["Total", " a\tb ", "'quoted", "-1", "TBA"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_any_id_reads_back(tmp_path, name, suffix):
    yard = message_from({"stockpiles": [{"id": name, "pad": "A", "length": 9, "start": 0}]})
    plan = schedule_from({"R0": [(0, 9, 0, 9, name)]})
    write_result(path := tmp_path / f"work{suffix}", yard, SolveResponse(schedule=plan))
    assert [task.stockpile for task in read_work_list(path, yard)] == [name]


def test_an_order_alone_gives_tasks_without_times(tmp_path):
    yard = message_from({"stockpiles": [{"id": id_, "pad": "A", "start": 0} for id_ in "ab"]})
    (tmp_path / "order.csv").write_text("Machine,Stockpile\nr1,b\nR1,a\n")
    assert read_work_list(tmp_path / "order.csv", yard) == [
        Task(stockpile=id_, reclaimer="R1") for id_ in "ba"
    ]


def test_rows_out_of_the_order_of_their_times_get_a_warning(path):
    with pytest.warns(FileWarning, match="rows 3 start before the row above"):
        assert read_work_list(save(path, rows_of(path)[::-1]), YARD) == TASKS[::-1]


def test_a_decided_place_can_be_moved_and_a_given_one_cannot(path):
    task = read_work_list(
        edited(path, 1, {"From (m)": "350", "To (m)": ""}).rename(path.with_name("copy.csv")), YARD
    )[1]
    assert (task.pad, task.start, task.stack_start) == ("B", 300, 30)
    with pytest.warns(FileWarning, match="row 2: ignored the place of '007'"):
        read_work_list(edited(path.with_name("copy.csv"), 0, {"Pad": "B"}), YARD)


def test_stacking_is_moved_on_either_list(path, tmp_path):
    edited(path, 1, {"Stacked from (min)": "40"})
    assert read_work_list(path, YARD)[1].stack_start == 40
    edited(path.with_name("work.stacking.csv"), 0, {LOCAL: "2027-04-04 01:45"})
    assert read_work_list(path, YARD)[1].stack_start == 45
    write_result(workbook := tmp_path / "work.xlsx", YARD, SolveResponse(schedule=PLAN))
    book = openpyxl.load_workbook(workbook)
    book["Stacking list"]["E2"] = 35
    book.save(workbook)
    assert read_work_list(workbook, YARD)[1].stack_start == 35


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Machine": "R9"}, "row 3, column A .* no reclaimer 'R9'"),
        ({"Machine": ""}, "needs a machine"),
        ({"Stockpile": "007"}, "'007' is in row 2 as well"),
        ({"Direction": "up"}, "left or right"),
        ({"From (m)": "300"}, "100 m apart, but '=b' is 50 m long"),
        ({"From (m)": "", "To (m)": ""}, "leaves open where"),
        ({LOCAL: "2027-04-04 02:45"}, "comes twice"),
        ({LOCAL: "14:30"}, "expected a date and time"),
        ({"Start (min)": "160", "Start (UTC)": "2027-04-03 17:00"}, "column D .* and .* column J"),
    ],
)
def test_a_cell_that_cannot_be_followed_is_refused_with_its_place(path, cells, words):
    with pytest.raises(FileError, match=words):
        read_work_list(edited(path, 1, cells), YARD)


def test_a_yard_is_no_work_list_even_if_it_pins_its_stockpiles(path, tmp_path):
    write_instance(YARD, tmp_path / "yard.xlsx")
    write_instance(YARD, tmp_path / "yard.json")
    (tmp_path / "yard.csv").write_text("Stockpile,Machine,Pad,Start (m),To (m)\na,R0,A,0,9\n")
    assert is_work_list(path, Conventions())
    for yard in tmp_path.glob("yard.*"):
        assert not is_work_list(yard, Conventions())
        with pytest.raises(FileError, match="work list"):
            read_work_list(yard, YARD)


def listed(folder, header, row):
    (folder / "own.csv").write_text(f"Machine,Stockpile,{header}\nR0,007,{row}")
    return folder / "own.csv"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Start (AEST)", "2027-04-04 02:30"),
        ("Start UTC+10", "2027-04-04 02:30"),
        ("Start", "2027-04-04 02:30 AEST"),
        ("Start date,Start time (AEST)", "2027-04-04,02:30"),
    ],
)
def test_a_list_takes_times_as_a_yard_does(tmp_path, header, row):
    assert read_work_list(listed(tmp_path, header, row), YARD)[0].start_time == 150


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [("Start (EST)", "2027-04-04 06:00", "not 'EST'"), ("Start", "2027-04-04 0600-1200", "range")],
)
def test_a_list_refuses_times_as_a_yard_does(tmp_path, header, row, cause):
    with pytest.raises(FileError, match=cause):
        read_work_list(listed(tmp_path, header, row), YARD)


def test_an_end_that_is_only_a_date_says_how_it_was_read(tmp_path):
    with pytest.warns(FileWarning, match="read as the start of that day"):
        (task,) = read_work_list(listed(tmp_path, "End (local)", "2027-04-05"), YARD)
    assert task.start_time == 23 * 60


def test_a_stockpile_is_moved_on_either_list_with_no_warning(path):
    stacking = path.with_name("work.stacking.csv")
    as_written = rows_of(stacking)
    edited(stacking, 0, {"From (m)": "10", "To (m)": "60"})
    assert read_work_list(path, YARD)[1].start == 10
    edited(path, 1, {"From (m)": "350", "To (m)": "300"})
    with pytest.warns(FileWarning, match="stacking.csv: row 2: '=b' lies where the work list says"):
        assert read_work_list(path, YARD)[1].start == 300
    save(stacking, as_written)
    assert read_work_list(path, YARD)[1].start == 300


@pytest.mark.parametrize(
    ("cells", "start", "words"),
    [
        ({"End (min)": "80"}, 20, "the start was moved to fit this end, as the work takes 1 h"),
        ({"Start (min)": "20", "End (min)": "140"}, 20, "this end is not kept"),
    ],
)
def test_an_end_that_is_typed_never_changes_anything_in_silence(path, cells, start, words):
    with pytest.warns(FileWarning, match=f"row 2, column E .*{words}"):
        assert read_work_list(edited(path, 0, cells), YARD)[0].start_time == start
