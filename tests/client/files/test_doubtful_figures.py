"""Numbers that are dates, blanks that take defaults, and figures that are far off."""

from datetime import datetime, time

import openpyxl
import pytest

from bucketwheel.client.files import write_instance
from tests.support.instances import message_from
from tests.support.sheets import SETTINGS, read, read_with_warnings, refusal, save_book, save_text

DATED = SETTINGS | {"plan_start": "2027-03-01 06:00"}
DATE = datetime(2027, 3, 1, 9)


def column(folder, heading, *cells):
    rows = [[f"S{i}", 100, f"V{i}", cell] for i, cell in enumerate(cells)]
    return save_book(folder, Yard=[["ID", "Length", "Vessel", heading], *rows])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("ETA (min or date)", [46448]),
        ("ETA (min or date)", [46448, 46450, 120]),
        ("ETA (min or date)", [44986.5]),
        ("ETA (min or date)", [20270302]),
        ("ETA (min or date)", [202703020600]),
        ("ETA (min or date)", [270302]),
        ("ETA (min or date)", [1803900000]),
        ("ETA (min or date)", [0.25]),
        ("ETA (min)", [46448.25]),
        ("ETA (min)", [46448, DATE]),
        ("ETA (h)", ["46448"]),
        ("ETA (min)", ["0600"]),
        ("ETA", ["06.30"]),
        ("ETA", ["1800 hrs"]),
        ("ETA", ["020327"]),
        ("Ready", [46448]),
        ("Deadline (min or date)", [46448]),
        ("Reclaim time", ["0730"]),
        ("Reclaim time (min)", [0.3125, time(6)]),
        ("Reclaim time (h:mm)", [7.3]),
    ],
)
def test_a_number_that_is_likelier_a_date_or_a_clock_time_is_refused(tmp_path, heading, cells):
    assert f"row 2, column D ({heading!r}): " in refusal(column(tmp_path, heading, *cells), DATED)


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("ETA (min)", [46448], "it was not read as a date"),
        ("ETA (min or date)", [48000], "it was not read as a date"),
        ("ETA", [1830, DATE], "1830 was read as minutes"),
        ("ETA (min or date)", [46448, 39000, 52000], None),
        ("ETA (min or date)", [600, DATE], None),
        ("ETA", ["46448 min"], None),
    ],
)
def test_a_number_that_is_likelier_minutes_is_read_so(tmp_path, heading, cells, warning):
    instance, warned = read_with_warnings(column(tmp_path, heading, *cells), DATED)
    assert instance.vessels[0].eta == int(str(cells[0]).split()[0])
    assert warning in warned if warning else not warned


def test_minutes_that_look_like_dates_are_written_with_their_unit(tmp_path):
    piles = [{"id": "S1", "length": 9, "readyTime": 46447.5, "reclaimTime": 0.25}]
    instance = message_from({"planStart": "2027-03-01T06:00:00Z", "stockpiles": piles})
    write_instance(instance, tmp_path / "yard.xlsx")
    openpyxl.load_workbook(tmp_path / "yard.xlsx").save(tmp_path / "saved.xlsx")
    assert read(tmp_path / "saved.xlsx", {}) == instance


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("ETA", [None, None, DATE], "the vessel arrives at minute 0; likewise in row 3"),
        ("Tonnes", [None, None, 9000], "its pass is timed by its length, at 1 m/min"),
        ("Reclaim time", [None, 90], "its pass is timed by its length, at 1 m/min"),
        ("Ready", [None, DATE], "it is ready at minute 0"),
        ("Pad", [None, "A"], "the solver chooses the pad"),
        ("Stack time", [None, 900], "it is on the pad from the outset"),
        ("Max pause", [None, 300], "its pauses have no limit"),
        ("Delay weight", [None, None, 9000], "its weight is 1"),
    ],
)
def test_a_blank_among_values_is_named_with_what_was_assumed(tmp_path, heading, cells, warning):
    warned = read_with_warnings(column(tmp_path, heading, *cells), DATED)[1]
    assert f"row 2, column D ({heading!r}): empty, so {warning}" in warned


def test_a_vessel_written_once_over_its_rows_and_a_blank_start_of_a_downtime_are_named(tmp_path):
    path = save_book(
        tmp_path,
        Yard=[["ID", "Length", "Vessel"], ["S1", 90, "Tern"], ["S2", 80]],
        Downtimes=[["Machine", "From", "To"], ["R0", 60, 90], ["R1", None, 90]],
    )
    warned = read_with_warnings(path)[1]
    assert "row 3, column C ('Vessel'): empty, so it is for no vessel" in warned
    assert "row 3, column B ('From'): empty, so it begins at minute 0" in warned


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Ready", [None, None, DATE]),
        ("Pad", ["-", "A"]),
        ("Berthed", [None, "yes"]),
        ("ETA", [None]),
    ],
)
def test_a_blank_that_is_meant_is_not_named(tmp_path, heading, cells):
    assert read_with_warnings(column(tmp_path, heading, *cells), DATED)[1] == ""


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("Tonnes", [600, 61000, 70000], "600 t is a hundred times off its neighbours"),
        ("Tonnes", [42, 48], "42 t is far from what terminals have (500 to 2,000,000)"),
        ("Tonnes (kt)", [42000], "42,000,000 t is far from what terminals have"),
        ("Reclaim time", [2.5, 400], "2.5 min is a hundred times off its neighbours"),
        (
            "ETA",
            [datetime(2027, 11, 3), DATE, 400],
            "this is 246 d 11 h 20 min from its neighbours",
        ),
    ],
)
def test_a_figure_that_is_far_off_is_named(tmp_path, heading, cells, warning):
    warned = read_with_warnings(column(tmp_path, heading, *cells), DATED)[1]
    assert f"row 2, column D ({heading!r}): {warning}" in warned


def test_a_setting_that_is_far_off_is_named(tmp_path):
    path = save_text(tmp_path, "id,length\nS1,100")
    warned = read_with_warnings(path, SETTINGS | {"reclaim_rate_tph": 6})[1]
    assert "--reclaim-rate-tph: 6 t/h is far from what terminals have" in warned
