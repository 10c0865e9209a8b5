"""Stacking, closures, replanning and local time in workbooks and tables."""

from datetime import datetime

import openpyxl
import pytest

from bucketwheel.client.files import Conventions, FileError, write_instance
from bucketwheel.client.files.reading import InstanceFile
from bucketwheel.client.files.summary import summary
from bucketwheel.v1.instance_pb2 import Instance
from tests.support.instances import message_from
from tests.support.sheets import SETTINGS, read, read_with_warnings, refusal, save_book, save_text

SYDNEY = "Australia/Sydney"
PILES = [["ID", "Length", "Vessel"], ["S1", 100, "Tern"]]
TEXTS = {"time_zone": SYDNEY, "stockpiles": "id"}


def fill(message):
    """Give every field of a message, at any depth, a value that is not its default."""
    for field in message.DESCRIPTOR.fields:
        holder = getattr(message, field.name)
        if field.name == "plan_start":
            holder.FromJsonString("2027-03-31T19:00:00Z")
        elif field.message_type:
            fill(holder.add() if field.is_repeated else holder)
        else:
            value = {
                field.TYPE_STRING: TEXTS.get(field.name, field.name),
                field.TYPE_BOOL: True,
                field.TYPE_ENUM: 2,
            }.get(field.type, 100 + field.number)
            if field.is_repeated:
                holder.append(value)
            else:
                setattr(message, field.name, value)
    if message.DESCRIPTOR.name == "Stockpile":  # A server refuses these: it is no pass.
        message.stacked.ClearField("reclaimer")
        message.stacked.ClearField("leftward")
    return message


def written(folder, instance):
    write_instance(instance, folder / "yard.xlsx")
    return openpyxl.load_workbook(folder / "yard.xlsx")


def test_every_field_of_the_contract_has_a_place_in_the_workbook(tmp_path):
    instance = fill(Instance())
    instance.berths_free_at.extend([7.5, 7.5])
    written(tmp_path, instance).save(tmp_path / "saved.xlsx")
    assert read(tmp_path / "saved.xlsx", {}) == instance


def test_a_plain_yard_has_a_plain_workbook_whose_guide_names_the_rest(tmp_path):
    book = written(tmp_path, message_from({"stockpiles": [{"id": "S1", "length": 5}]}))
    assert " ".join(book.sheetnames) == "Settings Stockpiles Vessels Reclaimers Downtimes Guide"
    assert [book[name].max_column for name in book.sheetnames[1:4]] == [10, 3, 5]
    assert book["Settings"].max_row == 16
    guide = {row[:2] for row in book["Guide"].values}
    assert {("Stockpiles", "Stack time (min)"), ("Settings", "Inbound rate (t/h)")} < guide


def test_a_cycle_typed_by_hand(tmp_path):
    path = save_book(
        tmp_path,
        Settings=[
            ["Stack origin", datetime(2027, 3, 1, 7)],
            ["Plan start", datetime(2027, 3, 1, 6)],
            ["Stack step (h)", 12],
            ["Berth free at", "2027-03-01 06:30"],
            ["Berth free at", 45],
        ],
        Stockpiles=[["ID", "Length", "Stacking time (days)", "Ship"], ["S1", 100, 2, "Tern"]],
        Vessels=[
            ["Vessel", "Weight", "Deadline", "Berthed"],
            ["Tern", 2.5, "2027-03-02 06:00", "y"],
        ],
        Streams=[["Stream", "Pads", "Rate (kt/h)"], ["North", "A, B", 5]],
        Closures=[["Pad", "From", "To", "Until"], ["A", 900, 1000, "2027-03-01 08:00"]],
    )
    assert read(path) == message_from(
        SETTINGS
        | {
            "planStart": "2027-03-01T06:00:00Z",
            "stackOrigin": 60,
            "stackStep": 720,
            "berthsFreeAt": [30, 45],
            "stockpiles": [{"id": "S1", "length": 100, "stackTime": 2880}],
            "vessels": [
                {
                    "id": "Tern",
                    "stockpiles": ["S1"],
                    "weight": 2.5,
                    "deadline": 1440,
                    "berthed": True,
                }
            ],
            "stackerStreams": [{"id": "North", "pads": ["A", "B"], "rateTph": 5000}],
            "closures": [{"pad": "A", "start": 900, "length": 100, "endTime": 120}],
        }
    )
    assert read(path, SETTINGS | {"berths_free_at": [5]}).berths_free_at == [5]


