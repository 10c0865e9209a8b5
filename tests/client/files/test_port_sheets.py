"""Berths, tides, trains and parcels in workbooks."""

from datetime import date, datetime, time

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bucketwheel.client import Client, InvalidInputError
from bucketwheel.client.files import Conventions, write_instance
from bucketwheel.client.files.reading import InstanceFile
from bucketwheel.client.files.summary import summary
from bucketwheel.v1 import instance_pb2 as pb
from tests.client.files.test_round_trips import maybe, names, numbers
from tests.support.instances import message_from
from tests.support.sheets import SETTINGS, read, read_with_warnings, refusal, save_book

DAY = 24 * 60
DATED = SETTINGS | {"plan_start": "2027-03-01", "reclaim_rate_tph": 6000}
PILES = [["ID", "Length", "Vessel"], ["S1", 100, "Tern"]]
STOCK = [
    ["ID", "Pad", "From", "To", "Dedicated", "Opening stock (kt)", "Capacity (kt)"],
    ["Thermal", "A", 0, 300, "yes", 80, 200],
    ["Coking", "B", 0, 300, "y", None, 150],
]


def book(folder, **sheets):
    titled = {title.replace("_", " "): rows for title, rows in sheets.items()}
    return save_book(folder, **{"Stockpiles": PILES} | titled)


def spans(windows):
    return [(window.start_time, window.end_time) for window in windows]


def tides(folder, zone=None, **sheets):
    instance = read(book(folder, **sheets), DATED, timezone=zone)
    return {tide.id: spans(tide.windows) for tide in instance.tides}


def few(strategy, **more):
    return st.lists(strategy, max_size=3, **more)


def unique(kind, **fields):
    return few(st.builds(kind, id=names, **fields), unique_by=lambda message: message.id)


text = st.just("") | names
windows = few(st.builds(pb.Window, start_time=numbers, end_time=numbers))
fixed = st.none() | st.builds(
    pb.FixedPass, start_time=numbers, leftward=st.booleans(), start_position=maybe
)
load = {"reclaimer": text, "fixed_pass": fixed}
ports = st.builds(
    pb.Instance,
    plan_start=st.sampled_from([None, {"seconds": 1_806_760_800}]),
    quay=unique(pb.Berth, outages=windows, free_at=numbers),
    tides=unique(pb.Tide, windows=windows),
    shiploaders=st.none() | st.integers(0, 9),
    sailing_gap=numbers,
    other_sailings=few(numbers),
    stockpiles=unique(
        pb.Stockpile,
        stock=numbers,
        capacity=maybe,
        dedicated=st.booleans(),
        deliveries=unique(pb.Delivery, tonnes=numbers, ready_time=numbers, deadline=maybe, **load),
    ),
    vessels=unique(
        pb.Vessel,
        tide=text,
        fits_berths=few(names),
        parcels=unique(pb.Parcel, stockpile=names, tonnes=maybe, **load),
    ),
)


