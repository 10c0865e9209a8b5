import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

from tests.support.sheets import (
    SETTINGS,
    read,
    read_with_warnings,
    refusal,
    rewrite_part,
    save_book,
    save_text,
)

HEADER = "ID,Pad,From,Length,Tonnes\n"
A, B = "S1,A,0,100,6000\nS2,A,200,150,9000\n", "S3,B,0,120,7000\n"
ROWS = [HEADER.strip().split(","), ["S1", "A", 0, 100, 6000], ["S2", "A", 200, 150, 9000]]


def ids(instance):
    return [pile.id for pile in instance.stockpiles]


@pytest.mark.parametrize(
    "body",
    [
        f"{A}{B}Yhteensä,,,370,22000",
        f"{A}{B},,,370,22000",
        f"{A}{B}All coal,,,,22 kt",
        f"{A}{B}Σύνολο,,200,370,22001",
        f"{A}Välisumma,A,,250,15000\n{B}Välisumma,B,,120,7000\nKaikki,,,370,22000",
        f"North side,,,250,15000\n{A}South side,,,120,7000\n{B}",
        f"Whole yard,,,370,22000\n{A}{B}",
        f"{A}{B}A ukupno,,,250,15000\nB ukupno,,,120,7000",
        f"{A}{B}合計,,,999,1",
        f"{A}{B}Total for pad B,,,999,1",
        f"{A}{B}Razem,,,,",
        f"{A}{B}3,Total,,370,22000",
        "S1,,,100,6000\nS2,,,150,9000\nS3,,,120,7000\nÖsszesen,,,370,22000",
    ],
)
def test_totals_in_any_wording_are_passed_over_and_named(tmp_path, body):
    instance, warned = read_with_warnings(save_text(tmp_path, HEADER + body))
    assert ids(instance) == ["S1", "S2", "S3"]
    assert "totals" in warned


@pytest.mark.parametrize(
    "body",
    [
        f"{A}S3,,,250,15000",
        f"{A}Spare,B,0,250,15000",
        f"{A}Spare,,,250,14000",
        f"{A}Summit,,,90,5000",
        f"{A}Soma,,,90,5000",
        f"{A}Total Energy,,,90,5000",
        f'{A}"""Total""",,,250,15000',
        "a,,,1,\nb,,,2,\nc,,,3,",
        "North,,,100,\nSouth,,,100,\nEast,,,100,",
    ],
)
def test_a_stockpile_that_only_resembles_a_total_is_kept(tmp_path, body):
    assert len(read(save_text(tmp_path, HEADER + body)).stockpiles) == 3


@pytest.mark.parametrize(
    ("body", "place"),
    [
        (f"{B}Spare,,,120,7000", "row 3, column A ('ID'): 'Spare'"),
        (f"{B}Spare,,,120,7000\nOther,,,120,7000", "row 4, column A ('ID'): 'Other'"),
        ("North,,,100,\nSouth,,,200,\nEast,,,300,", "row 4, column A ('ID'): 'East'"),
    ],
)
def test_a_row_that_may_be_either_is_refused(tmp_path, body, place):
    assert f"{place} has no place, and its figures" in refusal(save_text(tmp_path, HEADER + body))


@pytest.mark.parametrize("row", ["Total,B,200,250,15000", "Total Energy,,,90,5000"])
def test_a_stockpile_named_like_a_total_is_named(tmp_path, row):
    instance, warned = read_with_warnings(save_text(tmp_path, HEADER + A + row))
    assert len(instance.stockpiles) == 3
    assert "row 4, column A ('ID'): " in warned


def with_formulas(folder, row, saved):
    path = save_book(folder, Yard=[*ROWS, row])
    rewrite_part(path, b"</f><v />", b"</f><v>%d</v>" % saved)
    return path


@pytest.mark.parametrize(
    "formula", ["=SUBTOTAL(109,D2:D3)", "=ROUND(AVERAGE($D$2:$D$3),0)", "=D2+D3", "=SUM(T[Length])"]
)
def test_a_formula_over_the_rows_above_is_a_total_whatever_its_value(tmp_path, formula):
    assert ids(read(with_formulas(tmp_path, ["Yht.", None, None, formula], 77))) == ["S1", "S2"]


@pytest.mark.parametrize(
    "row",
    [
        ["Spare", "B", 0, "=AVERAGE(D2:D3)"],
        ["Spare", None, None, "=D3"],
        ["Spare", None, None, "=327-SUM(D2:D3)"],
        ["Spare", None, None, "=SUM(Other!D2:D3)"],
        ["Spare", "A", "=MAX(C2:C3)+300", 50],
    ],
)
def test_other_formulas_make_no_total(tmp_path, row):
    assert ids(read(with_formulas(tmp_path, row, 77))) == ["S1", "S2", "Spare"]


