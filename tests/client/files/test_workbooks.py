import zipfile
from datetime import datetime, time

import pytest
from openpyxl.styles import Font

from tests.support.instances import message_from
from tests.support.sheets import (
    read,
    read_with_warnings,
    refusal,
    rewrite_part,
    save_book,
    save_text,
)

HEADER = ["Stockpile", "Pad", "From (m)", "Length"]
PILES = [HEADER, ["S1", "A", 0, 100], ["S2", "A", 150, 50]]
SETTINGS = [["Pad length", 2000], ["Travel speed", 30]]


def with_cell(folder, address, value, number_format="General"):
    def edit(book):
        book["Yard"][address] = value
        if not isinstance(value, datetime):
            book["Yard"][address].number_format = number_format

    return save_book(folder, edit, Yard=PILES)


def test_a_workbook_typed_by_hand_holds_a_whole_instance(tmp_path):
    path = save_book(
        tmp_path,
        settings=[
            ["Week 9"],
            ["Parameter", "Value", "Unit"],
            ["pad_length", 1.2, "km"],
            ["Travel speed (m/s)", "0,5"],
            ["PLAN START:", datetime(2027, 3, 1)],
            ["Objective", "Mean vessel delay"],
            ["openEnd", True],
            ["Berths", None, "any"],
        ],
        Piles=PILES,
        Ships=[
            ["Ship", "Arrival", "Stockpiles", "Max pause"],
            ["Total Pride of Hexham", datetime(2027, 3, 1, 6), "S2; S1", time(1, 30)],
        ],
        Machines=[["Machine", "Pads", "Home"], ["L", "A, B", 10], ["R"], ["Far", "C"]],
        Downtime=[["Machine", "From", "To"], ["R", 60, "2027-03-01 02:00"]],
    )
    machines = [
        {"id": "L", "home": 10},
        {"id": "R", "downtimes": [{"startTime": 60, "endTime": 120}]},
    ]
    assert read(path, {}) == message_from(
        {
            "padLength": 1200,
            "travelSpeed": 30,
            "planStart": "2027-03-01T00:00:00Z",
            "objective": "OBJECTIVE_VESSEL_DELAY",
            "openEnd": True,
            "stockpiles": [
                {"id": "S1", "pad": "A", "start": 0, "length": 100},
                {"id": "S2", "pad": "A", "start": 150, "length": 50},
            ],
            "vessels": [
                {
                    "id": "Total Pride of Hexham",
                    "eta": 360,
                    "stockpiles": ["S2", "S1"],
                    "maxPause": 90,
                }
            ],
            "rails": [
                {"pads": ["A", "B"], "reclaimers": machines},
                {"pads": ["C"], "reclaimers": [{"id": "Far"}]},
            ],
        }
    )


def test_settings_may_run_across_a_row_and_flags_override_them(tmp_path):
    path = save_book(tmp_path, Settings=list(zip(*SETTINGS, strict=True)), Stockpiles=PILES)
    instance = read(path, {"travel_speed": 45})
    assert (instance.pad_length, instance.travel_speed) == (2000, 45)


def test_the_columns_of_the_settings_may_come_in_any_order(tmp_path):
    rows = [["Note", "Value", "Setting", "Unit"], ["surveyed", 2, "Pad length", "km"]]
    path = save_book(tmp_path, Settings=rows, Stockpiles=PILES)
    assert read(path, {"travel_speed": 45}).pad_length == 2000


def test_a_downtime_may_name_a_default_reclaimer(tmp_path):
    path = save_book(tmp_path, Yard=PILES, Downtimes=[["Reclaimer", "Start", "End"], ["R1", 5, 9]])
    assert [len(machine.downtimes) for machine in read(path).rails[0].reclaimers] == [0, 1]


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (7, "000", "007"),
        (1.0, "General", "1"),
        (1.1, "0.00", "1.10"),
        (7, '"SP-"00', "SP-07"),
        (1.5, "0", "1.5"),
        ("007", "@", "007"),
        ('"North"', "@", '"North"'),
    ],
)
def test_an_id_is_read_as_the_sheet_shows_it(tmp_path, value, number_format, shown):
    assert read(with_cell(tmp_path, "A2", value, number_format)).stockpiles[0].id == shown


@pytest.mark.parametrize(
    ("address", "value", "message"),
    [
        (
            "D2",
            "=C3-50",
            "sheet 'Yard', row 2, column D ('Length'): the formula has no saved value",
        ),
        ("C2", "#DIV/0!", "the spreadsheet error '#DIV/0!'"),
        ("D2", datetime(2027, 5, 1), "expected a number, not the date 2027-05-01"),
        ("A2", datetime(2027, 2, 1), "format the column as text"),
        ("A2", 12345678901234567, "has lost its last digits"),
        ("D2", True, "expected a number, not TRUE"),
        ("D2", "1,200", "ambiguous"),
    ],
)
def test_a_cell_with_no_sure_value_is_refused(tmp_path, address, value, message):
    assert message in refusal(with_cell(tmp_path, address, value))


@pytest.mark.parametrize(
    ("value", "number_format"), [(0.1, '0.0 "km"'), (0.1, r"0.0\ \k\m"), (100, '0.0,"km"')]
)
def test_a_unit_in_the_number_format_counts(tmp_path, value, number_format):
    assert read(with_cell(tmp_path, "D2", value, number_format)).stockpiles[0].length == 100


def test_a_formula_gives_its_saved_value_unless_that_is_a_stand_in(tmp_path):
    path = with_cell(tmp_path, "C3", "=D2+20")
    rewrite_part(path, b"</f><v />", b"</f><v>120</v>")
    assert read(path).stockpiles[1].start == 120
    rewrite_part(path, b"<v>120</v>", b"<v>0</v>")
    assert "the formula has no saved value" in refusal(path)


