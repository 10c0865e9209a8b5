import pytest

from tests.support.instances import message_from
from tests.support.sheets import SETTINGS, read, read_with_warnings, refusal, save_text

CLEAN = "id,pad,start,length,tonnes\n007,A,40,160.5,42000\nSüd,B,1200,200,54000\n"
SEMICOLONS = CLEAN.replace(",", ";")
BODY = CLEAN.partition("\n")[2]
YARD = message_from(
    SETTINGS
    | {
        "stockpiles": [
            {"id": "007", "pad": "A", "start": 40, "length": 160.5, "tonnes": 42000},
            {"id": "Süd", "pad": "B", "start": 1200, "length": 200, "tonnes": 54000},
        ]
    }
)
FORMS = {
    "clean": CLEAN,
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last line break": CLEAN.strip(),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "declared separator": "sep=:\n" + CLEAN.replace(",", ":"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": CLEAN.replace("160.5", '"160,5"'),
    "thousands by comma": CLEAN.replace("1200", '"1,200"').replace("42000", '"42,000"'),
    "thousands by point": SEMICOLONS.replace(".", ",").replace("1200", "1.200"),
    "thousands by space": CLEAN.replace("42000", "42\u202f000").replace("1200", "1 200"),
    "thousands by apostrophe": CLEAN.replace("42000", "42'000"),
    "exponents": CLEAN.replace("42000", "4.2E+04"),
    "title": "Stockpile plan; week 9, north\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "empty first column": "," + CLEAN.strip().replace("\n", "\n,"),
    "stray spaces": CLEAN.replace(",", " ,\u00a0"),
    "trailing separators": "id,pad,start,length,tonnes\n" + BODY.replace("\n", ",\n"),
    "extra column": CLEAN.replace("\n", ',"two\nlines"\n'),
    "repeated header": CLEAN.replace("Süd", "id,pad,start,length,tonnes\nSüd"),
    "totals": CLEAN + "Total,,,360.5,96000\n",
    "subtotals": CLEAN.replace("Süd", ",A Total,,160.5,42000\nSüd"),
    "footnote": CLEAN + "\nExported from the survey\n",
    "id kept as text": CLEAN.replace("007", '="007"'),
    "synonyms": "STOCKPILE,Pad,From (m),Length [m],Tonnage (t)\n" + BODY,
    "units unbracketed": "Stockpile ID,pad,start_m,Length in metres,Tonnes / t\n" + BODY,
    "row of units": "id,pad,start,length,tonnes\n,,(m),m,kt\n" + BODY.replace("000", ""),
    "row of units with dashes": "id,pad,start,length,tonnes\n-,-,m,m,-\n" + BODY,
    "full-width forms": CLEAN.replace("start", "start\uff08m\uff09").replace("40", "\uff14\uff10"),
    "units in cells": CLEAN.replace("1200", "1.2 km").replace("42000", "42000t"),
    "other units": "ID,Pad,From (km),Length (cm),Mass (kt)\n007,A,.04,16050,42\nSüd,B,1.2,2e4,54",
    "to": "ID,Pad,From (m),To (m),Tonnes\n007,A,40,200.5,42000\nSüd,B,1200,1400,54000",
    "to and length": "ID,Pad,To,Length,Tonnes\n007,A,200.5,160.5,42000\nSüd,B,1400,200,54000",
    "equal twins": "ID,Pad,Start,Len,Tonnes,Stockpile\n007,A,40,160.5,42000,007\n"
    "Süd,B,1200,200,54000,Süd",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_way_of_saving_gives_the_clean_result(tmp_path, form):
    assert read(save_text(tmp_path, FORMS[form])) == YARD


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_each_encoding_gives_the_clean_result(tmp_path, encoding):
    assert read(save_text(tmp_path, CLEAN, encoding=encoding)) == YARD


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Côte d\u2019Azur", "cp1252"),
        ("Hałda węgla", "cp1250"),
        ("Штабель угля", "cp1251"),
        ("石炭の山", "cp932"),
    ],
)
def test_a_code_page_is_detected_and_named(tmp_path, name, page):
    path = save_text(tmp_path, CLEAN.replace("Süd", name), encoding=page)
    instance, warned = read_with_warnings(path)
    assert instance.stockpiles[1].id == name
    assert page in warned
    assert "--encoding" in warned


def test_a_named_encoding_is_obeyed(tmp_path):
    path = save_text(tmp_path, CLEAN.replace("Süd", "Uhlí č"), encoding="cp1250")
    instance, warned = read_with_warnings(path, encoding="cp1250")
    assert (instance.stockpiles[1].id, warned) == ("Uhlí č", "")
    assert "'klingon' is unknown" in refusal(path, encoding="klingon")


