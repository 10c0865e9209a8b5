"""A saved plan's clock, shifts by the wall clock, and the lists and pages of a replanning."""

import json
import re
import shutil
from pathlib import Path

import pytest

from bucketwheel.client import read_instance
from bucketwheel.client.timetable import clock

PLANS = Path(__file__).with_name("plans")


@pytest.fixture(autouse=True)
def files(run):
    shutil.copytree(PLANS, ".", dirs_exist_ok=True)


def test_a_plan_that_was_saved_without_its_clock_is_not_slid_along_in_silence(run):
    done = run('replan rolled.xlsx rolled.plan.json --at "2027-03-02 06:00" --json')
    assert "taken to start 1 d before the yard's plan start" in done.err
    assert len(json.loads(done.out)["replanning"]["instance"]["stockpiles"]) == 1


@pytest.mark.parametrize("solver", ["auto", "greedy", "rebuild", "cp-sat"])
def test_shifts_by_the_clock_keep_their_hours_when_the_clocks_change(run, solver):
    done = run(
        f"solve shifts.json --stack-by-clock --solver {solver} --time-limit 20 --gap-limit 1 --json"
    )
    with pytest.warns(UserWarning, match="the clocks change during this plan"):
        yard = read_instance("shifts.json")
    starts = [place["stackStart"] for place in json.loads(done.out)["schedule"]["placements"]]
    assert {clock(yard, start)[-5:] for start in starts} <= {"06:00", "14:00", "22:00"}
    assert "Warning" not in done.err


def test_a_plain_step_is_warned_of_and_its_plan_breaks_the_shifts(run):
    assert "--stack-by-clock" in run("solve shifts.json --gap-limit 1 --out plan.json").err
    assert "'S2'" in run("check shifts.json plan.json --stack-by-clock", code=1).out


def test_shifts_keep_their_hours_in_a_replanning_after_the_change(run):
    run("solve shifts.json --stack-by-clock --gap-limit 1 --out plan.json")
    line = 'replan shifts.json plan.json --stack-by-clock --at "2027-04-04 09:10" --freeze 9d'
    assert "Nothing changed" in run(line).out


@pytest.fixture
def replanned(run):
    run("template yard.xlsx")
    run("solve yard.xlsx --gap-limit 1 --out plan.json")
    news = "--at 20h --down R0=3h --gap-limit 1"
    run(f"replan yard.xlsx plan.json {news} --out new.json --out work.xlsx --report new.html")


def test_the_report_shows_what_changed_and_the_ships_that_have_gone(replanned):
    changes, gone = re.findall(
        r'<section id="(?:changes|gone)">(.*?)</section>', Path("new.html").read_text(), re.DOTALL
    )
    assert "Petrel" in changes
    assert "later" in changes
    assert "Kestrel" in gone


def test_a_replanned_plan_is_checked_and_compared_with_the_one_workbook(run, replanned):
    assert "The schedule is feasible" in run("check yard.xlsx new.json").out
    assert (
        "From plan.json to new.json"
        in run("compare yard.xlsx plan.json new.json --gap-limit 1").out
    )
    assert "give the plan's JSON" in run("replan yard.xlsx work.xlsx --at 22h", code=2).err


def sheets(path):
    pages = re.findall(r'<section class="sheet">(.*?)</section>', Path(path).read_text(), re.DOTALL)
    return {re.search("<h2>(.*)</h2>", page)[1]: page for page in pages}


def test_a_shift_list_has_a_page_for_each_machine_with_local_times_first(run):
    run("template yard.xlsx")
    run("solve yard.xlsx --timezone Australia/Sydney --gap-limit 1 --shift-list crews.html")
    pages = sheets("crews.html")
    assert list(pages) == ["R0", "R1", "Stacking Inloading"]
    assert '<tr><th scope="row">Mon 01 Mar 06:0' in pages["R0"]


def test_a_shift_in_which_the_clocks_change_keeps_its_hours(run):
    line = "solve shifts.json --stack-by-clock --gap-limit 1 --shift-list crews.html --shifts"
    run(f"{line} 6:00,14:00,22:00")
    hours = {re.sub(r"\w+ \d+ \w+ | AE.T", "", title) for title in sheets("crews.html")}
    assert hours <= {"06:00 to 14:00", "14:00 to 22:00", "22:00 to 06:00"}
    assert {title[-4:] for title in sheets("crews.html")} == {"AEDT", "AEST"}
    assert "--shifts: expected local times" in run(f"{line} morning", code=2).err


def test_a_loaded_ship_that_waits_for_her_tide_is_on_the_quays_list(run):
    run("template week.xlsx --kind week")
    run("solve week.xlsx --solver greedy --out mon.json")
    run('replan week.xlsx mon.json --at "2027-03-02 09:30" --gap-limit 1 --shift-list crews.html')
    assert re.search("Tue 02 Mar 09:50.*Sails.*Avocet", sheets("crews.html")["Quay"])