def test_a_table_holds_its_vessels_fields_and_weight_still_means_tonnes(tmp_path):
    text = "id,length,weight,vessel,delay weight,deadline,load as ready\n1,90,9000,V,3,500,yes"
    instance = read(save_text(tmp_path, text))
    (vessel,) = instance.vessels
    assert instance.stockpiles[0].tonnes == 9000
    assert (vessel.weight, vessel.deadline, vessel.load_as_ready) == (3, 500, True)


def test_a_planners_own_sheets_and_columns_are_not_taken_for_the_cycles(tmp_path):
    path = save_book(
        tmp_path,
        Stockpiles=PILES,
        Vessels=[["Vessel", "Weight (t)"], ["Tern", 80000]],
        Closures=[["Date", "Reason"], ["2027-03-02", "swell"]],
        Teams=[["Name", "Shift"], ["Red", "night"]],
    )
    instance, warned = read_with_warnings(path)
    assert not instance.vessels[0].HasField("weight")
    assert "ignored sheets: 'Closures', 'Teams'" in warned


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Closurs": [["Pad", "Length"], ["A", 5]]}, "did you mean 'Closures'?"),
        ({"Closures": [["Pad", "From"], ["A", 5]]}, "the closure needs a Length"),
        ({"Streams": [["Stream", "Pads"], ["N", "A"]]}, "stream 'N' needs a Rate"),
        ({"Settings": [["Time zone", "Newcastle"]]}, "('Time zone'): 'Newcastle' is unknown"),
        ({"Stockpiles": [["ID", "Len", "Fixed pass direction"], [1, 5, "up"]]}, "left or right"),
        ({"Stockpiles": [["ID", "Len", "Fixed pass direction"], [1, 5, "left"]]}, "pass start"),
        ({"Stockpiles": [["ID", "Len", "Footprint start"], [1, 5, 0]]}, "'Footprint length' too"),
    ],
)
def test_a_slip_in_the_cycle_is_refused(tmp_path, sheets, message):
    assert message in refusal(save_book(tmp_path, **{"Stockpiles": PILES} | sheets))


@pytest.mark.parametrize(
    ("field", "heading"),
    [
        ("stockpiles[0].footprint.length", "Footprint length (m)"),
        ("stockpiles[0].fixed_pass", "Fixed pass start (min or date)"),
        ("vessels[0].weight", "Delay weight"),
        ("stacker_streams[0].pads[0]", "Pads"),
        ("closures[0].end_time", "Closed until (min or date)"),
        ("berths_free_at[0]", "Berth free at (min or date)"),
    ],
)
def test_a_field_that_a_server_names_is_traced_to_its_cell(tmp_path, field, heading):
    written(tmp_path, fill(Instance()))
    file = InstanceFile(tmp_path / "yard.xlsx", Conventions())
    file.read({}, ())
    assert file.locate(f"instance.{field}").endswith(f"({heading!r})")


def yard(start, etas, zone=SYDNEY):
    return message_from(
        {
            "planStart": start,
            "timeZone": zone,
            "stockpiles": [{"id": f"S{i}", "length": 100} for i in range(len(etas))],
            "vessels": [
                {"id": f"V{i}", "eta": eta, "stockpiles": [f"S{i}"]} for i, eta in enumerate(etas)
            ],
        }
    )


@pytest.mark.parametrize(
    ("start", "shown"),
    [
        (
            "2027-04-03T14:30:00Z",
            [
                datetime(2027, 4, 4, 1, 30),
                "2027-04-04 02:30+11:00",
                "2027-04-04 02:30+10:00",
                datetime(2027, 4, 4, 3, 30),
            ],
        ),
        ("2027-10-02T14:30:00Z", [datetime(2027, 10, 3, hour, 30) for hour in (0, 1, 3, 4)]),
    ],
)
def test_cells_show_local_time_across_a_change_of_the_clocks(tmp_path, start, shown):
    instance = yard(start, [0, 60, 120, 180])
    assert [cell.value for cell in written(tmp_path, instance)["Vessels"]["B"][1:]] == shown
    for flag in ({}, {"timezone": SYDNEY}):
        assert read_with_warnings(tmp_path / "yard.xlsx", {}, **flag) == (instance, "")


def test_a_plan_may_start_in_the_hour_that_comes_twice(tmp_path):
    instance = yard("2027-04-03T16:30:00Z", [-60, 0, 600])
    written(tmp_path, instance)
    assert read(tmp_path / "yard.xlsx", {}) == instance


