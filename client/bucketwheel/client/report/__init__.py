"""Reports: single HTML pages that need no network."""

from collections.abc import Sequence

from bucketwheel.client.charts.scene import scene_of
from bucketwheel.client.comparison import Plan, compare_plans
from bucketwheel.client.report.marks import marks_of, moments_of
from bucketwheel.client.report.page import render_page
from bucketwheel.client.report.shift_list import render_shift_list
from bucketwheel.client.report.side_by_side import comparison_page
from bucketwheel.client.report.summary import check_summary, solve_summary
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import CheckResponse, SolveResponse

__all__ = ["render_check_report", "render_comparison", "render_report", "render_shift_list"]


def render_report(instance: Instance, response: SolveResponse) -> str:
    """The page for the outcome of a solve or a replanning, with a schedule or without."""
    schedule = response.schedule if response.HasField("schedule") else None
    scene = scene_of(instance, response.schedule)
    replanned = response if response.HasField("replanning") else None
    return render_page(scene, schedule, solve_summary(scene, response), [], replanned)


def render_check_report(
    instance: Instance, schedule: Schedule, check_response: CheckResponse
) -> str:
    """The page for a checked schedule, however broken, with each violation marked."""
    scene = scene_of(instance, schedule, moments_of(check_response.violations))
    marks = marks_of(scene, check_response.violations)
    return render_page(scene, schedule, check_summary(scene, schedule, check_response), marks)


def render_comparison(plans: Sequence[Plan]) -> str:
    """The page that sets two or more plans side by side, and says what moved from the first."""
    return comparison_page(compare_plans(plans))
