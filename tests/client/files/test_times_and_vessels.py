from datetime import UTC, datetime

import pytest

from tests.support.sheets import SETTINGS, read, read_with_warnings, refusal, save_text

DAY = 24 * 60
DATED = SETTINGS | {"plan_start": "2027-03-01 00:00"}


def arrivals(folder, *cells, heading="ETA"):
    rows = [f"S{i};10;V{i};{cell}" for i, cell in enumerate(cells)]
    return save_text(folder, "\n".join([f"id;length;vessel;{heading}", *rows]))


def etas(*given, **named):
    return [vessel.eta for vessel in read(*given, **named).vessels]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-03-14 18:30",
        "2027-03-14T18:30:00.000",
        "2027/3/14 1830",
        "14/03/2027 18:30",
        "3/14/27 6:30 PM",
        "14.03.2027, 18.30",
        "14-Mar-27 18:30",
        "Sun 14th March 2027 at 6:30pm",
        "Mar 14, 2027 18:30",
        "19830",
        "330.5 h",
    ],
)
def test_each_way_of_writing_an_arrival_gives_the_same_minute(tmp_path, cell):
    assert etas(arrivals(tmp_path, cell), DATED) == [13 * DAY + 18.5 * 60]


def test_midnight_and_noon_are_told_apart(tmp_path):
    cells = ("2027-03-01 12 AM", "2027-03-01 12:00 pm", "2027-03-01 24:00", "2027-02-28")
    assert etas(arrivals(tmp_path, *cells), DATED) == [0, 720, DAY, -DAY]


@pytest.mark.parametrize(("proof", "days"), [("25/03/2027", 33), ("03/25/2027", 3)])
def test_another_date_settles_the_order_of_day_and_month(tmp_path, proof, days):
    assert etas(arrivals(tmp_path, "03/04/2027", proof), DATED) == [days * DAY, 24 * DAY]


def test_a_flag_or_the_heading_settles_the_order_of_day_and_month(tmp_path):
    assert etas(arrivals(tmp_path, "03/04/2027"), DATED, date_order="month-first") == [3 * DAY]
    assert etas(arrivals(tmp_path, "03/04/2027", heading="ETA (dd/mm/yyyy)"), DATED) == [33 * DAY]


def test_dotted_dates_are_day_first_with_a_warning(tmp_path):
    instance, warned = read_with_warnings(arrivals(tmp_path, "03.04.2027"), DATED)
    assert instance.vessels[0].eta == 33 * DAY
    assert "--date-order month-first" in warned


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["03/04/2027"], "row 2, column D ('ETA'): '03/04/2027' is ambiguous"),
        (["03/04/2027", "25/03/2027", "03/25/2027"], "--date-order day-first"),
        (["03/04"], "it has no year"),
        (["18:30"], "expected a date and time"),
        (["2027-02-30"], "not a real date"),
        (["2027-03-01 25:00"], "not a real date"),
        (["2027-03-01 06:00 AEST"], "name the yard's with --timezone"),
        (["2027-03-01 06:00+10:00"], "has a time zone and the plan's start has none"),
        (["27/03/14"], "2014-03-27 is more than a year from the plan's start"),
        (["46460.25"], "a date that lost its format"),
        (["20270314"], "a date that lost its format"),
    ],
)
def test_a_doubtful_arrival_is_refused(tmp_path, cells, message):
    assert message in refusal(arrivals(tmp_path, *cells), DATED)


def test_dates_need_a_plan_start(tmp_path):
    assert "--plan-start '2027-03-14 00:00'" in refusal(arrivals(tmp_path, "2027-03-14 18:30"))


def test_dates_are_on_the_clock_of_the_plan_start_unless_they_name_a_zone(tmp_path):
    path = arrivals(tmp_path, "2027-03-01 11:00", "2027-03-01T02:00Z", "2027-03-01 00:00-0330")
    instance = read(path, SETTINGS | {"plan_start": "2027-03-01T10:00+10:00"})
    assert instance.plan_start.ToDatetime() == datetime(2027, 3, 1)
    assert [vessel.eta for vessel in instance.vessels] == [60, 120, 210]


def test_a_heading_may_say_utc(tmp_path):
    path = arrivals(tmp_path, "2027-03-01 01:00", heading="ETA (UTC)")
    assert etas(path, DATED, timezone="Australia/Brisbane") == [11 * 60]
    assert etas(path, SETTINGS | {"plan_start": datetime(2027, 3, 1, tzinfo=UTC)}) == [60]