def test_a_time_that_comes_twice_is_refused_with_both_its_readings(tmp_path):
    path = save_text(tmp_path, "id,length,ready\n1,5,2027-04-04 02:30")
    message = refusal(path, SETTINGS | {"plan_start": "2027-04-01"}, timezone=SYDNEY)
    assert "2027-04-04 02:30+11:00 before the change, or 2027-04-04 02:30+10:00 after" in message


def test_a_flag_that_overrides_the_workbooks_zone_gets_a_warning(tmp_path):
    written(tmp_path, yard("2027-03-01T00:00:00Z", [0]))
    instance, warned = read_with_warnings(tmp_path / "yard.xlsx", {}, timezone="Australia/Perth")
    assert instance == yard("2027-03-01T03:00:00Z", [0], "Australia/Perth")
    assert "read in 'Australia/Perth' (--timezone), not in 'Australia/Sydney'" in warned


def test_json_keeps_its_moments_under_the_flag_and_lends_its_zone_to_other_flags(tmp_path):
    path = tmp_path / "yard.json"
    write_instance(yard("2027-03-01T00:00:00Z", [0]), path)
    assert read(path, {}, timezone="Asia/Tokyo") == yard("2027-03-01T00:00:00Z", [0], "Asia/Tokyo")
    assert read(path, {"plan_start": "2027-03-02 11:00"}) == yard("2027-03-02T00:00:00Z", [0])
    assert read(path, {"stack_origin": "2027-03-01 12:00"}).stack_origin == 60


def test_an_unknown_zone_is_not_written(tmp_path):
    with pytest.raises(FileError, match="time_zone: 'Mars' is unknown"):
        written(tmp_path, Instance(time_zone="Mars"))


def test_a_heading_may_name_the_zone_of_its_column(tmp_path):
    path = save_text(tmp_path, "id,length,Ready (Asia/Tokyo)\n1,5,2027-03-01 06:00")
    instance = read(path, SETTINGS | {"plan_start": "2027-03-01 06:00"}, timezone=SYDNEY)
    assert instance.stockpiles[0].ready_time == 120


def test_times_before_the_start_are_negative(tmp_path):
    path = save_book(
        tmp_path,
        Stockpiles=[["ID", "Length", "Ready"], ["S1", 100, datetime(2027, 2, 28, 6)]],
        Downtimes=[["Machine", "From", "To"], ["R0", datetime(2027, 2, 28, 22), 60]],
    )
    instance = read(path, SETTINGS | {"plan_start": "2027-03-01 06:00"})
    assert instance.stockpiles[0].ready_time == -1440
    assert instance.rails[0].reclaimers[0].downtimes[0].start_time == -480


def test_a_vessel_with_no_cargo_is_left_out_and_the_others_keep_their_rows(tmp_path):
    vessels = [["Vessel", "ETA"], ["Skua", 900], ["Tern", 60]]
    file = InstanceFile(save_book(tmp_path, Stockpiles=PILES, Vessels=vessels), Conventions())
    assert [(vessel.id, vessel.eta) for vessel in file.read(SETTINGS, ()).vessels] == [("Tern", 60)]
    assert file.warnings == [f"{file.path}: vessels with no cargo yet are left out: 'Skua'"]
    assert "row 3" in file.locate("instance.vessels[0].eta")


def test_a_workbook_offers_drop_down_lists(tmp_path):
    book = written(tmp_path, message_from({"rails": [{"reclaimers": [{"id": "R"}]}]}))
    lists = {
        (sheet.title, str(offer.sqref).split(":")[0]): offer.formula1
        for sheet in book
        for offer in sheet.data_validations.dataValidation
    }
    assert book["Settings"]["A11"].value == "Objective"
    assert lists["Settings", "B11"] == '"makespan,vessel-delay"'
    assert lists["Settings", "B14"] == '"yes,no"'
    assert lists["Stockpiles", "B2"] == '"A,B"'
    assert lists["Stockpiles", "I2"].startswith("Vessels!$A$2:")
    assert lists["Stockpiles", "H2"] == lists["Downtimes", "A2"] == "Reclaimers!$C$2:$C$501"


def test_the_summary_gives_counts_tonnes_and_arrivals():
    instance = yard("2027-03-31T19:00:00Z", [1500, 0])
    instance.stockpiles[0].tonnes = 42000
    assert summary(instance) == (
        "2 stockpiles, 42,000 t in 1 of them, 2 vessels, "
        "arriving Thu 01 Apr 06:00 to Fri 02 Apr 07:00 (Australia/Sydney)"
    )
    instance.ClearField("plan_start")
    assert summary(instance).endswith("arriving at minute 0 to 1,500")
    assert summary(Instance()) == "0 stockpiles, 0 vessels"
