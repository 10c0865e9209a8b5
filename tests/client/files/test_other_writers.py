"""Workbooks as other programs write them, LibreOffice itself among them."""

import re
import struct
import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from bucketwheel.client.files import write_instance
from tests.support.instances import message_from
from tests.support.sheets import (
    SETTINGS,
    read,
    read_with_warnings,
    refusal,
    rewrite_part,
    save_book,
    save_text,
)
from tests.support.tools import require

DATED = SETTINGS | {"plan_start": "2027-03-01 06:00"}
PILES = [["ID", "Length", "Ready"], ["S1", 100, datetime(2027, 3, 1, 8)], ["S2", 150, 60]]
HERE = Path(__file__).parent
FORMATS = ("xlsx", "xls", "ods")
SAMPLES = [
    *("east-asian-time-format", "scaled-by-format", "struck-out-row", "two-row-header"),
    *("unit-in-format", "template", "cycle", "typed"),
]


def repack(path, rename=lambda name: name, change=lambda data: data):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(rename(name), change(data))
    return path


def prefixed(data):
    if b'xmlns="http://schemas.openxmlformats.org/spreadsheetml' not in data:
        return data
    return re.sub(rb"<(/?)(?=\w+[ />])", rb"<\1x:", data).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize(
    "how",
    [
        {"rename": str.upper},
        {"rename": lambda name: name.replace("/", "\\")},
        {
            "rename": lambda name: name.replace("workbook", "book"),
            "change": lambda data: data.replace(b"workbook.xml", b"book.xml"),
        },
        {"change": prefixed},
        {"change": lambda data: re.sub(rb'(<c|<row) r="\w+"', rb"\1", data)},
        {"change": lambda data: data.replace(b'<family val="2"', b'<family val="99" odd="1"')},
        {"change": lambda data: re.sub(rb"<(fonts|fills|cellStyles)\b.*?</\1>", b"", data)},
        {"change": lambda data: data.replace(b'<c r="B2"', b'<c r="B2" s="999"')},
        {"change": lambda data: data.decode().encode("utf-16")},
    ],
)
def test_an_odd_package_reads_like_the_usual_one(tmp_path, how):
    path = save_book(tmp_path, Yard=PILES)
    usual, before = read(path, DATED), repack(path).read_bytes()
    assert repack(path, **how).read_bytes() != before
    assert read(path, DATED) == usual


@pytest.mark.parametrize("option", [{"iso_dates": True}, {"epoch": CALENDAR_MAC_1904}])
def test_dates_may_be_stored_as_text_or_counted_from_1904(tmp_path, option):
    def choose(book):
        for name, value in option.items():
            setattr(book, name, value)

    rows = [["ID", "Length", "Ready", "Duration"], [*PILES[1], time(7, 30)]]
    (pile,) = read(save_book(tmp_path, choose, Yard=rows), DATED).stockpiles
    assert (pile.ready_time, pile.reclaim_time) == (120, 450)


@pytest.mark.parametrize("kind", ["n", "str", "s", "b", "e", "d", "inlineStr"])
@pytest.mark.parametrize("saved", [b"", b"<v />"])
def test_a_formula_of_any_type_needs_a_saved_value(tmp_path, kind, saved):
    path = save_book(tmp_path, Yard=[PILES[0], ["S1", 100, "=B2+1"]])
    rewrite_part(path, b'<c r="C2"', b'<c r="C2" t="%s"' % kind.encode())
    rewrite_part(path, b"<v />", saved)
    assert "column C ('Ready'): the formula has no saved value" in refusal(path)


def test_damage_anywhere_gets_advice_with_no_python_in_it(tmp_path):
    path = save_book(tmp_path, Yard=PILES)
    sound = path.read_bytes()
    for old, new in ((b"</sheetData>", b""), (b'r="B2"', b'r="?"'), (b"<sheets>", b"<sheets")):
        path.write_bytes(sound)
        repack(path, change=lambda data, old=old, new=new: data.replace(old, new))
        assert refusal(path).endswith("let that repair it, and save it as .xlsx")


