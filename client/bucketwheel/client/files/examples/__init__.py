"""A made-up terminal of each kind, small enough to read and to edit into one's own."""

from importlib import resources
from typing import Literal

from bucketwheel.client.files.json_files import fill_from_json, parse_json
from bucketwheel.v1.instance_pb2 import Instance

TerminalKind = Literal["yard", "tide", "trains", "dedicated", "week"]
KINDS: dict[TerminalKind, str] = {
    "yard": "stockpiles that are stacked and reclaimed",
    "tide": "a quay on the tide",
    "trains": "cargo assembly by trains, with stacker-reclaimers",
    "dedicated": "dedicated stock, with separate stackers",
    "week": "a week with stacking, trains and a tide",
}


def example(kind: TerminalKind) -> Instance:
    text = resources.files(__name__).joinpath(f"{kind}.json").read_text("utf-8")
    return fill_from_json(Instance(), parse_json(text))
