"""The folder's files are the ordinary ones, and may change behind the page's back."""

import io
from datetime import timedelta

import openpyxl
import pytest

from bucketwheel.client import read_instance, read_schedule, read_work_list, write_instance
from bucketwheel.client.files.examples import KINDS, example
from tests.support.planning_page import RefusedError
from tests.support.servers import wait_until


def set_cell(path, sheet, cell, value):
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = value
    book.save(path)


def places(yard):
    return [
        (each["isFault"], yard["sheets"][each["sheet"]]["name"], each["row"], each["column"])
        for each in yard["findings"]
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_an_example_is_a_workbook_with_nothing_to_say_against_it(site, kind):
    name = site.command("example", terminal=kind)["yard"]
    assert read_instance(site.folder / name) == example(kind)
    assert site.view("yard", name)["findings"] == []


def test_findings_of_the_reader_and_of_the_service_are_at_their_cells(site):
    write_instance(example("yard"), path := site.folder / "yard.xlsx")
    set_cell(path, "Stockpiles", "D3", "long")
    set_cell(path, "Stockpiles", "AZ1", "Remarks")
    set_cell(path, "Stockpiles", "AZ2", "wet")
    unread = places(site.view("yard", "yard.xlsx"))
    assert unread == [(True, "Stockpiles", 3, "D"), (False, "Stockpiles", None, "AZ")]
    set_cell(path, "Stockpiles", "D3", -5)
    assert (True, "Stockpiles", 3, "D") in places(site.view("yard", "yard.xlsx"))


@pytest.mark.parametrize(
    ("name", "data"),
    [("a.xlsx", b"PK\x03\x04 cut short"), ("a.csv", b""), ("a.json", b"{"), ("a.xls", b"%PDF")],
)
def test_a_file_that_cannot_be_read_is_listed_with_its_fault(site, name, data):
    site.upload(name, data)
    assert [yard["hasFaults"] for yard in site.view("folder")["yards"]] == [True]
    (finding,) = site.view("yard", name)["findings"]
    assert str(site.folder) not in finding["text"]


def test_a_fault_that_advises_a_flag_is_known_as_one(site):
    site.upload("bare.csv", b"Stockpile,Length\nS1,10\n")
    site.upload("empty.csv", b"")
    assert [site.view("yard", x)["needsFlags"] for x in ("bare.csv", "empty.csv")] == [True, False]


def test_a_plans_file_is_written_with_no_tab_open(site):
    yard = site.command("example", terminal="yard")["yard"]
    path = site.folder / site.command("solve", yard=yard, seconds=120)["plan"]
    wait_until(path.exists)
    assert read_schedule(path).routes


def test_every_plan_follows_its_renamed_yard_but_not_while_excel_saves_it(site, planned):
    plan = planned()
    copy = site.act(plan, "copy", name="edited")
    site.act(copy, "edit", edit={"kind": "vessel", "id": "Petrel", "start": "+1h"})
    site.view("folder")
    (site.folder / "yard.xlsx").rename(site.folder / "week.xlsx")

    def yards():
        return [each["yard"] for each in site.view("folder")["plans"]]

    assert yards() == ["yard.xlsx"] * 2
    wait_until(lambda: yards() == ["week.xlsx"] * 2)


def test_a_file_that_an_upload_replaces_is_kept(site):
    site.upload("kept.csv", b"first")
    site.upload("kept.csv", b"second")
    (old,) = (site.folder / ".bucketwheel" / "replaced").glob("* kept.csv")
    assert (old.read_bytes(), (site.folder / "kept.csv").read_bytes()) == (b"first", b"second")


def test_a_solved_plan_is_a_file_that_the_checker_accepts(site, client):
    yard = site.command("example", terminal="yard")["yard"]
    plan = site.finished(site.command("solve", yard=yard, seconds=120)["plan"])
    verdict = client.check(example("yard"), read_schedule(site.folder / plan["name"]))
    assert verdict.feasible
    assert plan["objective"] == pytest.approx(verdict.objective) == plan["bound"]
    assert plan["progress"][-1][1:] == [plan["objective"], plan["bound"]]
    assert plan["undo"] is None

    # The proof was for the yard as it was.
    late = example("yard")
    late.vessels[0].eta += 600
    write_instance(late, site.folder / yard)
    stale = site.view("plan", plan["name"])
    assert (stale["tone"], stale["bound"]) == ("bad", None)
    assert late.vessels[0].id in stale["drawing"]["data"]["marks"][0]["message"]
    assert site.view("folder")["plans"][0]["outcome"] == "yard changed"


def test_a_file_from_elsewhere_is_not_believed_about_its_bound(planned):
    plan = planned()
    assert plan["bound"] is None
    assert "optimal" not in " ".join(plan["detail"])


def test_a_plan_keeps_its_clock_times_when_the_yard_starts_earlier(site, planned):
    before, yard = planned()["drawing"]["data"], example("yard")
    yard.plan_start.FromDatetime(yard.plan_start.ToDatetime() - timedelta(hours=1))
    write_instance(yard, site.folder / "yard.xlsx")
    after = site.view("plan", "plan.json")["drawing"]["data"]
    assert [each["t0"] for each in after["visits"]] == pytest.approx(
        [each["t0"] + 60 for each in before["visits"]]
    )


def test_a_plan_that_a_command_overwrites_is_an_undo_away(site, planned):
    first = planned()
    original = (site.folder / "plan.json").read_bytes()
    edited = site.act(first, "edit", edit={"kind": "vessel", "id": "Petrel", "start": "+1h"})
    site.view("folder")
    (site.folder / "plan.json").write_bytes(original)
    site.view("folder")
    overwritten = site.view("plan", "plan.json")
    assert overwritten["objective"] == first["objective"] != edited["objective"]
    assert site.act(overwritten, "undo")["objective"] == edited["objective"]


def test_a_work_list_is_a_plan_and_is_never_rewritten(site, planned):
    plan = planned()
    work = site.ask("download", "plan.json", **{"as": "xlsx"})
    site.upload("work.xlsx", work)
    assert len(read_work_list(site.folder / "work.xlsx", example("yard"))) == 6
    site.view("folder")
    listed = site.view("plan", "work.xlsx")
    assert listed["objective"] == pytest.approx(plan["objective"])
    edited = site.act(listed, "edit", edit={"kind": "vessel", "id": "Petrel", "start": "+1h"})
    assert edited["name"] == "work copy.json"
    assert (site.folder / "work.xlsx").read_bytes() == work


def test_a_work_list_with_a_fault_says_which(site, planned):
    planned()
    book = openpyxl.load_workbook(io.BytesIO(site.ask("download", "plan.json", **{"as": "xlsx"})))
    book.worksheets[0]["A2"] = "R9"
    book.save(site.folder / "wrong.xlsx")
    site.view("folder")
    assert "'R9'" in site.view("plan", "wrong.xlsx")["trouble"][0]


@pytest.mark.parametrize(
    ("form", "start"),
    [("html", b"<!doctype"), ("csv", b"Machine"), ("stacking", b"Stockpile"), ("pdf", b"%PDF")],
)
def test_downloads(site, planned, form, start):
    planned()
    assert (
        site.ask("download", "plan.json", **{"as": form}).lstrip(b"\xef\xbb\xbf").startswith(start)
    )


def test_a_plan_with_clashes_is_neither_handed_on_nor_ranked(site, planned):
    copy = site.act(planned(), "copy", name="early")
    site.act(copy, "edit", edit={"kind": "vessel", "id": "Petrel", "start": "-10h"})
    with pytest.raises(RefusedError, match="mend it first"):
        site.ask("download", "early.json", **{"as": "xlsx"})
    comparison = site.view("comparison", "plan.json", "early.json")
    assert comparison["verdicts"] == ["early has clashes, so the two cannot be ranked."]
    assert dict(comparison["figures"])["Status"] == ["feasible", "has clashes"]
