"""Work lists with trains, parcels, berths and sailings: written, edited, and checked."""

import pytest

from bucketwheel.client import Client, FileError, FileWarning, read_work_list, write_result
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from tests.client.files.test_edited_lists import rows_of, save
from tests.support.instances import message_from
from tests.support.random_ports import random_port
from tests.support.sheets import save_text

pytestmark = pytest.mark.filterwarnings("error")

CLOCK = {"planStart": "2027-04-03T04:00:00Z", "timeZone": "Australia/Sydney"}
SAILS = "Sails (Australia/Sydney)"
YARD = message_from(
    {
        "padLength": 400,
        "travelSpeed": 50,
        "reclaimRateTph": 6000,
        "openEnd": True,
        "planStart": "2027-02-28T13:00:00Z",
        "timeZone": "Australia/Sydney",
        "rails": [{"pads": ["A", "B"], "reclaimers": [{"id": "SR", "stackRateTph": 3000}]}],
        "quay": [{"id": "K4"}, {"id": "K5"}],
        "tides": [
            {"id": "deep", "windows": [{"startTime": t, "endTime": t + 60} for t in (600, 1320)]}
        ],
        "stockpiles": [
            {"id": "G", "pad": "A", "start": 0, "length": 100, "dedicated": True, "stock": 9000},
            {"id": "S", "length": 100, "tonnes": 6000}
            | {"deliveries": [{"id": "007", "tonnes": 3000}, {"id": "=T", "tonnes": 3000}]},
        ],
        "vessels": [
            {
                "id": "Tern",
                "tide": "deep",
                "parcels": [
                    {"id": "P1", "stockpile": "G", "tonnes": 6000},
                    {"id": "P2", "stockpile": "S"},
                ],
            }
        ],
    }
)
BY_HAND = """Machine,Stockpile,Train,Vessel,Pad,From,Direction,Berth
SR,,7,,B,0,right,
SR,S,=T,,,,left,
SR,G,,Tern,,,right,k5
SR,S,,Tern,,,left,
"""
FIRST_TRAIN, SECOND_TRAIN, PARCEL, WHOLE = range(4)


@pytest.fixture
def client(server):
    with Client(server.address) as client:
        yield client


@pytest.fixture
def path(tmp_path, client):
    verdict = check(client, save_text(tmp_path, BY_HAND, "work.csv"))
    write_result(tmp_path / "work.csv", YARD, SolveResponse(schedule=verdict.schedule))
    return tmp_path / "work.csv"


def check(client, path, yard=YARD):
    return client.check(yard, work_list=read_work_list(path, yard))


def edited(path, changes):
    return save(path, [row | changes.get(index, {}) for index, row in enumerate(rows_of(path))])


def quay(verdict):
    (loading,) = verdict.schedule.loadings
    return verdict.feasible, loading.berth, loading.sail_time


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("seed", range(6))
def test_a_ports_plan_comes_back_from_its_list(tmp_path, client, seed, suffix):
    yard = message_from(random_port(seed) | CLOCK)
    solved = client.solve(yard, solver="greedy", gap_limit=1)
    write_result(tmp_path / f"work.{suffix}", yard, solved)
    verdict = check(client, tmp_path / f"work.{suffix}", yard)
    assert verdict.feasible
    assert verdict.objective == pytest.approx(solved.objective, abs=1e-4)
    for again, loading in zip(verdict.schedule.loadings, solved.schedule.loadings, strict=True):
        assert again.berth == loading.berth
        assert again.sail_time == pytest.approx(loading.sail_time, abs=1e-4)


