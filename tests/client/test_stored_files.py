"""The files in stored/ are as release 0.1 wrote them. Add new ones; never change these."""

import json
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict

from bucketwheel.client import read_instance, read_schedule
from bucketwheel.core.checker import check
from bucketwheel.server.codec import decode_instance, decode_schedule
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import SolveResponse

STORED = Path(__file__).with_name("stored")


def stored_json(name):
    return json.loads((STORED / f"{name}.json").read_text())


def test_stored_json_files_open_with_every_field():
    assert MessageToDict(read_instance(STORED / "instance.json")) == stored_json("instance")
    assert MessageToDict(read_schedule(STORED / "schedule.json")) == stored_json("schedule")
    assert MessageToDict(read_schedule(STORED / "response.json")) == stored_json("schedule")


@pytest.mark.parametrize(
    ("name", "kind"), [("instance", Instance), ("schedule", Schedule), ("response", SolveResponse)]
)
def test_stored_wire_messages_still_mean_the_same(name, kind):
    message = kind.FromString((STORED / f"{name}.binpb").read_bytes())
    assert MessageToDict(message) == stored_json(name)


def test_the_stored_schedule_is_still_feasible_with_the_same_objective():
    instance = decode_instance(read_instance(STORED / "instance.json"))
    verdict = check(instance, decode_schedule(read_schedule(STORED / "response.json")))
    assert (verdict.violations, verdict.makespan, verdict.objective) == ((), 9, 3)
