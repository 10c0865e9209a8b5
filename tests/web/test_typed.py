"""Times as they are typed into the page."""

import pytest

from bucketwheel.client import InvalidInputError
from bucketwheel.web.planning.typed import read_minute
from tests.support.instances import message_from

DATED = message_from({"planStart": "2027-02-28T20:00:00Z", "timeZone": "Australia/Brisbane"})
UNDATED = message_from({})


@pytest.mark.parametrize(
    ("yard", "text", "minute"),
    [
        (DATED, "2027-03-01 08:00", 120),
        (DATED, "Mon 01 Mar 08:00", 120),
        (DATED, "Mon 01 Mar 08:00 AEST", 120),
        (DATED, "+2 hours", 1120),
        (DATED, " - 1h 30min", 910),
        (DATED, "+45", 1045),
        (UNDATED, "1,200.5", 1200.5),
        (UNDATED, "2 d 1 h", 2940),
        (UNDATED, "-30", -30),
        (UNDATED, "-30min", 970),
    ],
)
def test_a_time_is_typed_as_the_page_shows_it_or_as_a_shift(yard, text, minute):
    assert read_minute(text, yard, 1000) == minute


def test_until_a_date_is_until_that_day_ends():
    assert read_minute("2027-03-01", DATED, None, ends=True) == 18 * 60


@pytest.mark.parametrize("yard", [DATED, UNDATED])
@pytest.mark.parametrize("text", ["", "+", "soon", "+9999999d", "03/04/2027 08:00", "31 Feb 08:00"])
def test_an_unclear_time_is_refused(yard, text):
    with pytest.raises(InvalidInputError):
        read_minute(text, yard, 1000)