def test_a_named_zone_counts_the_hour_that_the_clocks_skip(tmp_path):
    berlin = {"timezone": "Europe/Berlin"}
    assert etas(arrivals(tmp_path, "2027-03-29"), DATED, **berlin) == [28 * DAY - 60]
    assert "twice or never" in refusal(arrivals(tmp_path, "2027-03-28 02:30"), DATED, **berlin)
    assert "'Mars' is unknown" in refusal(arrivals(tmp_path, "0"), timezone="Mars")


def test_times_take_the_unit_of_their_heading(tmp_path):
    text = "id,length,Ready (days),Reclaim time (h)\n1,5,0.5,1.5\n2,5,0,2:15"
    piles = read(save_text(tmp_path, text)).stockpiles
    assert [(pile.ready_time, pile.reclaim_time) for pile in piles] == [(720, 90), (0, 135)]
    assert "h:mm or m:ss" in refusal(save_text(tmp_path, text.replace("(h)", "(min)")))


def test_vessels_load_in_row_order_unless_an_order_is_given(tmp_path):
    text = "id,length,ship,load order,eta\n1,5,X,2,60\n2,5,Y,,\n3,5,X,1,\n4,5,Y,,\n5,5,n/a,,"
    vessels = read(save_text(tmp_path, text)).vessels
    found = [(vessel.id, vessel.eta, vessel.stockpiles) for vessel in vessels]
    assert found == [("X", 60, ["3", "1"]), ("Y", 0, ["2", "4"])]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,5,X,,60\n2,5,X,,90", "row 3, column E ('eta'): differs from what row 2 gives"),
        ("1,5,X,1,\n2,5,X,1,", "row 2 has turn 1 of this vessel too"),
        ("1,5,X,1,\n2,5,X,,", "the vessel's other stockpiles have one"),
        ("1,5,X,1.5,", "expected a whole number"),
        ("1,5,Tern,,\n2,5,TERN.,,", "row 3, column C ('ship'): 'TERN.' looks like 'Tern' in row 2"),
        ("1,5,Zo\u00eb,,\n2,5,Zoe\u0308,,", "spell one vessel one way"),
        ("1,5,,,60", "belongs to a vessel, but the row names none"),
    ],
)
def test_rows_that_disagree_about_a_vessel_are_refused(tmp_path, rows, message):
    assert message in refusal(save_text(tmp_path, f"id,length,ship,load order,eta\n{rows}"))


@pytest.mark.parametrize(
    "name",
    [
        *("TBN", "tbn", "T.B.N.", "T B N", "t/b/a", "(TBN)", "TBN?", "MV TBN", "M/V T.B.N."),
        *("TBN vessel", "TBN/TBA", "To be named", "to-be-nominated", "Unknown", "N.N.", "NA"),
        *("NYN", "not yet named"),
    ],
)
def test_a_ship_that_is_yet_to_be_named_is_none(tmp_path, name):
    path = save_text(tmp_path, f"id,length,ship\n1,5,{name}\n2,5,Tern\n3,5,{name}")
    assert [vessel.id for vessel in read(path).vessels] == ["Tern"]


def test_a_numbered_or_described_ship_to_be_named_is_one_ship(tmp_path):
    ships = ["TBN 1", "TBN 2", "TBN 1", "TBN Panamax", "TBN Panamax"]
    text = "\n".join(["id,length,pad,ship", *(f"{i},5,NA,{x}" for i, x in enumerate(ships))])
    instance, warned = read_with_warnings(save_text(tmp_path, text))
    assert [vessel.stockpiles for vessel in instance.vessels] == [["0", "2"], ["1"], ["3", "4"]]
    assert {pile.pad for pile in instance.stockpiles} == {"NA"}
    assert "'TBN Panamax' was read as one vessel for 2 stockpiles" in warned
    assert "TBN 1" not in warned


def test_ships_yet_to_be_named_in_short_are_not_taken_for_one(tmp_path):
    text = "id,length,vessel\n1,5,{0}\n2,5,{0}"
    assert not read(save_text(tmp_path, text.format("To be nom."))).vessels
    assert "read as one vessel" in read_with_warnings(save_text(tmp_path, text.format("Spot")))[1]
