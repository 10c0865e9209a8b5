from datetime import UTC, datetime, timedelta

import pytest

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
