import json
import subprocess
from dataclasses import fields

import openpyxl

from bucketwheel.cli.instance_options import InstanceOptions
from bucketwheel.client.files.table.settings import COLUMNS
from tests.support.servers import BUCKETWHEEL
from tests.support.sheets import read, save_book, save_text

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
    assert solved.returncode == 0
    assert solved.stderr == (
        "Read: 7 stockpiles, 249,000 t, 3 vessels, "
        "arriving Mon 01 Mar 06:00 to Mon 01 Mar 20:00 (UTC)\n"
    )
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


def test_the_cycles_settings_are_flags(tmp_path):
    table = save_text(tmp_path, "id,length,stack time\nS1,90,600")
    flags = ("--stack-step", 720, "--stack-origin", "2027-03-01 07:00", "--ignore-travel")
    flags += ("--inbound-rate-tph", 9000, "--stockpile-spacing", 10, "--berth-turnaround", 90)
    flags += ("--berths-free-at", 5, "--berths-free-at", "1 h", "--plan-start", "2027-03-01")
    assert run("convert", table, tmp_path / "yard.json", *FLAGS, *flags).stderr == ""
    yard = read(tmp_path / "yard.json", {})
    assert (yard.stack_step, yard.stack_origin, yard.ignore_travel) == (720, 420, True)
    assert (yard.inbound_rate_tph, yard.stockpile_spacing, yard.berth_turnaround) == (9000, 10, 90)
    assert yard.berths_free_at == [5, 60]


def test_every_setting_has_a_flag():
    assert COLUMNS.keys() - {field.name for field in fields(InstanceOptions)} == {"time_zone"}


def test_yesterdays_coal_last_nights_stop_and_a_vessel_with_no_cargo_are_planned(tmp_path, server):
    book = save_book(
        tmp_path,
        Piles=[["ID", "Pad", "From", "Length", "Ready"], ["S1", "A", 0, 50, "2027-03-31 09:00"]],
        Vessels=[
            ["Vessel", "ETA", "Stockpiles"],
            ["Skua"],
            ["Tern", "2027-04-01 07:00", "S1"],
        ],
        Downtimes=[["Machine", "From", "To"], ["R1", "2027-03-31 22:00", "2027-04-01 08:00"]],
    )
    clock = ("--plan-start", "2027-04-01 06:00", "--timezone", "Australia/Sydney")
    solved = run("solve", book, *FLAGS, *clock, "--server", server.address, "--gap-limit", 1)
    assert solved.returncode == 0
    assert solved.stderr.splitlines() == [
        f"Warning: {book}: vessels with no cargo yet are left out: 'Skua'",
        "Read: 1 stockpile, 1 vessel, arriving Thu 01 Apr 07:00 (Australia/Sydney)",
    ]


def test_a_refusal_by_the_server_names_the_row(tmp_path, server):
    table = save_text(tmp_path, "Plan\nID,Pad,From,Length\nS1,A,0,20\nS2,A,10,20\nS3,B,0,-5\n")
    refused = run("solve", table, *FLAGS, "--safety-gap", -1, "--server", server.address)
    assert refused.returncode == 2
    assert "--safety-gap: " in refused.stderr
    assert "row 5, column D ('Length'): " in refused.stderr
    assert "S3" in refused.stderr


def test_a_refusal_by_the_server_is_in_local_time(tmp_path, server):
    stops = [["Machine", "From", "To"], ["R1", "2027-04-01 11:00", "2027-04-01 09:20"]]
    book = save_book(tmp_path, Piles=[["ID", "Length"], ["S1", 50]], Downtimes=stops)
    clock = ("--plan-start", "2027-04-01 06:00", "--timezone", "Australia/Sydney")
    refused = run("check", book, *FLAGS, *clock, "--server", server.address)
    assert "sheet 'Downtimes', row 2" in refused.stderr
    assert "from Thu 01 Apr 11:00 AEDT to Thu 01 Apr 09:20 AEDT" in refused.stderr


def test_a_template_of_another_kind_takes_the_flags_of_the_quay(tmp_path):
    assert run("template", tmp_path / "a.xlsx", "--kind", "tide").returncode == 0
    flags = ("--shiploaders", 1, "--sailing-gap", 60, "--other-sailings", "2027-03-01 05:30")
    run("convert", tmp_path / "a.xlsx", tmp_path / "a.json", *flags)
    yard = read(tmp_path / "a.json", {})
    assert [tide.id for tide in yard.tides] == ["Cape", "Panamax"]
    assert (yard.shiploaders, yard.sailing_gap, yard.other_sailings) == (1, 60, [-30])
