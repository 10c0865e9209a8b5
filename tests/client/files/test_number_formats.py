import pytest

from bucketwheel.client.files.grid.number_formats import Shows, built_in_format, section_for
from tests.support.sheets import SETTINGS, read, refusal, rewrite_part, save_book

DATED = SETTINGS | {"plan_start": "2027-03-01"}


def formatted(folder, heading, value, code):
    def edit(book):
        book["Yard"]["C2"].number_format = code

    return save_book(folder, edit, Yard=[["ID", "Length", heading], ["S1", 100, value]])


@pytest.mark.parametrize(
    ("heading", "value", "code"),
    [
        ("Tonnes", 42, '0.0" kt"'),
        ("Tonnes (kt)", 42, '0.0" kt"'),
        ("Tonnes (kt)", 42000, '#,##0" t"'),
        ("Tonnes (kt)", 42000, '0.0,"kt"'),
        ("Tonnes (kt)", 42000, "0.0,"),
        ("Tonnes (kt)", 42000, '0,.0"k"'),
        ("Tonnes ('000)", 42000, "#,##0,_);[Red](#,##0,)"),
        ("Tonnes (kt)", 42, "#,##0.0"),
        ("Tonnes", 42000, '0.0,"K"'),
        ("Tonnes", 42000, '0.000,," Mt"'),
        ("Tonnes (kg)", 42e6, '#,##0," t"'),
        ("Tonnes (kg)", 42e6, "#,##0,"),
        ("Tonnes", 42, '[Blue]0.0" kt";[Red]-0.0" t";"nil";@'),
        ("Tonnes", 42, '_-* #,##0.0\\ "kt"_-;\\-* #,##0.0_-;_-* "-"??_-;_-@_-'),
        ("Tonnes", 42, '[$-C09]0.0"  kt "'),
        ("Tonnes", 42, "0.0\\ [$kt-407]"),
        ("Tonnes", 42, '"kt "0'),
        ("Tonnes", 42, 'General" kt"'),
        ("Tonnes", 42, '"a;b "0" (kt)"'),
        ("Tonnes", 42, '0.0E+00" kt"'),
        ("Tonnes", 4.2, '[DBNum1]0.0"万吨"'),
        ("Tonnes (kt)", 42000, '[<1000]0" kg";[<1000000]0.0," kt";0.0,," Mt"'),
        ("Tonnes", 42000, "#\\ ##0"),
        ("Tonnes", 42000, ";;;"),
    ],
)
def test_a_unit_counts_once_and_a_scale_is_only_for_show(tmp_path, heading, value, code):
    assert read(formatted(tmp_path, heading, value, code)).stockpiles[0].tonnes == 42000


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (2.5, '0.0" hrs"_)'),
        (2.5, "0.0 h"),
        (2.5, '# ?/4" h"'),
        (2.5, '0.0"時間"'),
        (2.5, '0.0" Std."'),
        (150, '0" min";[h]:mm'),
        (150 / 1440, "[h]:mm"),
        (150 / 1440, "[mm]"),
        (150 / 1440, '[$-411]h"時"mm"分";@'),
        (150 / 1440, "[Red][$-F400]h:mm:ss.00\\ AM/PM"),
        (150 / 1440, 'd" d "h" h"'),
    ],
)
def test_a_duration_is_what_its_format_shows(tmp_path, value, code):
    path = formatted(tmp_path, "Reclaim time (min)", value, code)
    assert read(path).stockpiles[0].reclaim_time == 150


@pytest.mark.parametrize(
    ("heading", "code", "cause"),
    [
        ("Tonnes", '0" m³"', "'m3' is not a unit of this column"),
        ("Tonnes", '0"k"', "'k' is not a unit of this column"),
        ("Tonnes", '0",000"', "shows another figure than the cell holds"),
        ("Tonnes", "0%", "shows a percentage"),
        ("Reclaim time", '0" timer"', "'timer' is not a unit of this column"),
        ("Ready", "00\\:00", "'0600' looks like a time on the clock"),
        ("Tonnes", "0\\.0", "shows another figure than the cell holds"),
        ("Ready", "0000", "'0600' looks like a time on the clock"),
        ("Ready", '0000" hrs"', "'0600 hrs' looks like a time on the clock"),
    ],
)
def test_a_format_that_may_mean_something_else_is_refused(tmp_path, heading, code, cause):
    message = refusal(formatted(tmp_path, heading, 600, code))
    assert f"row 2, column C ({heading!r}): " in message
    assert cause in message


def test_the_built_in_formats_for_dates_and_times_are_those_of_the_standard():
    timed = {n for n in range(164) if section_for(built_in_format(n), 1).shows is not Shows.NUMBER}
    assert timed == {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)}


@pytest.mark.parametrize("number", [27, 31, 34, 35, 55, 58, 71, 81])
def test_an_id_that_locales_disagree_on_gives_a_date_or_a_time_by_its_value(tmp_path, number):
    for heading, value, minutes in (("Ready", 46447.25, 360), ("Reclaim time", 0.3125, 450)):
        path = formatted(tmp_path, heading, value, "0.00")
        rewrite_part(path, b'numFmtId="2"', b'numFmtId="%d"' % number, "xl/styles.xml")
        (pile,) = read(path, DATED).stockpiles
        assert pile.ready_time + pile.reclaim_time == minutes


@pytest.mark.parametrize("code", ['[$-411]ggge"年"m"月"d"日"', "[$-404]e/m/d", "[$-x-sysdate]dddd"])
def test_a_date_in_any_calendar_is_a_date(tmp_path, code):
    assert read(formatted(tmp_path, "Ready", 46448, code), DATED).stockpiles[0].ready_time == 1440