@settings(
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(instance=ports)
def test_any_port_comes_back_whole_and_without_a_warning(tmp_path, instance):
    write_instance(instance, tmp_path / "yard.xlsx")
    assert read_with_warnings(tmp_path / "yard.xlsx", {}) == (instance, "")


@pytest.mark.parametrize("plan_start", [None, {"seconds": 1_806_760_800}])
def test_a_time_of_minus_zero_comes_back(tmp_path, plan_start):
    instance = pb.Instance(
        plan_start=plan_start,
        quay=[pb.Berth(id="East", free_at=-0.0)],
        vessels=[pb.Vessel(id="Tern", eta=-0.0), pb.Vessel(id="Skua", eta=60)],
    )
    write_instance(instance, tmp_path / "yard.xlsx")
    assert read_with_warnings(tmp_path / "yard.xlsx", {}) == (instance, "")


def test_a_port_typed_by_hand(tmp_path):
    path = book(
        tmp_path,
        Settings=[["Ship loaders", 1], ["Sailing gap (h)", 0.75], ["Last sailing", -20]],
        Stockpiles=STOCK,
        Machines=[
            ["Machine", "Pads", "Type", "Stacking rate (kt/h)", "Reclaim rate"],
            ["ST1", "A", "Stacker", 4, None],
            ["SR2", "A, B", "Stacker-reclaimer", 5, 7000],
        ],
        Deliveries=[
            ["Train no", "Pile", "Payload (kt)", "ETA date", "ETA time", "Unload by"],
            ["NW12", "Coking", 8.5, date(2027, 3, 1), time(4, 30), None],
            [None, "Thermal", 9, date(2027, 3, 1), time(6), None],
            ["NW14", "Coking", 8, date(2027, 3, 2), time(1), "2027-03-02 09:00"],
            ["Total", None, 25.5],
        ],
        Parcels=[
            ["Ship", "ETA", "Stockpile", "Tonnes", "Berth", "Tidal"],
            ["Tern", "2027-03-02 06:00", "Thermal", 60000, "K4, K5", "yes"],
            ["Tern", None, "Coking", 15000],
            ["Skua", 90, "Thermal", 20000, "any", "no"],
        ],
        Quay=[
            ["Berth", "Free from", "Closed from", "Closed until"],
            ["K4", None, "2027-03-03 06:00", "2027-03-03 18:00"],
            [None, None, "2027-03-05", "2027-03-05"],
            ["K5", "2027-03-01 02:00"],
        ],
        Outages=[["Berth", "From", "To"], ["K5", 600, 660]],
        Tides=[["From", "To"], [100, 200]],
    )
    instance = read(path, DATED)
    thermal = {"id": "Thermal", "pad": "A", "stock": 80000, "capacity": 200000}
    coking = {"id": "Coking", "pad": "B", "capacity": 150000}
    thermal["deliveries"] = [{"id": "Thermal/1", "tonnes": 9000, "readyTime": 360}]
    coking["deliveries"] = [
        {"id": "NW12", "tonnes": 8500, "readyTime": 270},
        {"id": "NW14", "tonnes": 8000, "readyTime": 1500, "deadline": 1980},
    ]
    tern = {"id": "Tern", "eta": 1800, "fitsBerths": ["K4", "K5"], "tide": "Tide"}
    tern["parcels"] = [
        {"id": "Tern/1", "stockpile": "Thermal", "tonnes": 60000},
        {"id": "Tern/2", "stockpile": "Coking", "tonnes": 15000},
    ]
    skua = {"id": "Skua", "eta": 90}
    skua["parcels"] = [{"id": "Skua/1", "stockpile": "Thermal", "tonnes": 20000}]
    stacker = {"id": "ST1", "stackRateTph": 4000, "stacksOnly": True}
    both = {"id": "SR2", "stackRateTph": 5000, "reclaimRateTph": 7000}
    outages = [{"startTime": 3240, "endTime": 3960}, {"startTime": 4 * DAY, "endTime": 5 * DAY}]
    assert instance == message_from(
        DATED
        | {
            "plan_start": "2027-03-01T00:00:00Z",
            "shiploaders": 1,
            "sailingGap": 45,
            "otherSailings": [-20],
            "stockpiles": [
                pile | {"start": 0, "length": 300, "dedicated": True} for pile in (thermal, coking)
            ],
            "vessels": [tern, skua],
            "rails": [
                {"pads": ["A"], "reclaimers": [stacker]},
                {"pads": ["A", "B"], "reclaimers": [both]},
            ],
            "quay": [
                {"id": "K4", "outages": outages},
                {"id": "K5", "freeAt": 120, "outages": [{"startTime": 600, "endTime": 660}]},
            ],
            "tides": [{"id": "Tide", "windows": [{"startTime": 100, "endTime": 200}]}],
        }
    )
    assert summary(instance).startswith(
        "2 stockpiles, 80,000 t in stock, 3 trains of 25,500 t in all, "
        "3 parcels of 95,000 t in all, 2 berths, 1 tide with 1 window, 2 vessels, arriving"
    )
    assert read(path, DATED | {"other_sailings": [5, 6]}).other_sailings == [5, 6]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Tide", "High water", "Before (min)", "After (min)"],
            ["Cape", datetime(2027, 3, 1, 11), 90, 30],
            ["Cape", datetime(2027, 3, 1, 23, 45), 90, 30],
        ],
        [
            ["Tide", "HW", "Hours before", "After HW (h)"],
            ["Cape", "1 Mar 2027 11:00", 1.5, 0.5],
            [None, "1 Mar 2027 23:45"],
        ],
        [
            ["Class", "Date", "High water", "Height (m)", "Before", "After"],
            ["Cape", date(2027, 3, 1), time(11), 1.8, "1:30", "0:30"],
            [None, None, time(23, 45), 1.6],
        ],
        [
            ["Tide", "Date", "Time", "Type", "Minutes before", "Minutes after"],
            ["Cape", "2027-03-01", "0450", "Low", 90, 30],
            [None, None, "1100", "High"],
            [None, None, "1720", "Low"],
            [None, None, "2345", "High"],
        ],
        [
            ["Tide", "Date", "Opens", "Closes"],
            ["Cape", "2027-03-01", "09:30", "11:30"],
            ["Cape", "2027-03-01", "10:15 pm", "12:15 am"],
        ],
    ],
)
def test_a_tide_may_be_given_as_published(tmp_path, rows):
    assert tides(tmp_path, Tides=rows) == {"Cape": [(570, 690), (1335, 1455)]}