def test_an_error_in_an_ignored_column_does_no_harm(tmp_path):
    assert len(read(with_cell(tmp_path, "F2", "#N/A")).stockpiles) == 2


def test_a_merged_pad_serves_its_rows_but_a_merged_length_is_refused(tmp_path):
    path = save_book(tmp_path, lambda book: book["Yard"].merge_cells("B2:B3"), Yard=PILES)
    assert [pile.pad for pile in read(path).stockpiles] == ["A", "A"]
    path = save_book(tmp_path, lambda book: book["Yard"].merge_cells("D2:D3"), Yard=PILES)
    assert "row 3, column D ('Length'): the cell is merged" in refusal(path)


def test_a_header_may_span_two_rows(tmp_path):
    def merge(book):
        for cells in ("A1:A2", "B1:B2", "C1:D1"):
            book["Yard"].merge_cells(cells)

    rows = [["ID", "Pad", "Chainage"], [None, None, "From", "To"], ["S1", "A", 10, 40]]
    assert read(save_book(tmp_path, merge, Yard=rows)).stockpiles[0].length == 30


def test_hidden_rows_and_columns_are_read_and_named(tmp_path):
    def hide(book):
        book["Yard"].row_dimensions[3].hidden = True
        book["Yard"].column_dimensions["B"].hidden = True

    instance, warned = read_with_warnings(save_book(tmp_path, hide, Yard=PILES))
    assert instance.stockpiles[1].pad == "A"
    assert "hidden, but read all the same: column B, row 3" in warned


def test_the_stockpile_sheet_is_found_among_others_which_are_named(tmp_path):
    instance, warned = read_with_warnings(save_book(tmp_path, Cover=[["Plan"]], Week9=PILES))
    assert len(instance.stockpiles) == 2
    assert "ignored sheets: 'Cover'" in warned


def test_one_of_two_stockpile_sheets_must_be_chosen(tmp_path):
    path = save_book(tmp_path, Week9=PILES, Week10=PILES[:2])
    assert "choose it with --sheet" in refusal(path)
    assert len(read(path, sheet="week10").stockpiles) == 1
    assert "there is no 'Week11'" in refusal(path, sheet="Week11")


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Vesels": [["Vessel"]]}, "sheet 'Vesels': did you mean 'Vessels'?"),
        ({"Piles": PILES}, "both hold the stockpiles"),
        ({"Settings": [["Saftey gap", 5]]}, "'Saftey gap' (did you mean 'Safety gap'?)"),
        ({"Settings": [["Berths", 1], ["berths", 2]]}, "already set in row 1"),
        ({"Settings": [["Berths", None, 2]]}, "column B ('Berths'): empty, with a cell beyond"),
        ({"Settings": [["Open end", "maybe"]]}, "expected yes or no"),
        ({"Settings": [["Objective", "cost"]]}, "expected makespan or vessel-delay"),
        ({"Downtimes": [["Reclaimer", "End"], ["R7", 5]]}, "'R7' is not one of 'R0', 'R1'"),
        ({"Downtimes": [["Reclaimer", "Start"], ["R0", 5]]}, "the downtime has no end"),
        ({"Vessels": [["Vessel"], ["Osprey"]]}, "not on the Vessels sheet (did you mean 'Osprey'"),
        ({"Vessels": [["Vessel", "Stockpiles"], ["Ospray", "S9"]]}, "gives this vessel 'S1'"),
    ],
)
def test_a_slip_on_any_sheet_is_refused(tmp_path, sheets, message):
    piles = [["ID", "Length", "Vessel"], ["S1", 5, "Ospray"]]
    assert message in refusal(save_book(tmp_path, Stockpiles=piles, **sheets))


@pytest.mark.parametrize("declared", [b"A1:XFD1048576", b"A1:A1"])
def test_the_declared_size_of_a_sheet_is_not_believed(tmp_path, declared):
    def style_last_cell(book):
        book["Yard"]["E9"].font = Font(bold=True)

    path = save_book(tmp_path, style_last_cell, Yard=PILES)
    rewrite_part(path, b"A1:E9", declared)
    rewrite_part(path, b'<row r="9"><c r="E9"', b'<row r="1048576"><c r="XFD1048576"')
    assert len(read(path).stockpiles) == 2


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path):
    path = save_book(tmp_path, Yard=PILES)
    rewrite_part(path, b"</sheetData>", b" " * 2**20 + b"</sheetData>")
    assert path.stat().st_size < 10_000
    assert "the workbook, unpacked, is too large" in refusal(path, max_file_mb=1)


def test_the_content_decides_the_format_when_the_name_lies(tmp_path):
    assert len(read(save_book(tmp_path, Yard=PILES).rename(tmp_path / "a.csv")).stockpiles) == 2
    assert len(read(save_text(tmp_path, "id\tlength\n1\t5", "a.xls")).stockpiles) == 1
    assert read(save_text(tmp_path, '{"name": "x"}', "a.txt")).name == "x"


def test_other_formats_and_damage_get_a_plain_message(tmp_path):
    path = save_book(tmp_path, Yard=PILES)
    rewrite_part(path, b"</sheetData>", b"")
    assert "the workbook is damaged" in refusal(path)
    path.write_bytes(path.read_bytes()[:900])
    assert "the workbook is damaged" in refusal(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
    assert "the workbook is damaged" in refusal(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")
    assert "not an .xlsx or .ods workbook" in refusal(path)