def test_a_workbook_with_a_password_says_so(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "yard.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest><encryption-data/></manifest>")
    assert "has a password" in refusal(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    assert "has a password" in refusal(path)


def test_only_workbooks_need_the_spreadsheet_libraries(tmp_path):
    files = [save_text(tmp_path, "{}", "a.json"), save_text(tmp_path, "id,length\n1,5")]
    script = (
        "import sys; sys.modules.update(openpyxl=None, xlrd=None, defusedxml=None)\n"
        "from bucketwheel.client import read_instance\n"
        f"for path in sys.argv[1:]: print(read_instance(path, settings={SETTINGS}).pad_length)"
    )
    command = [sys.executable, "-c", script, *files, save_book(tmp_path, Yard=PILES)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.split() == ["2000.0", "2000.0"]
    assert done.stderr.endswith("pip install 'bucketwheel-client[sheets]'\n")


def type_by_hand(book):
    sheet = book["Yard"]
    sheet.merge_cells("C1:D1")
    sheet.merge_cells("B3:B4")
    sheet["A3"].number_format = '"SP-"000'
    sheet["E3"].number_format = '[>=1000]0.0,"kt";0" t"'
    sheet["E4"].number_format = '_-* #,##0" kt"_-;\\-* #,##0_-;_-* "-"??_-;_-@_-'
    sheet["A4"].font = Font(strike=True)
    sheet.row_dimensions[4].hidden = sheet.column_dimensions["F"].hidden = True


TYPED = [
    [None, None, "Position (ft)"],
    ["ID", "Pad", "From", "To", "Tonnes (kt)", "Reclaim time", "Ready", "Vessel", "Berthed"],
    [7, "A", 0, 500, 42000, timedelta(hours=31.5), datetime(2027, 3, 1, 8), "Zoë  II", True],
    ["S2", None, 600, 1000, 48, time(7, 30), datetime(2027, 3, 2), "Zoë  II"],
]
DAYS = [
    ["ID", "Length", "Vessel", "Reclaimer", "ETA date", "ETA time", "Deadline", "Pad", "Start"],
    ["S1", 100, "Tern", "R1", date(2027, 3, 2), time(18), date(2027, 3, 3), "A", 500],
    ["S2", 100, "Skua", "R0", datetime(2027, 3, 2), time(0), datetime(2027, 3, 3), "B", 700],
    ["S3", 100, "Gull", None, date(2027, 3, 2), 630, datetime(2027, 3, 3, 12)],
    [None, 100],
]
CYCLE = {
    "planStart": "2027-04-03T14:30:00Z",
    "timeZone": "Australia/Sydney",
    "berthsFreeAt": [60, 46447.5],
    "stockpiles": [{"id": "007", "length": 90.5, "stackTime": 600, "stackStart": -300.25}],
    "vessels": [{"id": "Total", "eta": 120, "stockpiles": ["007"], "weight": 0, "berthed": True}],
    "stackerStreams": [{"id": "N", "pads": ["A", "B"], "rateTph": 5000}],
    "closures": [{"pad": "A", "length": 50, "endTime": 1440}],
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A folder of originals, with a folder for each format of what LibreOffice makes of them."""
    soffice, folder = require("soffice"), tmp_path_factory.mktemp("libreoffice")
    for path in [*(HERE / "misread").iterdir(), HERE / "released" / "template.xlsx"]:
        if path.stem in SAMPLES:
            (folder / path.name).write_bytes(path.read_bytes())
    write_instance(message_from(CYCLE), folder / "cycle.xlsx")
    save_book(folder, type_by_hand, Yard=TYPED).rename(folder / "typed.xlsx")
    rows = [PILES[0], ["S1", "=50*2", '=IF(B2>0,"",1)'], ["S2", "=B2+50"], ["Yht.", "=MAX(B2:B3)"]]
    rows += [["Kaikki", "=SUM(B2:B4)"], ["Loppu", "=B4+B5"]]
    save_book(folder, Yard=rows).rename(folder / "formulas.xlsx")
    save_book(folder, Yard=[PILES[0], ["S1", 100, "=1/0"]]).rename(folder / "error.xlsx")
    path = save_book(folder, Yard=DAYS).rename(folder / "days.xlsx")
    merges = "".join(f'<mergeCell ref="{area}"/>' for area in ("C2:D2", "H2:I3", "A5:B5"))
    rewrite_part(path, b"</sheetData>", f"</sheetData><mergeCells>{merges}</mergeCells>".encode())
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for suffix in FORMATS:
        options = ["--headless", "--convert-to", suffix, "--outdir", folder / suffix]
        command = [soffice, profile, *options, *folder.glob("*.xlsx")]
        subprocess.run(command, check=True, capture_output=True)
    return folder


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("name", SAMPLES)
def test_what_libreoffice_saves_reads_like_the_original(saved, name, suffix):
    def outcome(path):
        instance, warned = read_with_warnings(path, SETTINGS if name == "cycle" else DATED)
        return instance, warned.replace(str(path), "")

    assert outcome(saved / suffix / f"{name}.{suffix}") == outcome(saved / f"{name}.xlsx")


@pytest.mark.parametrize("suffix", FORMATS)
def test_libreoffices_formulas_give_values_blanks_totals_and_errors(saved, suffix):
    piles = read(saved / suffix / f"formulas.{suffix}").stockpiles
    assert [(p.id, p.length, p.ready_time) for p in piles] == [("S1", 100, 0), ("S2", 150, 0)]
    assert "the spreadsheet error '#DIV/0!'" in refusal(saved / suffix / f"error.{suffix}")


@pytest.mark.parametrize("name", ["days.xlsx", *(f"{x}/days.{x}" for x in FORMATS)])
def test_dates_alone_times_apart_and_merged_cells_read_as_they_are_shown(saved, name):
    instance = read(saved / name, SETTINGS | {"plan_start": "2027-03-02"})
    times = [(vessel.eta, vessel.deadline) for vessel in instance.vessels]
    assert times == [(1080, 2880), (0, 1440), (390, 2160)]
    piles = [(pile.reclaimer, pile.pad, pile.HasField("start")) for pile in instance.stockpiles]
    assert piles == [("", "A", False), ("R0", "A", False), ("", "", False)]


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#NV", "#¡VALOR!", "#NOM?", "Err:502"])
def test_an_error_that_is_saved_as_zero_is_refused_in_any_language(tmp_path, error):
    (path := tmp_path / "yard.ods").write_bytes((HERE / "misread/excel-errors.ods").read_bytes())
    repack(path, change=lambda data: data.replace(b"#N/A", error.encode()))
    assert f"column C ('Start (m)'): the cell holds the spreadsheet error {error!r}" in refusal(
        path
    )
    assert "spreadsheet error" in refusal(save_text(tmp_path, f"id,length,ship\n1,5,{error}"))


def test_formulas_with_no_saved_value_are_refused_in_xls_and_ods_too(saved, tmp_path):
    data = (saved / "xls" / "formulas.xls").read_bytes()
    nothing = b"\3\0\0\0\0\0\xff\xff"
    (tmp_path / "a.xls").write_bytes(data.replace(struct.pack("<d", 100), nothing))
    (tmp_path / "a.ods").write_bytes((saved / "ods" / "formulas.ods").read_bytes())
    value = rb' office:value-type="float" office:value="100"[^>]*><text:p>100</text:p>'
    repack(tmp_path / "a.ods", change=lambda data: re.sub(value, b">", data))
    for name in ("a.xls", "a.ods"):
        assert "row 2, column B ('Length'): the formula has no saved" in refusal(tmp_path / name)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_workbook_that_was_cut_short_gets_advice(saved, tmp_path, suffix, capsys):
    (tmp_path / "cut").write_bytes((saved / suffix / f"template.{suffix}").read_bytes()[:3000])
    assert "get a new copy" in refusal(tmp_path / "cut")
    assert capsys.readouterr().out == ""
