"""docs/day.md, followed as a planner would; and the turns of the day that it leaves out."""

import json
import re
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from bucketwheel.client import read_instance

PAGE = Path(__file__).parents[2] / "docs" / "day.md"
STEP = re.compile(
    r"```sh\n(?P<commands>.*?)```|```text\n(?P<shown>.*?)```"
    r"|change the local start of (?P<pile>\w+) to (?P<time>[\d-]+ [\d:]+)"
    r"|\| (?P<sheet>Vessels|Stockpiles|Trains) \| (?P<row>\S+) "
    r"\| (?P<column>[\w ]+) \| (?P<value>[^|]+) \|",
    re.DOTALL,
)
LOCAL_START = "Start (Australia/Sydney)"


def edit(cells):
    """`cells` are by stockpile and heading."""
    book = openpyxl.load_workbook("work.xlsx")
    header, *rows = book["Work list"].rows
    columns = [cell.value for cell in header]
    for (stockpile, heading), value in cells.items():
        (row,) = (row for row in rows if row[1].value == stockpile)
        row[columns.index(heading)].value = value
    book.save("work.xlsx")


def enter(sheet_name, name, heading, text):
    book = openpyxl.load_workbook("week.xlsx")
    sheet = book[sheet_name]
    headings = [cell.value.partition(" (")[0] for cell in sheet[1]]
    if heading not in headings:
        headings.append(heading)
        sheet.cell(1, len(headings), heading)
    (row,) = (row[0].row for row in sheet.rows if row[0].value == name)
    value = int(text) if text.isdecimal() else datetime.fromisoformat(text)
    cell = sheet.cell(row, headings.index(heading) + 1, value)
    cell.number_format = "General" if text.isdecimal() else "yyyy-mm-dd hh:mm"
    book.save("week.xlsx")


def test_the_commands_of_the_page_print_what_it_shows(run, server):
    server.await_prepared("rebuild", "cp-sat")
    printed, seen = "", 0
    for step in STEP.finditer(PAGE.read_text()):
        if step["commands"]:
            for line in step["commands"].replace("\\\n", "").splitlines():
                hurry = " --time-limit 2" * line.startswith("bucketwheel replan")
                done = run(
                    line.removeprefix("bucketwheel ") + hurry, code=int("# exits with 1" in line)
                )
                assert "Warning" not in done.err
                printed = done.out
        elif step["shown"]:
            for line in step["shown"].splitlines():
                assert line in printed
                seen += 1
        elif step["sheet"]:
            enter(*step.group("sheet", "row", "column", "value"))
        else:
            edit({(step["pile"], LOCAL_START): datetime.fromisoformat(step["time"])})
    assert seen >= 8
    assert all(Path(f"{name}.html").stat().st_size for name in ("plan", "what-if", "wed"))


def test_a_new_plan_can_be_replanned_with_its_remainder(run, planned):
    news = "--at 23h --down R0=24h --remainder rest.xlsx --out new.json --gap-limit 1"
    run(f"replan yard.xlsx plan.json --timezone Australia/Sydney {news}")
    assert read_instance("rest.xlsx").vessels[0].berthed
    assert "Note" not in run("check rest.xlsx new.json").err
    assert "Nothing changed" in run("replan rest.xlsx new.json --at 7h --freeze 9d").out


@pytest.fixture
def planned(run):
    run("template yard.xlsx")
    options = "--timezone Australia/Sydney --gap-limit 1 --out plan.json --out work.xlsx"
    return run(f"solve yard.xlsx {options}")


def test_rows_without_a_start_are_timed_and_can_start_a_search(run, planned):
    assert "Times are in Australia/Sydney, from Mon 01 Mar 06:00 AEDT." in planned.out
    Path("order.csv").write_text("Machine,Stockpile\nR0,S1\nR0,S2\nR0,S4\nR1,S3\nR1,S5\nR1,S6\n")
    checked = run("check yard.xlsx order.csv --out timed.json").out
    assert re.search(r"S1 .* Mon 01 Mar 06:01  Mon 01 Mar 13:01  42,000  Kestrel", checked)
    by_hand = json.loads(Path("timed.json").read_text())["objective"]
    solved = run("solve yard.xlsx --warm-start order.csv --solver greedy --json").out
    assert json.loads(solved)["objective"] <= by_hand + 1e-6


def test_a_list_with_a_clash_is_not_written_but_still_guides_a_search(run, planned):
    yard = "yard.xlsx --timezone Australia/Sydney"
    edit({("S4", "Machine"): "R1"})
    checked = run(f"check {yard} work.xlsx --out bad.json --report bad.html", code=1)
    assert "'S4'" in checked.out
    assert (Path("bad.json").exists(), Path("bad.html").exists()) == (False, True)
    assert "only guides" in run(f"solve {yard} --warm-start work.xlsx --gap-limit 1").err


def test_replan_takes_a_work_list_and_with_no_news_keeps_it(run, planned):
    line = "replan yard.xlsx work.xlsx --timezone Australia/Sydney --at 3h --freeze 9d"
    printed = run(line).out
    assert "Nothing changed" in printed
    assert re.search(r"Kestrel +Mon 01 Mar 06:00 +Mon 01 Mar 09:00 .* already loading", printed)


def test_replan_refuses_bad_news_by_its_flag_and_spares_its_inputs(run, planned):
    for flags, words in {
        "--down R7=1h": "--down: the yard has no reclaimer 'R7'",
        "--eta Osprey": "--eta takes NAME=TIME",
        "--out plan.json": "being read",
        "--remainder new.json --out new.json": "writes this file too",
    }.items():
        assert words in run(f"replan yard.xlsx plan.json --at 1h {flags}", code=2).err


def test_a_sailing_that_is_moved_by_hand_has_its_cost(run):
    run("template yard.xlsx --kind tide")
    run("solve yard.xlsx --solver greedy --out work.xlsx")
    edit({("FUL-2", LOCAL_START.replace("Start", "Sails")): datetime(2027, 3, 9, 6)})
    assert re.search(r"Fulmar +Tue 09 Mar 06:00", run("check yard.xlsx work.xlsx", code=1).out)
