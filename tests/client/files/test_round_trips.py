import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bucketwheel.client.files import FileError, write_instance
from bucketwheel.client.files.grid.cells import text_cell
from bucketwheel.client.files.value.names import read_name, read_names, write_name, write_names
from bucketwheel.v1.instance_pb2 import Downtime, Instance, Rail, Reclaimer, Stockpile, Vessel
from tests.support.instances import load_cases, message_from
from tests.support.sheets import read_with_warnings

AWKWARD = [
    *("007", "1.0", "1,200", "=1+1", "+A1", "@x", "'a", "TRUE", "#N/A", "2027-03-01", "n/a", "-"),
    *(" a", "a\u00a0", "a, b", "a;b", '"a"', '" a"', '"', "\\", "a\r\nb", "\x00", "\ufffe"),
    *("_x000D_", "_x005F_", "x005F_", "Total", "Stockpile", "Pad length", "Value", "m", "(m)"),
    *("Pride of Hexham", "# 5", "Vessel", "Reclaimer", "TBN", "M/V t.b.a.", "#NV", "---"),
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6)
numbers = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-2000, 50_000)
maybe = st.none() | numbers
moments = st.fixed_dictionaries(
    {
        "seconds": st.integers(-62_135_596_800, 253_402_300_799)
        | st.integers(0, 10**8).map(lambda minutes: 60 * minutes),
        "nanos": st.just(0) | st.integers(0, 10**9 - 1),
    }
)
downtimes = st.builds(Downtime, start_time=numbers, end_time=numbers, position=maybe)
seeded = settings(
    derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


@st.composite
def rails(draw):
    machines = draw(st.lists(names, unique=True, max_size=4))
    stops = st.lists(downtimes, max_size=2)
    machines = [
        Reclaimer(id=name, home=draw(maybe), position=draw(maybe), downtimes=draw(stops))
        for name in machines
    ]
    pads = st.lists(names, min_size=1, max_size=2)
    return [
        Rail(pads=draw(pads), reclaimers=machines[first : first + 2])
        for first in range(0, draw(st.integers(0, 3)) * 2, 2)
    ]


@st.composite
def instances(draw):
    ids = draw(st.lists(names, unique=True, max_size=5))
    loads = draw(st.permutations(ids))
    text = st.just("") | names
    optional = ("reclaim_speed", "position_step", "reclaim_rate_tph")
    plain = ("pad_length", "travel_speed", "safety_gap", "rail_overrun")
    return Instance(
        name=draw(text),
        stockpiles=[
            Stockpile(
                id=name,
                pad=draw(text),
                reclaimer=draw(text),
                length=draw(numbers),
                **{key: draw(maybe) for key in ("start", "tonnes", "reclaim_time", "ready_time")},
            )
            for name in ids
        ],
        vessels=[
            Vessel(id=name, eta=draw(numbers), max_pause=draw(maybe), stockpiles=loads[index::3])
            for index, name in enumerate(draw(st.lists(names, unique=True, max_size=3)))
        ],
        rails=draw(rails()),
        berths=draw(st.none() | st.integers(0, 2**31 - 1)),
        objective=draw(st.integers(0, 2)),
        plan_start=draw(st.none() | moments),
        **{key: draw(maybe) for key in optional},
        **{key: draw(numbers) for key in plain},
        **{key: draw(st.booleans()) for key in ("fixed_order", "preemptive", "open_end")},
    )


@settings(seeded, max_examples=60)
@given(instance=instances())
def test_any_instance_comes_back_bit_for_bit_and_without_a_warning(tmp_path, instance):
    for name in ("yard.xlsx", "yard.json"):
        write_instance(instance, tmp_path / name)
        again, warned = read_with_warnings(tmp_path / name, {})
        assert (again.SerializeToString(), warned) == (instance.SerializeToString(), "")


@settings(seeded, max_examples=300)
@given(st.lists(names | st.text('"\\, ;\nx0_u'), min_size=1, max_size=3))
def test_any_names_come_back_from_a_cell(given_names):
    assert [read_name(text_cell(write_name(name))) for name in given_names] == given_names
    assert read_names(text_cell(write_names(given_names))) == given_names


def test_each_awkward_name_comes_back_from_every_sheet_and_is_no_formula(tmp_path):
    instance = Instance(
        stockpiles=[Stockpile(id=name, length=1) for name in AWKWARD],
        vessels=[Vessel(id=name, stockpiles=[name]) for name in AWKWARD],
        rails=[
            Rail(pads=[name], reclaimers=[Reclaimer(id=name, downtimes=[Downtime(end_time=1)])])
            for name in AWKWARD
        ],
    )
    write_instance(instance, tmp_path / "yard.xlsx")
    assert read_with_warnings(tmp_path / "yard.xlsx", {}) == (instance, "")
    book = openpyxl.load_workbook(tmp_path / "yard.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_reference_terminals_come_back(tmp_path):
    for case in load_cases("terminals")[::5]:
        instance = message_from(case["instance"])
        write_instance(instance, tmp_path / "yard.xlsx")
        assert read_with_warnings(tmp_path / "yard.xlsx", {}) == (instance, "")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"vessels": [{"id": "V", "stockpiles": ["9"]}]}, "'9', which does not exist"),
        ({"padLength": "NaN"}, "pad_length is nan"),
        ({"name": "x" * 40_000}, "a workbook cannot hold"),
        (
            {"rails": [{"reclaimers": [{"id": "R", "downtimes": [{}]}, {"id": "R"}]}]},
            "a workbook cannot hold",
        ),
    ],
)
def test_what_a_workbook_would_change_is_not_written(tmp_path, fields, message):
    with pytest.raises(FileError, match=message):
        write_instance(message_from(fields), tmp_path / "yard.xlsx")
    assert not list(tmp_path.iterdir())
