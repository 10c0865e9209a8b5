"""Zones, ranges, dates with no time, and times in two columns."""

from datetime import datetime

import pytest

from tests.support.sheets import SETTINGS, read, read_with_warnings, refusal, save_book, save_text

DAY = 24 * 60
DATED = SETTINGS | {"plan_start": "2027-03-01"}
BRISBANE, SYDNEY, NEW_YORK = "Australia/Brisbane", "Australia/Sydney", "America/New_York"


def table(folder, heading, cell):
    return save_text(folder, f"id;length;vessel;{heading}\nS1;10;Tern;{cell}")


def eta(folder, heading, cell, zone=BRISBANE):
    return read(table(folder, heading, cell), DATED, timezone=zone).vessels[0].eta


def refused(folder, heading, cell, zone=BRISBANE):
    return refusal(table(folder, heading, cell), DATED, timezone=zone)


@pytest.mark.parametrize("day", ["2027-03-15", "15/03/2027", "15 Mar 2027"])
@pytest.mark.parametrize(
    "hours",
    [
        *("0600-1200", "0600-0800", "0600-1800", "2200-0600", "0600 -1000", "0600-1200 LT"),
        *("06:00-12:00", "06:00-10:00", "22:00-06:00", "06:00-22:00", "6:00-9:30", "06:00-10"),
        *("06:00 - 12:00", "06:00\u201312:00", "06:00 to 12:00", "0600/1200", "6am-10", "6am-2pm"),
        *("06.00-10.00", "06:00:00-12:00:00"),
    ],
)
def test_a_range_of_times_is_refused(tmp_path, day, hours):
    assert "is a range of times" in refused(tmp_path, "ETA", f"{day} {hours}")


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-01T01:00-05:00", "2027-03-01 01:00:00-05", "2027-03-01 01:00 UTC-05:00"),
        *("1 Mar 2027 01:00 -0500", "2027-03-01 16:00+10:00", "2027-03-01 04:00-02:00"),
    ],
)
def test_an_offset_is_no_range(tmp_path, cell):
    assert eta(tmp_path, "ETA", cell) == 16 * 60


def test_the_yards_own_offset_is_no_range(tmp_path):
    early, late = (eta(tmp_path, "ETA", f"2027-11-07 01:30-0{x}:00", NEW_YORK) for x in (4, 5))
    assert (early, late) == (251 * DAY + 30, 251 * DAY + 90)
    start = read(table(tmp_path, "ETA", 0), SETTINGS | {"plan_start": "2027-03-01 00:00-05:00"})
    assert start.plan_start.ToDatetime() == datetime(2027, 3, 1, 5)


@pytest.mark.parametrize(
    "form", ["ETA ({});{}", "ETA {};{}", "ETA [dd/mm/yyyy {}];{}", "ETA;{1} {0}"]
)
@pytest.mark.parametrize(
    ("zone", "hour"),
    [
        *((zone, 6) for zone in ("AEST", "aest", "LT", "local", "Local time", "UTC+10")),
        *(("GMT +10:00", 6), ("UTC+8", 8), ("UTC-3", 19), ("UTC+09:30", 6.5), ("UTC", 16)),
    ],
)
def test_a_heading_or_a_cell_may_name_a_zone(tmp_path, form, zone, hour):
    heading, cell = form.format(zone, "02/03/2027 06:00").split(";")
    path = table(tmp_path, heading, cell)
    instance = read(path, DATED, timezone=BRISBANE, date_order="day-first")
    assert instance.vessels[0].eta == DAY + hour * 60


@pytest.mark.parametrize(
    "form", ["ETA ({});{}", "ETA {};{}", "ETA (yyyy-mm-dd hh:mm {});{}", "ETA;{1} {0}"]
)
@pytest.mark.parametrize(
    ("zone", "name"),
    [
        *((BRISBANE, name) for name in ("EST", "MST", "HST", "CET", "WET", "EET", "AEDT")),
        *((SYDNEY, "AEST"), (NEW_YORK, "EST"), ("Europe/Berlin", "CEST")),
    ],
)
def test_an_abbreviation_counts_only_if_the_yard_is_on_it_that_day(tmp_path, form, zone, name):
    heading, cell = form.format(name, "2027-03-20 06:00").split(";")
    assert f"not {name!r}" in refused(tmp_path, heading, cell, zone)


def test_an_abbreviation_of_the_yards_zone_is_read_and_tells_the_hour_that_comes_twice(tmp_path):
    assert eta(tmp_path, "ETA (EST)", "2027-03-02 06:00", NEW_YORK) == DAY + 360
    assert eta(tmp_path, "ETA (CET)", "2027-04-01 06:00", "CET") == 31 * DAY + 300
    twice = [eta(tmp_path, "ETA", f"2027-04-04 02:30 {x}", SYDNEY) for x in ("AEDT", "AEST")]
    assert twice == [34 * DAY + 150, 34 * DAY + 210]


@pytest.mark.parametrize("lines", [";;;{}\n{}", "{1}\n;;;({0})"])
def test_a_zone_may_stand_above_or_below_its_heading(tmp_path, lines):
    def path(zone):
        header = lines.format(zone, "id;length;vessel;ETA")
        return save_text(tmp_path, f"{header}\nS1;10;Tern;2027-03-02 06:00")

    assert read(path("UTC+8"), DATED, timezone=BRISBANE).vessels[0].eta == DAY + 480
    assert "not 'EST'" in refusal(path("EST"), DATED, timezone=BRISBANE)