def test_damaged_utf8_is_not_taken_for_a_code_page(tmp_path):
    path = tmp_path / "yard.csv"
    path.write_bytes(CLEAN.encode() + "Öst,A,500,10,1\n".encode("cp1252"))
    assert "line 4: this is not utf-8" in refusal(path)


def test_a_clean_table_gives_no_warning(tmp_path):
    assert read_with_warnings(save_text(tmp_path, CLEAN))[1] == ""


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("id,length,Ash %,Strat\n1,5,9,0", "C 'Ash %', D 'Strat' (did you mean 'Start'?)"),
        ("id,name,length\n1,first,5", "ignored columns: B 'name'"),
        ("id,length,Vessel tonnes\n1,5,9", "ignored columns: C 'Vessel tonnes'"),
        ("id,length,Tons\n1,5,9", "took column 'Tons' for 'Tonnes'"),
        ("id,,length\n1,x,5", "B with no heading"),
        (FORMS["totals"], "rows 4 ('Total')"),
        ("Pad length,900\n" + CLEAN, "rows 1 ('Pad length')"),
        ("id,length,tonnes\n1,5\n", "rows 2 are short"),
        ("id,length\n1,12.125", "read as a decimal point"),
        ("id,pad,length\n1,North,5\n2,South,5", "'North', 'South' to lie along one rail"),
    ],
)
def test_what_is_ignored_or_assumed_is_named(tmp_path, text, warning):
    assert warning in read_with_warnings(save_text(tmp_path, text))[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id;length\n1;1,200", "row 2, column B ('length'): '1,200' is ambiguous: 1200 with --dec"),
        ('id,length\n1,"1,200"', "'1,200' is ambiguous"),
        ("id\tlength\n1\t1.200", "'1.200' is ambiguous"),
        ("id;length\n1;1,5\n2;2.5\n3;1,200", "row 4, column B ('length'): '1,200' is ambiguous"),
        ("id;length\n1;1,20,0", "expected a number, not '1,20,0'"),
        ("id,length\n1,NaN", "expected a number, not 'NaN'"),
        ("id,length\n1,1e999", "expected a finite number"),
        ("id,length\n1,5 t", "'t' is not a unit of this column"),
        ("id,length,start\n1,5,-", "column C ('start'): expected a number, not '-'"),
        ("id,length\n#REF!,5", "column A ('id'): the cell holds the spreadsheet error '#REF!'"),
        ("id,Length (chains)\n1,5", "row 1, column B ('Length (chains)'): 'chains' is not a unit"),
        ("id,length,Length\n1,5,6", "column C ('Length'): this and column B ('length') both mean"),
        ("id,Length (m),Length (ft)\n1,5,5", "both mean 'Length', and differ"),
        ("id,from,to,length\n1,10,30,25", "the length is 25 m, but from Start to To is 20 m"),
        ("id,from,to\n1,30,10", "column C ('to'): the right end, 10 m, must lie past the start"),
        ("id,to\n1,30", "a To needs a Start or a Length"),
        ("id,length\n1,\n", "row 2, column B ('length'): stockpile '1' needs a Length"),
        ("id,length\n1,5\n,5", "row 3, column A ('id'): the stockpile has no id"),
        ("id,length\n1,1,200", "row 2: 3 cells under a header of 2"),
        ("id,length,note\n1,5,\n2,1,200,", "row 3: 4 cells under a header of 3"),
        ('id,length,note\n1,5,"open\n2,6,x', 'row 2: a quote (") is opened'),
        ('id,length,note\n1,5,"a\n2,6,b"\n3,7,c', 'row 2: a quote (") is opened'),
        ("1,A,0,5\n2,B,0,5", "row 1: expected a header with a column 'Stockpile' or 'ID'"),
        ("id,pad,length\n1,A,5\n2,B,5\n3,C,5", "'C' (stockpile '3'), which cannot be the two"),
        ("id,pad,length\n1,A,5\n2,a,5", "which cannot be the two sides of one rail"),
        ("<html><table>", "this is HTML or XML"),
        (" \n", "the file is empty"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_place_and_cause(tmp_path, text, message):
    assert message in refusal(save_text(tmp_path, text))


@pytest.mark.parametrize(("mark", "length"), [("point", 1200), ("comma", 1.2)])
def test_the_decimal_flag_settles_an_ambiguous_number(tmp_path, mark, length):
    path = save_text(tmp_path, "id;length\n1;1,200")
    assert read(path, decimal=mark).stockpiles[0].length == length


def test_a_number_that_contradicts_the_decimal_flag_is_refused(tmp_path):
    assert "not a number with a decimal comma" in refusal(
        save_text(tmp_path, CLEAN), decimal="comma"
    )


def test_an_id_is_no_evidence_of_the_decimal_mark(tmp_path):
    assert "ambiguous" in refusal(save_text(tmp_path, "id;length\n1.1;1,200"))


def test_lengths_are_worked_out_in_decimals(tmp_path):
    path = save_text(tmp_path, "id,pad,from,to (ft)\n1,A,0.1,10")
    assert read(path).stockpiles[0].length == 2.948


def test_a_placed_stockpile_named_total_is_kept(tmp_path):
    assert read(save_text(tmp_path, CLEAN.replace("007", "Total"))).stockpiles[0].id == "Total"


def test_many_faults_are_reported_together_but_not_without_end(tmp_path):
    lines = refusal(save_text(tmp_path, "id,length\n" + "1,x\n" * 50)).splitlines()
    assert len(lines) == 21
    assert all(line.startswith(f"{tmp_path}/yard.csv: ") for line in lines)


def test_a_missing_setting_names_its_flag(tmp_path):
    assert "give --travel-speed" in refusal(save_text(tmp_path, CLEAN), {"pad_length": 5})


def test_rails_can_be_described(tmp_path):
    path = save_text(tmp_path, "id,pad,length\n1,A,5\n2,B,5\n3,C,5")
    rails = read(path, rails=["A,B:R0,R1", "C:R2"]).rails
    found = [(rail.pads, [machine.id for machine in rail.reclaimers]) for rail in rails]
    assert found == [(["A", "B"], ["R0", "R1"]), (["C"], ["R2"])]
    assert "--rail: expected pads and reclaimers" in refusal(path, rails=["A,B"])


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    path = save_text(tmp_path, CLEAN + " " * 2**20)
    assert "the size limit is 1 MB (--max-file-mb)" in refusal(path, max_file_mb=1)
    path = save_text(tmp_path, "id,length\n" + "1,1\n" * 5000)
    assert "the limit is 4,000 rows" in refusal(path, max_file_mb=1)


def test_a_missing_file_and_a_folder_are_file_errors(tmp_path):
    assert "No such file" in refusal(tmp_path / "none.csv")
    assert "Is a directory" in refusal(tmp_path)


def test_every_missing_setting_is_named_at_the_first_try(tmp_path):
    table = "Stockpile,Length,Vessel,ETA\nS1,10,Tern,2027-03-01 06:00\n"
    message = refusal(save_text(tmp_path, table, "piles.csv"), {})
    for needed in ("--pad-length", "--travel-speed", "--plan-start"):
        assert needed in message


@pytest.mark.parametrize(
    "text",
    [
        "| id | length |\n|:---|---:|\n| S1 | 10 |\n| S2 | 20 |",
        "+--+--+\n| id | length |\n+====+========+\n| S1 | 10 |\n+--+--+\n| S2 | 20 |\n+--+",
        " id | length\n----+-------\n S1 |     10\n S2 |     20\n(2 rows)",
        "┌──┬──┐\n│id│length│\n├──┼──┤\n│S1│10│\n│S2│20│\n└──┴──┘",
        "id,length\n--,------\nS1,10\nS2,20",
        "Stock of 1 March\n-----\n|id|length|\n|-----|\n|S1|10|\n-----\n\f\n"
        "Stock of 1 March\n-----\n|id|length|\n|-----|\n|S2|20|\n|-----|\n|*|30|\n-----",
    ],
)
def test_the_rules_of_a_printed_list_are_passed_over(tmp_path, text):
    piles = read(save_text(tmp_path, text)).stockpiles
    assert [(pile.id, pile.length) for pile in piles] == [("S1", 10), ("S2", 20)]


@pytest.mark.parametrize(
    "head",
    [
        "MIME-Version: 1.0\r\n",
        "From: <Saved by a browser>\r\nSubject: Stock,\r\n of March\r\nMIME-Version: 1.0\r\n",
        'Content-Type: multipart/related; boundary="b"\n',
        "<!-- saved -->",
        '<meta charset="utf-8">',
    ],
)
def test_html_in_any_wrapping_gets_the_same_advice(tmp_path, head):
    path = save_text(tmp_path, f"{head}<table><tr><td>ID</td></tr></table>", "yard.xls")
    assert "this is HTML or XML" in refusal(path)


def test_a_list_in_double_rules_is_read(tmp_path):
    text = "╔══╦══╗\n║ ID ║ Length ║\n╠══╬══╣\n║ S1 ║ 100 ║\n╚══╩══╝"
    assert [(x.id, x.length) for x in read(save_text(tmp_path, text)).stockpiles] == [("S1", 100)]
