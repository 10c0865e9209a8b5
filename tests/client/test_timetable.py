import math
from datetime import datetime

import pytest

from bucketwheel.client.timetable import Job, clock, moment, work_list
from tests.support.plans import small_terminal, yard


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
