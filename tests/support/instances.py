"""Instances from their JSON form, and the reference cases."""

import json
from pathlib import Path

from google.protobuf.json_format import ParseDict

from bucketwheel.server.codec import decode_instance
from bucketwheel.v1 import instance_pb2

CASES = Path(__file__).parents[1] / "cases"


def message_from(json_dict):
    return ParseDict(json_dict, instance_pb2.Instance())


def instance_from(json_dict):
    return decode_instance(message_from(json_dict))


def load_cases(name):
    """The cases of tests/cases/NAME.jsonl, each a dict with `name`, `instance` and its values."""
    return [json.loads(line) for line in (CASES / f"{name}.jsonl").read_text().splitlines()]
