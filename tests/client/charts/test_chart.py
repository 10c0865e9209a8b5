import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from bucketwheel.client.charts import Chart
from bucketwheel.client.charts.fonts import fallback_families
from bucketwheel.client.charts.palette import LIVERIES
from bucketwheel.client.charts.scene import scene_of
from bucketwheel.client.charts.sheet import draw_sheet
from tests.support.instances import load_cases, message_from
from tests.support.plans import broken_schedules, small_terminal, solved, yard

pytestmark = pytest.mark.filterwarnings("error")


def texts(chart):
    svg = ElementTree.fromstring(chart.svg())
    return [text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")]


def two_rails():
    cases = (case["instance"] for case in load_cases("terminals"))
    return message_from(max(cases, key=lambda instance: len(instance["stockpiles"])))


def test_the_chart_names_machines_pads_passes_downtimes_vessels_and_clock_times():
    shown = texts(Chart(*small_terminal()))
    expected = {"Quay", "West", "East", "Pad A", "Pad B", "East down", "Tern", "Skua"}
    assert expected | {"23:00", "00:00", "Tue 05 Jan"} <= set(shown)
    assert shown.count("low") == shown.count("high") == 2  # On the pad and at the pass.


def test_a_pass_is_a_bold_line_at_its_time_and_place():
    sheet = draw_sheet(scene_of(*small_terminal()))
    lines = [line for axes in sheet.axes for line in axes.lines if line.get_linewidth() > 3]
    ends = [[point for point in line.get_xydata().tolist() if point[0] >= 0] for line in lines]
    assert ends == [[[0, 0], [100, 200]], [[160, 400], [210, 300]]]


def test_each_rail_has_a_panel():
    instance = two_rails()
    assert texts(Chart(instance, solved(instance).schedule)).count("Position (m)") == 2


def test_the_png_shows_both_machines_in_their_colours():
    pixels = imread(io.BytesIO(Chart(*small_terminal()).png()))[..., :3]
    for livery in LIVERIES:
        assert np.isclose(pixels, to_rgb(livery.colour), atol=0.003).all(axis=2).sum() > 500


def test_the_machines_differ_in_grey_and_in_line_style():
    first, second = (np.dot(to_rgb(livery.colour), (0.3, 0.59, 0.11)) for livery in LIVERIES)
    assert abs(first - second) > 0.35
    assert LIVERIES[0].dashed != LIVERIES[1].dashed


@pytest.mark.parametrize("instance", [yard(40), yard(400), two_rails()], ids=["40", "400", "rails"])
def test_labels_never_overlap(instance):
    sheet = draw_sheet(scene_of(instance, solved(instance).schedule))
    sheet.draw_without_rendering()
    for axes in sheet.axes[1:4:2]:
        boxes = [text.get_window_extent() for text in axes.texts]
        assert len(boxes) > 15
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(
    ("prefix", "shown"),
    [
        ("$\\x{$", "$\\x{$"),
        ("<b>&", "<b>&"),
        ("\0\n", "\\x00\\n"),
        ("石炭🚢", "石炭🚢"),
        ("_1.2345 ", "_1.2345 "),
    ],
)
def test_odd_ids_stay_text(prefix, shown):
    chart = Chart(*small_terminal(lambda name: prefix + name))
    assert {shown + name for name in ("Quay", "West", "low", "Tern")} <= set(texts(chart))
    assert chart.png().startswith(b"\x89PNG")


def test_very_long_ids_keep_both_ends_and_stay_on_the_sheet():
    plan = small_terminal(lambda name: "W" * 10_000 + name)
    assert "WWWWWWWW…WWWWlow" in texts(Chart(*plan))
    sheet = draw_sheet(scene_of(*plan))
    assert sheet.get_tightbbox().x1 <= sheet.get_figwidth()


def test_a_png_borrows_letters_from_other_installed_fonts():
    assert fallback_families("Pad Ж") == []
    assert fallback_families("\N{MATHEMATICAL SCRIPT CAPITAL A}")  # Matplotlib ships STIX.


@pytest.mark.parametrize("name", broken_schedules())
def test_a_broken_schedule_is_drawn_as_far_as_it_goes(name):
    assert {"West", "East"} <= set(texts(Chart(small_terminal()[0], broken_schedules()[name])))


def test_an_empty_yard_shows_its_machines():
    assert {"R0", "R1"} <= set(texts(Chart(yard(0), solved(yard(0)).schedule)))


def test_the_svg_is_the_same_under_any_settings_and_in_any_thread():
    chart = Chart(*small_terminal())
    plain = chart.svg()
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}):
        before = dict(matplotlib.rcParams.copy())
        with ThreadPoolExecutor(3) as pool:
            assert set(pool.map(Chart._repr_svg_, [chart] * 3)) == {plain}
        assert dict(matplotlib.rcParams.copy()) == before


def test_matplotlib_loads_only_to_draw_and_pyplot_never():
    program = """
import sys
from bucketwheel.client import charts, report
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
chart = charts.Chart(Instance(pad_length=1, travel_speed=1), Schedule())
assert not {"matplotlib", "numpy", "jinja2"} & set(sys.modules)
chart.png()
assert "matplotlib" in sys.modules and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
