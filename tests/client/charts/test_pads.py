"""The chart of a yard with stacking."""

import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_hex, to_rgb

from bucketwheel.client.charts import Chart, palette
from bucketwheel.client.charts.scene import scene_of
from bucketwheel.client.charts.sheet import draw_sheet, pages_of
from bucketwheel.client.charts.svg import compacted
from bucketwheel.client.charts.time_axis import time_ticks
from bucketwheel.client.charts.usage import usages_of
from tests.support.cycle_plans import long_cycle, response_for, small_cycle
from tests.support.plans import broken_schedules, schedule_from, small_terminal

pytestmark = pytest.mark.filterwarnings("error")


def texts(instance, schedule):
    svg = ElementTree.fromstring(Chart(instance, schedule).svg())
    return [text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")]


def pads_of(instance, schedule):
    sheet = draw_sheet(scene_of(instance, schedule))
    return [axes for axes in sheet.axes if axes.get_ylabel() == "Position (m)"]


def boxes(axes, chosen):
    """The start and end time and the two ends of each."""
    paths = (patch.get_path().vertices.tolist() for patch in axes.patches if chosen(patch))
    return [
        (a[0], b[0], a[1], b[1])
        for path in paths
        for a, b in zip(path[::5], path[2::5], strict=True)
    ]


def shaded(axes, phase):
    return boxes(
        axes,
        lambda patch: patch.get_fill() and to_hex(patch.get_facecolor()) == palette.PHASES[phase],
    )


def test_each_stockpile_is_a_box_in_three_shades_on_its_pad():
    a, b = pads_of(*small_cycle())
    assert shaded(a, "stacking") == [(150, 350, 0, 200)]
    assert shaded(a, "waiting") == [(350, 450, 0, 200)]
    assert shaded(a, "reclaiming") == [(0, 120, 0, 200), (450, 550, 0, 200)]
    assert [shaded(b, phase) for phase in palette.PHASES] == [
        [(0, 100, 300, 400)],
        [(100, 160, 300, 400)],
        [(160, 210, 300, 400)],
    ]


def test_the_shades_differ_in_grey():
    greys = [sum(to_rgb(colour)) / 3 for colour in palette.PHASES.values()]
    assert all(light - dark > 0.15 for light, dark in pairwise(greys))


def test_closures_are_hatched_for_as_long_as_they_last():
    instance, schedule = small_cycle()
    instance.closures.add(pad="A", start=350, length=50)
    instance.closures.add(pad="A", start=300, length=50, start_time=-20, end_time=-10)
    hatched = [boxes(pad, lambda patch: patch.get_hatch()) for pad in pads_of(instance, schedule)]
    assert hatched == [[(0, 550, 350, 400)], [(100, 300, 0, 100)]]


def test_a_pass_is_bold_on_its_own_pad_and_both_tracks_run_over_each():
    _, b = pads_of(*small_cycle())
    points = [
        (line.get_linewidth() > 2, [point for point in line.get_xydata().tolist() if point[0] >= 0])
        for line in b.lines
        if line.get_zorder() > 0
    ]
    assert [ends for bold, ends in points if bold and ends] == [[[160, 400], [210, 300]]]
    thin = [point for bold, route in points if not bold for point in route]
    assert [450, 200] in thin
    assert [0, 400] in thin


def test_a_half_reclaimed_stockpile_holds_its_footprint():
    instance, schedule = small_cycle()
    instance.stockpiles[0].footprint.length = 260
    assert shaded(pads_of(instance, schedule)[0], "reclaiming")[0] == (0, 120, 0, 260)


def test_usage_follows_the_queue_the_ground_and_each_stream():
    usages = {usage.name: usage for usage in usages_of(scene_of(*small_cycle()))}
    assert {name: (usage.limit, usage.steps) for name, usage in usages.items()} == {
        "Vessels waiting": (None, [(10, 1), (150, 2), (160, 1), (450, 0)]),
        "Ground held": (800, [(0, 300), (120, 100), (150, 300), (210, 200), (550, 0)]),
        "Inbound": (7000, [(0, 3000), (100, 0), (150, 3000), (350, 0)]),
        "Stream S1": (4000, [(150, 3000), (350, 0)]),
        "Stream S2": (4000, [(0, 3000), (100, 0)]),
    }


def test_berths_are_taken_by_berthed_vessels_and_while_they_turn_round():
    instance, schedule = small_cycle(berths=3, berthsFreeAt=[30])
    instance.vessels[2].berthed = True
    scene = scene_of(instance, response_for(instance, schedule).schedule)
    assert {visit.vessel: (visit.berth, visit.taken) for visit in scene.visits} == {
        "Tern": (1, (0, 140)),
        "Petrel": (2, (0, 570)),
        "Skua": (0, (160, 230)),
    }


def test_the_chart_names_all_its_parts_and_weighs_the_delay():
    instance, schedule = small_cycle()
    instance.vessels[0].weight = 0
    shown = texts(instance, schedule)
    names = {"Pad A", "Pad B", "stream S1", "West", "East", "new", "far", "Petrel", "Berth 1"}
    assert names | {"stacking", "closed", "Ground held", "Inbound", "Stream S2"} <= set(shown)
    assert any(text.endswith("Weighted mean delay 3 h 45 min.") for text in shown)


def test_moves_that_take_no_time_stay_in_their_order():
    jumps = [(0, 0, 300, 200), (0, 0, 200, 0), (0, 120, 0, 200, "old")]
    scene = scene_of(small_cycle(ignoreTravel=True)[0], schedule_from({"West": jumps}))
    assert [move.start_position for move in scene.panels[0].tracks[0].moves] == [300, 200, 0, 200]


@pytest.mark.parametrize("name", ["no routes", "not numbers", "far away", "backwards", "misplaced"])
def test_a_broken_schedule_is_drawn_as_far_as_it_goes(name):
    instance, _ = small_terminal()
    instance.stockpiles[0].stack_time = 30
    schedule = broken_schedules()[name]
    schedule.placements.add(stockpile="low", pad="A", stack_start=float("nan"))
    assert {"Pad A", "West"} <= set(texts(instance, schedule))


def test_odd_ids_stay_text_and_on_the_sheet():
    prefix = '<b style="x" d="M 1 2">$'
    assert f"Pad {prefix[:12]}" in "".join(texts(*small_cycle(lambda name: prefix + name)))
    sheet = draw_sheet(scene_of(*small_cycle(lambda name: "W" * 1000 + name)))
    assert 0 <= sheet.get_tightbbox().x0 < sheet.get_tightbbox().x1 <= sheet.get_figwidth()


def test_a_long_plan_is_cut_into_pages_on_which_every_name_can_be_read():
    plan = long_cycle(50)
    assert len(pages_of(scene_of(*small_cycle()))) == 1
    assert len(pages_of(scene_of(*plan))) == 4
    assert len(re.findall(rb"/Type /Page\b", Chart(*plan).pdf())) == 4
    sheet = draw_sheet(scene_of(*plan))
    sheet.draw_without_rendering()
    assert {f"S{n}" for n in range(50)} <= {
        text.get_text() for axes in sheet.axes for text in axes.texts
    }
    for axes in sheet.axes:
        extents = [text.get_window_extent() for text in axes.texts if text.get_text()[1].isdigit()]
        assert not any(one.overlaps(other) for one, other in combinations(extents, 2))


def test_paths_are_shortened_without_moving():
    path = '<path d="M 10.5 20 \nL 30 20 \nL 30 5.254 \nL 10.5 20 \nz\nM 11 21 \nL 12 21 \n"/>'
    assert compacted(path) == '<path d="m10.5 20h19.5v-14.75l-19.5 14.75zm0.5 1h1"/>'


@pytest.mark.parametrize(
    ("start", "ticks"),
    [
        (
            "2027-04-03T14:00:00Z",
            {0: "01:00\nSun 04 Apr", 60: "02:00", 120: "02:00\nAEST", 180: "03:00"},
        ),
        ("2027-10-02T15:00:00Z", {0: "01:00\nSun 03 Oct", 60: "03:00\nAEDT", 120: "04:00"}),
    ],
)
def test_the_axis_is_in_local_time_across_a_change_of_the_clocks(start, ticks):
    plan = small_cycle(planStart=start, timeZone="Australia/Sydney")
    assert ticks.items() <= time_ticks(scene_of(*plan)).items()
    assert "Time (Australia/Sydney)" in texts(*plan)


def test_days_begin_at_local_midnight_on_both_sides_of_a_change():
    instance, schedule = long_cycle(2)
    instance.plan_start.FromJsonString("2027-04-01T13:00:00Z")
    instance.time_zone = "Australia/Sydney"
    assert list(time_ticks(scene_of(instance, schedule)))[:5] == [0, 1440, 2880, 4380, 5820]


def test_a_long_plan_without_a_start_counts_days():
    assert list(time_ticks(scene_of(*long_cycle(2))).values())[:3] == ["0", "1 d", "2 d"]
