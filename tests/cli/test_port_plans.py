"""What the commands print of a terminal with a quay, trains and dedicated stock."""

from bucketwheel.cli.costs import cost_lines
from bucketwheel.cli.timetables import schedule_lines
from tests.support.port_plans import small_port


def words(lines):
    return [" ".join(line.split()) for line in lines]


def test_a_plan_lists_trains_parcels_stock_berths_and_sailings():
    assert {
        "Stacker Stacker",
        "built A 100 0 60 120 6,000 Cape T2",
        "grade A 100 200 250 370 12,000 Brig P1",
        "grade 9,000 6,000 12,000 3,000 3,000 15,000 20,000",
        "Cape South 0 120 240 400 4 h 40 min 2 h 40 min",
    } <= set(words(schedule_lines(*small_port())))


def test_a_change_costs_what_it_does_to_the_sailings():
    ends = {"built": 200, ("parcel", "P1"): 370}
    sailings = {("sailing", "Cape"): 400, ("sailing", "Brig"): 385}
    assert words(cost_lines(*small_port(), ends | sailings))[1:] == [
        "Brig minute 445 1 h later",
        "The mean delay is 30 min longer.",
    ]


def test_without_the_old_sailings_nothing_is_said_of_the_delay_on_a_tide():
    lines = cost_lines(*small_port(), {"built": 200, ("parcel", "P1"): 370})
    assert words(lines)[1:] == ["Cape minute 240 40 min later"]