@pytest.mark.parametrize(
    ("second", "is_doubted"),
    [([None, "00:25"], True), ([None, "23:55"], False), (["2027-03-02", "00:25"], False)],
)
def test_a_high_water_past_midnight_with_no_date_is_warned_of(tmp_path, second, is_doubted):
    rows = [["Before", "After", "Date", "High water"], [90, 30, "2027-03-01", "12:00"]]
    _, warned = read_with_warnings(book(tmp_path, Tides=[*rows, [90, 30, *second]]), DATED)
    assert ("empty in rows 3, where the time goes back" in warned) is is_doubted


def test_one_table_of_high_water_serves_several_tides_across_a_change_of_the_clocks(tmp_path):
    found = tides(
        tmp_path,
        "Australia/Sydney",
        Tides=[["Tide", "Before", "After"], ["Cape", 60, 0], ["Panamax", 180, 120]],
        Tide_table=[
            ["Date", "Time", "Height"],
            [date(2027, 4, 4), time(4), 1.7],
            ["Not for navigation use"],
        ],
    )
    high_water = 34 * DAY + 5 * 60
    assert found == {
        "Cape": [(high_water - 60, high_water)],
        "Panamax": [(high_water - 180, high_water + 120)],
    }


PUBLISHED = ["Tide", "High water", "Before", "After"]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Tides": [PUBLISHED, ["T", 700, 90]]}, "column D ('After'): say how long after"),
        ({"Tides": [PUBLISHED, ["T", 700, -90, 30]]}, "('Before'): give it with no minus"),
        ({"Tides": [PUBLISHED, ["T", None, 90, 30]]}, "tide 'T' needs times of High water"),
        ({"Tides": [PUBLISHED, ["T", "2027-03-02", 90, 30]]}, "needs its time of day"),
        ({"Tides": [[*PUBLISHED, "Opens"], ["T", 700, 90, 30, 5]]}, "('Opens'): differs"),
        ({"Tides": [["Tide", "From", "To"], ["T", None, 5]]}, "('From'): a window needs both"),
        (
            {"Tides": [["Date", "From", "To"], [46447, "6:00", "7:00"]]},
            "46447, has lost its format",
        ),
        ({"Tidess": [["Tide", "From", "To"], ["T", 0, 5]]}, "did you mean 'Tides'?"),
        ({"Berths": [["Berth", "Outage from"], ["K4", 5]]}, "under 'Outage until' too"),
        ({"Berths": [["Berth", "Free at"], [None, 5]]}, "the berth has no name"),
        ({"Berths": [["Berth", "Free at"], ["K", 5], ["K", 6]]}, "differs from what"),
        ({"Trains": [["Stockpile", "Tonnes"], ["s1", 5]]}, "no stockpile 's1' (did you mean"),
        ({"Trains": [["Train", "Stockpile"], ["T", "S1"]]}, "the train needs its Tonnes"),
        ({"Parcels": [["Vessel", "Stockpile"], ["TBN", "S1"]]}, "the parcel names no vessel"),
        ({"Parcels": [["Vessel", "Stockpile"], ["TERN", "S1"]]}, "looks like 'Tern'"),
    ],
)
def test_a_slip_in_the_port_is_refused(tmp_path, sheets, message):
    assert message in refusal(book(tmp_path, **sheets), DATED)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Tides": [PUBLISHED, *(["T", 370 * i, 60, 60] for i in range(4))]}, "six hours apart"),
        ({"Tides": [PUBLISHED, ["T", 700, 2, 1]]}, "the window lasts 3 min; is its unit right?"),
        ({"Tides": [PUBLISHED, ["T", 700, 60, 60]], "High_water": [["HW"], [9]]}, "and none does"),
        ({"Trains": [["Pile", "Tonnes", "ETA"], ["S1", 900, 60], ["S1", 900, 5]]}, "in rows 3"),
        ({"Trains": [["Pile", "Tonnes"], ["S1", 8.5]]}, "8.5 t is far from"),
        ({"Trains": [["Pile", "Tonnes"], ["S1", 8500]]}, "its pass is timed by its length"),
        ({"Stockpiles": [["ID", "Len", "Dedicated", "Tonnes"], [1, 5, "y", 900]]}, "not its Stock"),
    ],
)
def test_a_doubt_about_the_port_gets_a_warning(tmp_path, sheets, message):
    assert message in read_with_warnings(book(tmp_path, **sheets), DATED)[1]