def test_a_list_by_hand_is_timed_and_written_with_its_trains_berth_and_sailing(path):
    shown = ("Stockpile", "Start (min)", "Tonnes", "Work", "Train", "Parcel", "Berth", SAILS)
    assert [[row[title] for title in shown] for row in rows_of(path)] == [
        ["S", "0", "3000", "stack", "007", "", "", ""],
        ["S", "60", "3000", "stack", "'=T", "", "", ""],
        ["G", "120", "6000", "reclaim", "", "P1", "K5", ""],
        ["S", "180", "6000", "reclaim", "", "P2", "K5", "2027-03-01 10:00:00"],
    ]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (True, "K5", 600)),
        ({PARCEL: {"Berth": "K4"}}, (True, "K4", 600)),
        ({WHOLE: {SAILS: "2027-03-01 10:30"}}, (True, "K5", 630)),
        ({PARCEL: {"Sails (min)": 1330}}, (True, "K5", 1330)),
        ({WHOLE: {SAILS: "2027-03-01 12:00"}}, (False, "K5", 720)),
        ({WHOLE: {"Start (min)": 700}}, (True, "K5", 1320)),
        ({WHOLE: {"Start (min)": 700, "Sails (min)": 640}}, (False, "K5", 640)),
    ],
)
def test_what_is_changed_counts_and_a_sailing_follows_its_passes(client, path, changes, expected):
    assert quay(check(client, edited(path, changes))) == expected


def test_a_berth_and_a_sailing_that_are_cleared_are_left_open(path):
    tasks = read_work_list(edited(path, {WHOLE: {"Berth": "", SAILS: ""}}), YARD)
    assert not any(task.berth or task.HasField("sail_time") for task in tasks)


def test_a_trains_end_goes_by_the_rate_of_stacking(path):
    with pytest.warns(FileWarning, match="the start was moved to fit this end"):
        tasks = read_work_list(edited(path, {SECOND_TRAIN: {"End (min)": 125}}), YARD)
    assert (tasks[SECOND_TRAIN].delivery, tasks[SECOND_TRAIN].start_time) == ("=T", 65)


def test_trains_go_where_their_stockpile_is_moved(path):
    edited(path, {WHOLE: {"From (m)": 300, "To (m)": 200}})
    with pytest.warns(FileWarning, match="row 5: 'S' lies where this row says.* rows 2, 3 give"):
        tasks = read_work_list(path, YARD)
    assert [task.start for task in tasks if task.stockpile == "S"] == [200] * 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({FIRST_TRAIN: {"Train": "T9"}}, r"\('Train'\): the yard has no train 'T9'"),
        ({FIRST_TRAIN: {"Train": ""}}, "row 2 as well; a row that stacks it needs its Train"),
        ({SECOND_TRAIN: {"Train": "7"}}, "'007' is in row 2 as well"),
        ({FIRST_TRAIN: {"Stockpile": "G"}}, "the stockpile of '007' is 'S'"),
        ({FIRST_TRAIN: {"Parcel": "P1"}}, "a train or a parcel, and not both"),
        ({FIRST_TRAIN: {"Berth": "K4"}}, "loads no vessel"),
        ({PARCEL: {"Parcel": "", "Vessel": ""}}, "'G' is dedicated, so the row needs"),
        ({PARCEL: {"Berth": "K9"}}, "the yard has no berth 'K9'"),
        (
            {PARCEL: {"Berth": "K4", "Planned berth": ""}, WHOLE: {"Planned berth": ""}},
            "two berths",
        ),
        ({PARCEL: {"Sails (min)": 610}, WHOLE: {"Sails (min)": 620}}, "two sailings"),
    ],
)
def test_a_slip_is_refused_at_its_row(path, changes, message):
    with pytest.raises(FileError, match=message):
        read_work_list(edited(path, changes), YARD)


def test_a_plain_yards_list_may_have_a_berth_and_a_train_of_the_planners_own(tmp_path):
    yard = message_from({"stockpiles": [{"id": "S", "pad": "A", "start": 0, "length": 9}]})
    path = save_text(tmp_path, "Machine,Stockpile,Berth,Train,ETD\nR0,S,K4,NW12,noon")
    with pytest.warns(FileWarning):
        (task,) = read_work_list(path, yard)
    assert (task.berth, task.delivery, task.HasField("sail_time")) == ("", "", False)
