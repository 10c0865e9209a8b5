from datetime import UTC, datetime, timedelta

import pytest

from bucketwheel.cli.news_options import NewsOptions
from bucketwheel.cli.times import read_time
from bucketwheel.client import InvalidInputError
from tests.support.instances import message_from

YARD = message_from({"planStart": "2027-12-30T06:00:00Z", "timeZone": "Australia/Sydney"})


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("90", timedelta(minutes=90)),
        ("1.5h", timedelta(minutes=90)),
        ("1 d 2 h 30 min", timedelta(days=1, minutes=150)),
        ("1h30", timedelta(minutes=90)),
        ("2027-12-31 08:00", datetime(2027, 12, 31, 8)),
        ("Fri 31 Dec 08:00", datetime(2027, 12, 31, 8)),
        ("Sun 02 Jan 08:00", datetime(2028, 1, 2, 8)),
        ("Sun 02 Apr 02:30 AEDT", datetime(2028, 4, 1, 15, 30, tzinfo=UTC)),
        ("Sun 02 Apr 02:30 AEST", datetime(2028, 4, 1, 16, 30, tzinfo=UTC)),
    ],
)
def test_a_time_is_a_duration_a_date_or_as_a_plan_prints_it(text, time):
    assert read_time(text, "--at", YARD, None) == time


@pytest.mark.parametrize(
    "text", ["", "soon", "08:00", "5 5", "3 weeks", "nan", "2 Jan 08:00 CET", "03/04/2027 08:00"]
)
def test_an_unclear_time_is_refused(text):
    with pytest.raises(InvalidInputError, match=r"^--at: "):
        read_time(text, "--at", YARD, None)


@pytest.mark.parametrize(
    ("text", "zone", "ends", "utc"),
    [
        ("2027-12-31 08:00 AEDT", "Australia/Sydney", False, datetime(2027, 12, 30, 21)),
        ("2027-12-31", "Australia/Sydney", False, datetime(2027, 12, 30, 13)),
        ("2027-12-31", "Australia/Sydney", True, datetime(2027, 12, 31, 13)),
        ("2027-09-05", "America/Santiago", False, datetime(2027, 9, 5, 4)),
        ("Fri 31 Dec 01:30 -03", "America/Santiago", False, datetime(2027, 12, 31, 4, 30)),
        ("Fri 31 Dec 08:00 +0545", "Asia/Kathmandu", False, datetime(2027, 12, 31, 2, 15)),
    ],
)
def test_a_flag_reads_days_and_zones_as_a_cell_does(text, zone, ends, utc):
    yard = message_from({"planStart": "2027-12-30T06:00:00Z", "timeZone": zone})
    assert (
        read_time(text, "--at", yard, None, ends=ends).timestamp()
        == utc.replace(tzinfo=UTC).timestamp()
    )


def test_a_machine_that_is_down_until_a_date_is_down_all_that_day():
    news = NewsOptions(at="2027-12-31", down=["R0=2027-12-31"]).keywords(YARD, None)
    assert news["down"]["R0"] - news["at"] == timedelta(days=1)


@pytest.mark.parametrize("text", ["2027-12-31 0600-1200", "2027-12-31 06:00-10:00"])
def test_a_range_is_refused(text):
    with pytest.raises(InvalidInputError, match="is a range"):
        read_time(text, "--at", YARD, None)
