"""Zones come from the newer of the system's data and the tzdata package."""

import copy
import os
import pickle
import subprocess
import sys
from datetime import datetime
from importlib.resources import files

import pytest

from bucketwheel.client.zones import find_zone

PROGRAM = """
import sys, zoneinfo
from datetime import datetime
before = zoneinfo.TZPATH
from bucketwheel.client import read_instance
from bucketwheel.client.timetable import clock
settings = {"pad_length": 100, "travel_speed": 9, "plan_start": "2027-03-01 12:00"}
yard = read_instance(sys.argv[1], settings=settings | {"time_zone": "Australia/Brisbane"})
own = datetime(2027, 3, 1, tzinfo=zoneinfo.ZoneInfo("Australia/Brisbane"))
print(yard.plan_start.ToDatetime().hour, clock(yard, 0)[-5:])
print(own.tzname(), before == zoneinfo.TZPATH)
"""


@pytest.mark.parametrize(
    ("label", "text", "utc_hour"),
    [
        ("tzdata.zi", "# version 2001a\n", 2),
        ("README", "no version is stated", 2),
        ("tzdata.zi", "# version 2999a\n", 4),
        ("+VERSION", "2999a\n", 4),
    ],
)
def test_the_newer_data_counts_and_the_programs_own_zones_stay(tmp_path, label, text, utc_hour):
    """This system believes that Brisbane keeps Perth's time."""
    (tmp_path / "Australia").mkdir()
    perth = files("tzdata").joinpath("zoneinfo", "Australia", "Perth").read_bytes()
    (tmp_path / "Australia" / "Brisbane").write_bytes(perth)
    (tmp_path / label).write_text(text)
    (tmp_path / "yard.csv").write_text("id,length\nS1,10")
    printed = subprocess.check_output(
        [sys.executable, "-c", PROGRAM, tmp_path / "yard.csv"],
        env=os.environ | {"PYTHONTZPATH": str(tmp_path)},
        text=True,
    )
    assert printed.split() == [str(utc_hour), "12:00", "AWST", "True"]


@pytest.mark.parametrize("name", ["", "Mars", "Australia", "../zones", "/UTC", "a\0b"])
def test_what_is_no_zone_is_not_found(name):
    assert find_zone(name) is None


def test_a_local_time_can_be_pickled_and_copied():
    local = datetime(2027, 3, 1, tzinfo=find_zone("Australia/Sydney"))
    for again in (pickle.loads(pickle.dumps(local)), copy.deepcopy(local)):
        assert (again, str(again.tzinfo)) == (local, "Australia/Sydney")
