import math
from datetime import datetime

import pytest

from bucketwheel.client.timetable import (
    Job,
    clock,
    in_clock_time,
    moment,
    sailings_of,
    tonnes_of,
    work_list,
)
from tests.support.instances import message_from
from tests.support.plans import small_terminal, yard
from tests.support.port_plans import small_port


def test_the_work_list_holds_the_passes_with_pad_vessel_and_direction():
    jobs = work_list(*small_terminal())
    assert jobs == [
        Job("West", "low", "A", 0, 100, 0, 200, "Tern"),
        Job("East", "high", "B", 160, 210, 400, 300, "Skua"),
    ]
    assert [job.direction for job in jobs] == ["right", "left"]


def test_a_decided_pad_comes_from_the_placement():
    instance, schedule = small_terminal()
    instance.stockpiles[0].ClearField("pad")
    schedule.placements.add(stockpile="low", pad="B")
    assert work_list(instance, schedule)[0].pad == "B"


@pytest.mark.parametrize(
    ("minute", "text"),
    [
        (0, "Mon 04 Jan 23:00"),
        (59.4, "Mon 04 Jan 23:59"),
        (59.6, "Tue 05 Jan 00:00"),
        (-1440, "Sun 03 Jan 23:00"),
        (1e11, "100,000,000,000"),
        (math.inf, "inf"),
        (math.nan, "nan"),
    ],
)
def test_clock_times_are_rounded_to_the_minute_and_end_with_the_calendar(minute, text):
    assert clock(small_terminal()[0], minute) == text


@pytest.mark.parametrize(("minute", "text"), [(1200, "1,200"), (0.1 + 0.2, "0.3"), (-1e-9, "0")])
def test_without_a_plan_start_the_clock_shows_minutes(minute, text):
    assert clock(yard(0), minute) == text


def test_a_moment_needs_a_plan_start():
    assert moment(small_terminal()[0], 60.5) == datetime(2027, 1, 5, 0, 0, 30)
    assert moment(yard(0), 60.5) is None


def in_sydney():
    """Minute 0 is Sun 4 April 01:00, and the clocks go back from 03:00 to 02:00 at minute 120."""
    return message_from({"planStart": "2027-04-03T14:00:00Z", "timeZone": "Australia/Sydney"})


@pytest.mark.parametrize(
    ("sentence", "text"),
    [
        ("It starts at minute 90.", "It starts at Sun 04 Apr 02:30 AEDT."),
        ("from minute 90 to 150", "from Sun 04 Apr 02:30 AEDT to Sun 04 Apr 02:30 AEST"),
        ("is not ready until -60.", "is not ready until Sun 04 Apr 00:00 AEDT."),
        ("It waits 2393.435897 min.", "It waits 1 d 15 h 53 min."),
        ("a delay of 1.14e-13 min", "a delay of 0 min"),
        ("'minute 5' and \"it's 90 min\" at 30 m/min", None),
        ("the pad's 90 min and the rail's end", "the pad's 1 h 30 min and the rail's end"),
        ("stockpile 'a' ends at 6.5 m", None),
        ("at minute 0 to 16 m", "at Sun 04 Apr 01:00 AEDT to 16 m"),
        ("minute 1e+300", None),
        ("minute 1, not minute 1.25", "Sun 04 Apr 01:01:00 AEDT, not Sun 04 Apr 01:01:15 AEDT"),
        ("minute 1, not minute 1.0001", None),
        ("waits 300.01 min, but may pause only 300 min", None),
    ],
)
def test_a_sentence_gets_clock_times_unless_they_would_hide_its_point(sentence, text):
    assert in_clock_time(in_sydney(), sentence) == (text or sentence)


def test_without_a_plan_start_only_the_durations_of_a_sentence_change():
    assert in_clock_time(yard(0), "for 90 min from minute 90") == "for 1 h 30 min from minute 90"


def test_a_work_list_tells_deliveries_and_parcels_from_whole_stockpiles():
    instance, schedule = small_port()
    jobs = work_list(instance, schedule)
    assert [(job.key, job.name, job.vessel) for job in jobs] == [
        ("built", "built", "Cape"),
        (("parcel", "P1"), "P1 from grade", "Brig"),
        (("delivery", "T1"), "T1 to built", "Cape"),
        (("delivery", "T2"), "T2 to built", "Cape"),
        (("delivery", "T3"), "T3 to grade", ""),
    ]
    assert tonnes_of(instance, jobs) == [12000, 12000, 6000, 6000, 6000]
    assert sailings_of(schedule) == {"Cape": ("South", 400), "Brig": ("North", 445)}


def test_the_whole_of_a_stockpile_gets_its_parcels_id_where_the_move_has_none():
    instance, schedule = small_port()
    instance.vessels[0].parcels.add(id="all", stockpile=instance.vessels[0].stockpiles.pop())
    job = work_list(instance, schedule)[0]
    assert (job.key, job.parcel, job.vessel) == ("built", "all", "Cape")
