"""Ordinary files that are easily misread."""

from pathlib import Path

import pytest

from tests.support.sheets import read_with_warnings, refusal

HERE = Path(__file__).parent
FLAGS = {
    "pad_length": 1000,
    "travel_speed": 50,
    "reclaim_rate_tph": 6000,
    "plan_start": "2027-03-01T06:00",
}
DAY = 24 * 60
BOTH = [("S1", 0, 100, 6000, 0), ("S2", 900, 100, 12000, 0)]


@pytest.mark.parametrize(
    ("name", "piles", "warning"),
    [
        ("subtotal-rows.csv", BOTH, "rows 3 ('Pad A total'), 5 ('Pad B total')"),
        ("east-asian-time-format.xlsx", [("S1", 0, 100, 0, 450)], None),
        ("scaled-by-format.xlsx", [("S1", 0, 100, 42000, 0)], None),
        ("unit-in-format.xlsx", [("S1", 0, 100, 0, 150)], None),
        ("two-row-header.xlsx", [("S1", 152.4, 152.4, 6000, 0)], None),
        ("struck-out-row.xlsx", BOTH, "struck out, but read all the same: row 3"),
        (
            "blank-tonnes.csv",
            [("S1", 40, 160, 42000, 0), ("S2", 400, 160, 0, 0)],
            "row 3, column E ('Tonnes'): empty, so its pass is timed by its length, at 1 m/min",
        ),
        ("strict-ooxml.xlsx", BOTH, None),
        ("empty-style.xlsx", BOTH, None),
    ],
)
def test_each_file_gives_its_right_reading(name, piles, warning):
    instance, warned = read_with_warnings(HERE / "misread" / name, FLAGS)
    assert [
        (p.id, p.start, p.length, p.tonnes, p.reclaim_time) for p in instance.stockpiles
    ] == piles
    assert warning in warned if warning else not warned


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("date-without-format.xlsx", "row 3, column B ('ETA (min or date)'): 46447.3333333333 is"),
        ("formula-without-value.xlsx", "row 2, column C ('Start'): the formula has no saved value"),
        ("eta-0600.csv", "row 2, column G ('ETA'): '0600' looks like a time on the clock"),
    ],
)
def test_each_file_with_no_sure_reading_is_refused(name, message):
    assert message in refusal(HERE / "misread" / name, FLAGS)


def in_brisbane(name, how=read_with_warnings, timezone="Australia/Brisbane"):
    return how(HERE / "misread" / name, FLAGS | {"plan_start": "2027-03-01"}, timezone=timezone)


@pytest.mark.parametrize(
    ("name", "etas"),
    [
        ("heading-aest.csv", [DAY + 6 * 60]),
        ("date-and-time.csv", [14 * DAY + 18 * 60, 15 * DAY + 8 * 60]),
        ("ruled-list.txt", [14 * DAY + 6 * 60, 15 * DAY + 8 * 60]),
    ],
)
def test_each_file_gives_its_arrivals(name, etas):
    instance, _ = in_brisbane(name)
    assert [vessel.eta for vessel in instance.vessels] == etas
    assert [pile.tonnes for pile in instance.stockpiles] == [42_000, 48_000][: len(etas)]


@pytest.mark.parametrize(
    ("name", "messages"),
    [
        ("time-range.csv", ["row 2, column G ('ETA'): '15/03/2027 0600-1200' is a range"]),
        ("heading-est.csv", ["the clocks in Australia/Brisbane are on AEST, not 'EST'"]),
        ("excel-errors.ods", ["row 3, column C", "row 4, column F", "spreadsheet error '#N/A'"]),
        ("to-be-named.csv", ["row 2, column G ('ETA'): this belongs to a vessel", "'TBN 1'"]),
        ("web-archive.xls", ["this is HTML or XML; open it in a spreadsheet"]),
    ],
)
def test_each_file_is_refused_with_its_cause(name, messages):
    refused = in_brisbane(name, refusal)
    assert [message for message in messages if message not in refused] == []


def test_a_value_under_a_merged_cell_pins_no_machine():
    instance, _ = in_brisbane("under-merge.ods")
    assert [pile.reclaimer for pile in instance.stockpiles] == ["", "R1"]


def test_a_deadline_that_is_only_a_date_is_the_end_of_that_day():
    instance, warned = in_brisbane("date-only-deadline.csv")
    assert instance.vessels[0].deadline == 2 * DAY
    assert "column H ('Deadline'): a date with no time of day was read as the end" in warned


def test_a_day_with_no_midnight_begins_with_its_first_moment():
    instance, _ = in_brisbane("no-midnight.csv", timezone="America/Santiago")
    # That is 01:00 in summer time, which the plan began in too.
    assert [vessel.eta for vessel in instance.vessels] == [188 * DAY + 60, 189 * DAY]