def test_an_order_overrules_the_rows(tmp_path):
    path = book(
        tmp_path,
        Stockpiles=[["ID", "Length", "Tonnes", "Vessel"], ["S1", 90, 900, "V"], ["S2", 90, 800]],
        Trains=[["Train", "Pile", "Tonnes", "Order"], ["b", "S1", 450, 2], ["a", "S1", 450, 1]],
        Parcels=[
            ["Ship", "Pile", "Tonnes", "Load order"],
            ["V", "S1", 900, 2],
            ["V", "S2", None, 1],
        ],
    )
    instance = read(path)
    assert [train.id for train in instance.stockpiles[0].deliveries] == ["a", "b"]
    whole = [pb.Parcel(id="V/1", stockpile="S2"), pb.Parcel(id="V/2", stockpile="S1")]
    assert list(instance.vessels) == [pb.Vessel(id="V", parcels=whole)]


def test_what_planners_keep_for_their_own_use_is_still_ignored(tmp_path):
    plain = read(book(tmp_path), DATED)
    path = book(
        tmp_path,
        Stockpiles=[[*PILES[0], "Stock", "Capacity"], [*PILES[1], "coking", 90000]],
        Vessels=[["Vessel", "Berth", "Tide"], ["Tern", "K4", "pm"]],
        Tides=[["Date", "High water", "Height"], ["2027-03-01", "04:10", 1.8]],
        Trains=[["Train", "Mine", "ETA"], ["NW12", "North", "soon"]],
        Times=[["Start", "End"], ["06:00", "14:00"]],
        High_water=[["Time"], ["noon"]],
    )
    instance, warned = read_with_warnings(path, DATED)
    assert instance == plain
    assert "column 'Tide' is read only beside a sheet 'Tides'" in warned
    assert "column 'Capacity' is read only beside a column 'Dedicated'" in warned
    assert "sheet 'Trains': not read, as it has no column 'Stockpile'" in warned


