import json
import subprocess

import openpyxl

from tests.support.servers import BUCKETWHEEL
from tests.support.sheets import read, save_text

FLAGS = ("--pad-length", 100, "--travel-speed", 10)


def run(*words):
    return subprocess.run([BUCKETWHEEL, *map(str, words)], capture_output=True, text=True)


def test_a_template_is_edited_solved_and_checked(tmp_path, server):
    book, plan = tmp_path / "yard.xlsx", tmp_path / "plan.json"
    assert run("template", book).returncode == 0
    edited = openpyxl.load_workbook(book)
    edited["Stockpiles"].append(["007", "A", 700, 50, 9000])
    edited.save(book)

    solved = run("solve", book, "--server", server.address, "--gap-limit", 1, "--out", plan)
    assert (solved.returncode, solved.stderr) == (0, "")
    assert "007" in solved.stdout
    assert run("check", book, plan, "--server", server.address).returncode == 0


def test_a_template_replaces_a_file_only_by_force(tmp_path):
    book = save_text(tmp_path, "a week's work", "yard.xlsx")
    assert (run("template", book).returncode, book.read_text()) == (2, "a week's work")
    assert run("template", book, "--force").returncode == 0
    assert read(book, {}).vessels


def test_flags_complete_a_table_and_conversions_keep_them(tmp_path):
    table = save_text(tmp_path, "id;length;Ash;vessel;eta\n007;1,200;9;V;03/04/2027 06:00")
    flags = (*FLAGS, "--decimal", "comma", "--date-order", "day-first", "--open-end")
    flags += ("--plan-start", "2027-04-03", "--timezone", "Australia/Perth", "--rail", "N:Only")
    first = run("convert", table, tmp_path / "yard.xlsx", *flags)
    assert first.stderr == f"Warning: {table}: ignored columns: C 'Ash'\n"
    run("convert", tmp_path / "yard.xlsx", tmp_path / "yard.json", "--no-open-end")
    assert json.loads((tmp_path / "yard.json").read_text()) == {
        "padLength": 100,
        "travelSpeed": 10,
        "planStart": "2027-04-02T16:00:00Z",
        "timeZone": "Australia/Perth",
        "stockpiles": [{"id": "007", "length": 1.2}],
        "vessels": [{"id": "V", "eta": 360, "stockpiles": ["007"]}],
        "rails": [{"pads": ["N"], "reclaimers": [{"id": "Only"}]}],
    }


def test_a_refusal_by_the_server_names_the_row(tmp_path, server):
    table = save_text(tmp_path, "Plan\nID,Pad,From,Length\nS1,A,0,20\nS2,A,10,20\nS3,B,0,-5\n")
    refused = run("solve", table, *FLAGS, "--safety-gap", -1, "--server", server.address)
    assert refused.returncode == 2
    assert "--safety-gap: " in refused.stderr
    assert "row 5, column D ('Length'): " in refused.stderr
    assert "S3" in refused.stderr
