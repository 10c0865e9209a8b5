import json

import pytest
from google.protobuf.json_format import MessageToJson

from bucketwheel.client.files import FileError, read_schedule
from bucketwheel.v1.schedule_pb2 import Route, Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from tests.support.instances import load_cases, message_from
from tests.support.sheets import read, refusal, save_text

YARD = {"padLength": 12, "travel_speed": "5", "berths": None, "stockpiles": [{"id": "Süd"}]}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_json_is_read_in_any_encoding(tmp_path, encoding):
    path = save_text(tmp_path, json.dumps(YARD, ensure_ascii=False), "a.json", encoding)
    assert read(path, {}) == message_from(YARD)


def test_valid_json_reads_as_protobuf_reads_it(tmp_path):
    for case in load_cases("terminals") + load_cases("paper"):
        path = save_text(tmp_path, json.dumps(case["instance"]), "a.json")
        assert read(path, {}) == message_from(case["instance"])


def test_settings_and_rails_override_json_and_keep_a_known_machine(tmp_path):
    rails = [{"reclaimers": [{"id": "L", "home": 3}, {"id": "R"}]}]
    path = save_text(tmp_path, json.dumps({"openEnd": True, "rails": rails}), "a.json")
    assert read(path, {"open_end": False, "pad_length": 9}, ["A:L"]) == message_from(
        {"padLength": 9, "rails": [{"pads": ["A"], "reclaimers": [{"id": "L", "home": 3}]}]}
    )
    assert "did you mean 'pad_length'" in refusal(path, {"pad_lenght": 9})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n  "padLength": 12,,\n}', "line 2, column 19: not valid JSON"),
        ("[]", "expected a JSON object"),
        ("[" * 100_000, "nested too deeply"),
        ('{"padLength": 1, "padLength": 2}', "pad_length: given twice"),
        ('{"padLength": 1, "pad_length": 2}', "pad_length: given twice"),
        (
            '{"stockpiles": [{"lenght": 5, "id": "S7"}]}',
            "stockpiles[0] (stockpile 'S7'): unknown key 'lenght' (did you mean 'length'?)",
        ),
        (
            '{"stockpiles": [{"id": "S7", "length": NaN}]}',
            "stockpiles[0].length (stockpile 'S7'): expected a finite number, not NaN",
        ),
        ('{"padLength": "Infinity"}', "expected a finite number"),
        ('{"padLength": 1e999}', "expected a finite number"),
        ('{"padLength": true}', "expected a number, not true"),
        ('{"padLength": "1,200"}', "expected a number, not '1,200'"),
        ('{"berths": 1.5}', "expected a whole number"),
        ('{"openEnd": "no"}', "expected true or false"),
        ('{"objective": "delay"}', "OBJECTIVE_MAKESPAN or OBJECTIVE_VESSEL_DELAY"),
        ('{"objective": 7}', "OBJECTIVE_MAKESPAN or OBJECTIVE_VESSEL_DELAY"),
        ('{"planStart": "2027-03-01T06:00:00"}', "expected a time with its zone"),
        ('{"planStart": 5}', "expected a time with its zone"),
        ('{"stockpiles": {"id": "1"}}', "expected a list"),
        ('{"stockpiles": [null]}', "expected an object"),
        ('{"stockpiles": [{"id": 7}]}', "stockpiles[0].id: expected text in double quotes"),
        (r'{"name": "\ud800"}', "expected valid Unicode"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_json_is_refused_with_place_and_cause(tmp_path, text, message):
    assert message in refusal(save_text(tmp_path, text, "a.json"))


def test_a_schedule_is_read_bare_or_from_a_response(tmp_path):
    schedule = Schedule(makespan=0, routes=[Route(reclaimer="R0")])
    response = SolveResponse(schedule=schedule, status="STATUS_OPTIMAL", elapsed={"nanos": 5000})
    for message in (schedule, response):
        assert read_schedule(save_text(tmp_path, MessageToJson(message), "a.json")) == schedule


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"status": "STATUS_INFEASIBLE"}', "holds no schedule"),
        ("a.json", '{"rutes": []}', "did you mean 'routes'"),
        ("a.csv", "Machine,Stockpile", "a schedule is JSON"),
    ],
)
def test_a_file_with_no_schedule_is_refused(tmp_path, name, text, message):
    with pytest.raises(FileError, match=message):
        read_schedule(save_text(tmp_path, text, name))


@pytest.mark.parametrize("plan", ['{"routes": []}', '{"status": "STATUS_OPTIMAL", "gap": 0}'])
def test_a_plan_and_a_yard_in_each_others_place_are_recognised(tmp_path, plan):
    assert "where the yard was expected" in refusal(save_text(tmp_path, plan, "plan.json"))
    with pytest.raises(FileError, match="where a schedule was expected"):
        read_schedule(save_text(tmp_path, json.dumps(YARD), "yard.json"))