def test_a_pad_beside_two_rails_is_offered_once(tmp_path):
    rails = ["A,B:R0", "B,C:R1"]
    write_instance(read(book(tmp_path), rails=rails), tmp_path / "copy.xlsx")
    assert [list(x.pads) for x in read(tmp_path / "copy.xlsx").rails] == [["A", "B"], ["B", "C"]]
    offers = openpyxl.load_workbook(tmp_path / "copy.xlsx")["Stockpiles"].data_validations
    assert offers.dataValidation[0].formula1 == '"A,B,C"'


def test_a_servers_refusals_are_named_at_their_cells(tmp_path, server):
    path = book(
        tmp_path,
        Settings=[["Shiploaders", 0], ["Berth free at", 5]],
        Stockpiles=[*STOCK[:2], ["Coking", "B", 0, 300, "y", 160, 150]],
        Vessels=[["Vessel", "Berths"], ["No cargo yet"], ["Tern", "K4, K9"]],
        Parcels=[
            ["Vessel", "Stockpile", "Tonnes", "Tide"],
            ["Tern", "Thermal", None],
            ["Tern", "Steam", 9000, "Neap"],
        ],
        Trains=[["Stockpile", "Tonnes", "Stacker"], ["Coking", 9000, "R0"]],
        Berths=[["Berth", "Outage from", "Outage until"], ["K4", 0, 5], ["K4", 9, 8]],
        Tides=[["Tide", "Opens", "Closes"], ["Cape", 0, 5], ["Cape", 9, 8]],
    )
    file = InstanceFile(path, Conventions())
    with Client(server.address) as client, pytest.raises(InvalidInputError) as refused:
        client.check(file.read(DATED, ()))
    assert {file.locate(field) for field, _ in refused.value.violations} == {
        "sheet 'Settings', row 1, column B ('Shiploaders')",
        "sheet 'Settings', row 2, column B ('Berth free at')",
        "sheet 'Stockpiles', row 3, column F ('Opening stock (kt)')",
        "sheet 'Vessels', row 3, column B ('Berths')",
        "sheet 'Parcels', row 2, column C ('Tonnes')",
        "sheet 'Parcels', row 3, column B ('Stockpile')",
        "sheet 'Parcels', row 3, column D ('Tide')",
        "sheet 'Trains', row 2, column C ('Stacker')",
        "sheet 'Berths', row 3, column C ('Outage until')",
        "sheet 'Tides', row 3, column C ('Closes')",
    }


def test_facts_are_typed_beside_the_planners_own_columns(tmp_path):
    path = save_book(
        tmp_path,
        Settings=[["Plan start", "2027-03-01 06:00"]],
        Stockpiles=[
            ["ID", "Length", "Ship", "Stack time", "Stacking began", "Tonnes left", "Tonnes"],
            ["S1", 100, "Tern", 600, "2027-03-01 07:00", 8800, 9000],
        ],
        Vessels=[
            ["Vessel", "ETA", "Actual arrival", "Sailed"],
            ["Tern", 60, "2027-03-01 07:30", "no"],
        ],
    )
    yard = read(path)
    (pile,), (vessel,) = yard.stockpiles, yard.vessels
    assert (pile.stacked.start_time, pile.reclaimed.tonnes_left) == (60, 8800)
    assert (vessel.eta, vessel.actual.arrival_time) == (60, 90)


def test_a_vessels_facts_may_stand_on_a_row_of_its_cargo(tmp_path):
    rows = [["ID", "Length", "Ship", "Actual arrival (min)"], ["S1", 100, "Tern", 90]]
    assert read(save_book(tmp_path, Stockpiles=rows)).vessels[0].actual.arrival_time == 90