@pytest.mark.parametrize("title", ["Yard (West)", "Printed 06:00 (AEST)"])
def test_a_title_need_not_name_the_zone_of_the_times(tmp_path, title):
    path = save_text(tmp_path, f"{title}\nid;length;vessel;ETA\nS1;10;Tern;2027-03-02 06:00")
    assert read(path, DATED).vessels[0].eta == DAY + 360


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *(
            ("ETA date;ETA time", f"15/03/2027;{hour}")
            for hour in ("18:00", "18:00:00", "1800", "6 pm", "1800 hrs", "18.00", "18:00 LT")
        ),
        ("Arrival time;Arrival date", "18:00;15 Mar 2027"),
        ("ETA;ETA time", "2027-03-15 00:00:00;18:00"),
        ("ETA;Time", "15/03/2027;18:00"),
        ("ETA (date);ETA (hh:mm)", "15/03/2027;18:00"),
        ("ETA date;ETA time (UTC)", "15/03/2027;08:00"),
        ("ETA date;ETA time", "15/03/2027 18:00;18:00"),
    ],
)
def test_a_date_and_its_time_may_stand_in_two_columns(tmp_path, heading, cells):
    assert eta(tmp_path, heading, cells) == 14 * DAY + 18 * 60


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (";18:00", "empty, though it has the time of day '18:00'"),
        ("15/03/2027;0.25", "has lost its format"),
        ("15/03/2027;18", "expected a date and time"),
        ("15/03/2027;0600-1200", "is a range"),
        ("15/03/2027 06:00;18:00", "expected a date and time"),
        ("15/03/2027;#N/A", "spreadsheet error"),
    ],
)
def test_a_doubtful_time_of_day_is_refused(tmp_path, cells, cause):
    assert cause in refused(tmp_path, "ETA date;ETA time", cells)


def test_a_missing_time_of_day_gets_a_warning(tmp_path):
    path = table(tmp_path, "ETA date;ETA time", "2027-03-02;")
    instance, warned = read_with_warnings(path, DATED)
    assert instance.vessels[0].eta == DAY
    assert "('ETA time'): empty, so the date alone counts in rows 2" in warned


def test_every_sheet_takes_times_in_two_columns_and_ends_a_day_at_its_end(tmp_path):
    path = save_book(
        tmp_path,
        Stockpiles=[
            [None, None, None, "Ready"],
            ["ID", "Length", "Vessel", "Date", "Time"],
            ["S1", 100, "Tern", "2027-03-02", "06:00"],
        ],
        Vessels=[["Vessel", "ETA", "Deadline", "Resume by"], ["Tern", *["2027-03-02"] * 3]],
        Downtimes=[
            ["Reclaimer", "Start date", "Start time", "End date", "End time"],
            ["R0", "2027-03-02", "06:00", "2027-03-02", "00:00"],
            ["R0", "2027-03-03", None, "2027-03-03", None],
        ],
        Closures=[["Pad", "Length", "Closed from", "Closed until"], ["A", 5, *["2027-03-02"] * 2]],
    )
    yard = read(path, DATED)
    (vessel,), (closure,) = yard.vessels, yard.closures
    assert yard.stockpiles[0].ready_time == DAY + 360
    assert (vessel.eta, vessel.deadline, vessel.resume_by) == (DAY, 2 * DAY, 2 * DAY)
    stops = [(each.start_time, each.end_time) for each in yard.rails[0].reclaimers[0].downtimes]
    assert stops == [(DAY + 360, DAY), (2 * DAY, 3 * DAY)]
    assert (closure.start_time, closure.end_time) == (DAY, 2 * DAY)


@pytest.mark.parametrize(
    ("zone", "day", "before", "utc"),
    [
        ("America/Santiago", "2027-09-05", "2027-09-04", datetime(2027, 9, 5, 4)),
        ("Africa/Cairo", "2027-04-30", "2027-04-29", datetime(2027, 4, 29, 22)),
        ("America/Havana", "2027-11-07", "2027-11-06", datetime(2027, 11, 7, 4)),  # Twice.
    ],
)
def test_a_day_begins_and_ends_whatever_the_clocks_do_at_midnight(tmp_path, zone, day, before, utc):
    path = table(tmp_path, "ETA;Deadline", f"{day};{before}")
    yard = read(path, SETTINGS | {"plan_start": day}, timezone=zone)
    assert yard.plan_start.ToDatetime() == utc
    assert (yard.vessels[0].eta, yard.vessels[0].deadline) == (0, 0)
    assert "twice or never" in refused(tmp_path, "ETA", f"{day} 00:30", zone)


@pytest.mark.parametrize("hours", ["18:00-08:00", "06:00:00-10:00", "06:00+1"])
def test_an_offset_that_may_be_a_long_range_or_the_next_day_gets_a_warning(tmp_path, hours):
    path = table(tmp_path, "ETA", f"2027-03-02 {hours}")
    assert "read as an offset from UTC" in read_with_warnings(path, DATED, timezone=BRISBANE)[1]


def test_the_yards_own_offset_gets_no_warning(tmp_path):
    path = table(tmp_path, "ETA", "2027-03-02 18:00-05:00")
    assert read_with_warnings(path, DATED, timezone=NEW_YORK)[1] == ""


@pytest.mark.parametrize("heading", ["Hour", "hh:mm"])
def test_the_hour_after_a_date_is_not_lost(tmp_path, heading):
    assert eta(tmp_path, f"ETA;{heading}", "2027-03-02;18:00") == DAY + 18 * 60