def test_the_declared_totals_row_of_a_table_is_a_total_whatever_it_holds(tmp_path):
    def declare(book):
        book["Yard"].add_table(Table(displayName="T", ref="A1:E4", totalsRowCount=1))

    path = save_book(tmp_path, declare, Yard=[*ROWS, ["S9", "B", 5, 5, 5]])
    instance, warned = read_with_warnings(path)
    assert ids(instance) == ["S1", "S2"]
    assert "rows 4 ('S9')" in warned
    rewrite_part(path, b"A1:E4", b"G1:K4", "xl/tables/table1.xml")
    assert ids(read(path)) == ["S1", "S2", "S9"]


def test_what_is_struck_out_is_read_and_named(tmp_path):
    def strike(book):
        book["Yard"]["A2"] = CellRichText(TextBlock(InlineFont(strike=True), "S1"))
        book["Yard"]["F3"].font = book["Settings"]["B1"].font = Font(strike=True)

    rows = [*ROWS[:2], [*ROWS[2], "an old note"]]
    warned = read_with_warnings(save_book(tmp_path, strike, Yard=rows, Settings=[["Berths", 1]]))[1]
    assert "'Yard': struck out, but read all the same: row 2\n" in warned + "\n"
    assert "'Settings': struck out, but read all the same: row 1" in warned


@pytest.mark.parametrize(
    "header",
    [
        "Stockpile,Pad,Position (ft),,Tonnes (kt)\n,,From,To,",
        ",,Position (ft),,Mass (kt)\nStockpile,Pad,From,To,Tonnes",
        ",,ft,ft,kt\nStockpile,Pad,From,To,Tonnes",
        "Units,,(ft),(ft),('000)\nStockpile,Pad,From,To,Tonnes",
        "Stockpile,,Chainage in ft,,Tonnes\nID,Pad,From,To,kt",
        "Stockpile,Pad,Start,End,Tonnes (kt)\nname,,position (ft),position (ft),(kt)",
        "Stockpile,Pad,Position,,Tonnes\n,,From,To,\n,,ft,ft,kt",
        "Week 9,,,,\n,,Position [ft],,\nID,Pad,From,To,Tonnes (kt)",
        "2027-03-01,,Position (ft),,\nID,Pad,From,To,Tonnes (kt)",
        ",,Position (ft),,\n\nID,Pad,From,To,Tonnes (kt)",
        "All lengths in ft,,,,\nID,Pad,From,To,Tonnes (kt)",
    ],
)
def test_a_header_of_several_rows_gives_its_words_and_units(tmp_path, header):
    (pile,) = read(save_text(tmp_path, f"{header}\nS1,A,500,1000,42")).stockpiles
    assert (pile.id, pile.pad, pile.start, pile.length, pile.tonnes) == (
        "S1",
        "A",
        152.4,
        152.4,
        42000,
    )


def test_a_group_gives_its_columns_their_meaning_on_every_printed_page(tmp_path):
    header = "Stockpile,,Reclaim,Stacking,,Vessel,\nID,Length,time (h),Time (h),Start,Name,ETA\n"
    text = f"{header}S1,100,2,10,-60,Tern,90\n{header}S2,100,3,10,30,Tern,90"
    instance, warned = read_with_warnings(save_text(tmp_path, text))
    found = [(p.reclaim_time, p.stack_time, p.stack_start) for p in instance.stockpiles]
    assert (found, warned) == ([(120, 600, -60), (180, 600, 30)], "")
    assert (instance.vessels[0].id, instance.vessels[0].eta) == ("Tern", 90)


def test_a_merged_unit_stops_where_its_cell_does_and_an_unmerged_one_is_named(tmp_path):
    rows = [[None, None, "Position (ft)"], ["ID", "Pad", "From", "Length"], ["S1", "A", 500, 100]]
    instance, warned = read_with_warnings(save_book(tmp_path, Yard=rows))
    assert instance.stockpiles[0].length == 30.48
    assert "took 'ft' for the unit of column D ('Length')" in warned
    rows[0] = [None, "Place (ft)"]
    path = save_book(tmp_path, lambda book: book["Yard"].merge_cells("B1:C1"), Yard=rows)
    instance, warned = read_with_warnings(path)
    assert (instance.stockpiles[0].start, instance.stockpiles[0].length, warned) == (152.4, 100, "")


@pytest.mark.parametrize(
    "title", ["Plan (draft),,", "Pad (D),,", ",Shift (h),12", "Prepared by,Survey (north),"]
)
def test_a_title_gives_no_unit(tmp_path, title):
    path = save_text(tmp_path, f"{title}\nID,Length,Reclaim time\nS1,100,60")
    assert read(path, SETTINGS).stockpiles[0].reclaim_time == 60


def test_a_unit_above_only_one_end_is_named(tmp_path):
    path = save_text(tmp_path, ",,Position (ft)\nID,From,To\nS1,100,1000")
    assert "read column 'From' in metres, unlike 'To'" in read_with_warnings(path)[1]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (",Position (chains),\nID,From,To", "'chains' is not a unit of this column"),
        (",Position (ft),\nID,From (m),To", "column B ('From (m)') names another unit"),
        (",kt,\nID,From,To", "'kt' is not a unit of this column"),
    ],
)
def test_a_unit_above_that_does_not_fit_is_refused(tmp_path, header, message):
    assert message in refusal(save_text(tmp_path, f"{header}\nS1,5,9"))
