"""The chart of a terminal with a quay, trains and dedicated stock."""

import pytest
from matplotlib.colors import to_hex

from bucketwheel.client.charts import Chart, palette
from bucketwheel.client.charts.scene import scene_of
from bucketwheel.client.charts.sheet import draw_sheet
from bucketwheel.client.charts.usage import usages_of
from bucketwheel.v1.schedule_pb2 import Schedule
from tests.client.charts.test_pads import boxes, pads_of, shaded, texts
from tests.support.instances import message_from
from tests.support.port_plans import broken_port_schedules, small_port

pytestmark = pytest.mark.filterwarnings("error")


def coloured(axes, colour):
    return boxes(axes, lambda patch: to_hex(patch.get_facecolor()) == colour)


def test_a_pad_beside_two_rails_is_drawn_once_with_the_machines_of_both():
    (pad,) = pads_of(*small_port())
    colours = {text.get_text(): text.get_color() for text in pad.texts}
    assert colours["Wheel"] != colours["Stacker"]
    assert shaded(pad, "stacking") == [(0, 120, 0, 100)]
    assert shaded(pad, "reclaiming") == [(120, 240, 0, 100)]
    assert coloured(pad, palette.DEDICATED) == [(0, 445, 100, 200)]


def test_the_quay_has_its_berths_by_name_with_outages_windows_waits_and_sailings():
    (quay,) = (
        axes
        for axes in draw_sheet(scene_of(*small_port())).axes
        if [label.get_text() for label in axes.get_yticklabels()][:2]
        == ["Berth North", "Berth South"]
    )

    def rows(found):
        return sorted((start, end, round((low + high) / 2)) for start, end, low, high in found)

    assert rows(boxes(quay, lambda patch: patch.get_hatch())) == [(20, 200, 0)]
    assert rows(coloured(quay, palette.NEUTRAL)) == [(120, 240, 1), (250, 370, 0)]
    assert rows(coloured(quay, palette.TIDE)) == [(240, 400, 1), (370, 445, 0)]
    assert {(30, 90, 2), (400, 445, 2)} <= set(rows(coloured(quay, palette.WATER)))
    assert quay.lines[-1].get_xydata().tolist() == [[400, 1], [445, 0]]


def test_the_strips_follow_the_level_the_trains_and_the_shiploader():
    usages = {usage.name: usage for usage in usages_of(scene_of(*small_port()))}
    level = [(0, 9000), (130, 9000), (190, 15000), (250, 15000), (370, 3000), (445, 3000)]
    assert (usages["Stock grade"].steps, usages["Stock grade"].limit) == (level, 20000)
    assert usages["Inbound"].steps == [(0, 6000), (60, 6000), (120, 0), (130, 6000), (190, 0)]
    assert usages["Shiploaders"].steps == [(120, 1), (240, 0), (250, 1), (370, 0)]
    assert (usages["Ground held"].limit, usages["Ground held"].peak) == (300, 200)


def test_a_level_below_nothing_is_marked_as_broken():
    scene = scene_of(small_port()[0], broken_port_schedules()["no trains"])
    assert [usage.name for usage in usages_of(scene) if usage.is_broken] == ["Stock grade"]


def test_rails_in_a_ring_all_differ_from_their_neighbours():
    rails = [{"pads": list(pads), "reclaimers": [{"id": pads}]} for pads in ("AB", "BC", "CA")]
    scene = scene_of(message_from({"padLength": 100, "travelSpeed": 1, "rails": rails}), Schedule())
    assert [len({track.livery for track in pad.tracks}) for pad in scene.pads] == [2, 2, 2]


def test_names_of_berths_and_tides_stay_text():
    found = texts(*small_port(lambda name: f"<{name}$&"))
    assert {"Berth <North$&", "Tide <high$&", "Stock <grade$&"} <= set(found)


@pytest.mark.parametrize("name", broken_port_schedules())
def test_a_broken_schedule_is_still_drawn(name):
    assert "Berth North" in Chart(small_port()[0], broken_port_schedules()[name]).svg()
