"""Ordinary files that are easily misread, and workbooks that an earlier release wrote."""

from pathlib import Path

import pytest

from tests.support.sheets import read, read_with_warnings, refusal

HERE = Path(__file__).parent
FLAGS = {
    "pad_length": 1000,
    "travel_speed": 50,
    "reclaim_rate_tph": 6000,
    "plan_start": "2027-03-01T06:00",
}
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


@pytest.mark.parametrize("name", ["template", "lookalikes", "undated"])
def test_a_workbook_of_the_first_release_reads_as_its_json(name):
    """Never write these again. Two hold figures that look like dates, clock times and totals."""
    assert read(HERE / "released" / f"{name}.xlsx", {}) == read(
        HERE / "released" / f"{name}.json", {}
    )
