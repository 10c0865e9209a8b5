"""The outcome of a solve or a check in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass

from bucketwheel.client.charts.clocks import on_or_after
from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.charts.wording import counted, shortened
from bucketwheel.client.comparison import objective_name
from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.delays import mean_waits, weight_of
from bucketwheel.client.spans import is_sane
from bucketwheel.client.timetable import duration, figure, in_clock_time
from bucketwheel.v1 import solver_service_pb2 as service
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY
from bucketwheel.v1.schedule_pb2 import Schedule

_NO_DELAY = 1 / 120  # What would read as "0 min".
_WHY_IT_STOPPED = {
    service.STOP_REASON_UNSPECIFIED: "The search had not ended.",
    service.STOP_REASON_GAP_LIMIT: "The search stopped at the gap that was asked for.",
    service.STOP_REASON_TIME_LIMIT: "The search stopped at its time limit; more time may help.",
    service.STOP_REASON_FINISHED: "Every solver ran to its end.",
    service.STOP_REASON_CANCELLED: "The search was stopped early.",
    service.STOP_REASON_SHUTDOWN: "The search stopped because the server shut down.",
    service.STOP_REASON_SOLVER_FAILED: "The search stopped because a solver failed.",
}


@dataclass(frozen=True)
class KeyFigure:
    name: str
    value: str
    meaning: str


@dataclass(frozen=True)
class Summary:
    tone: str
    """The CSS class: good, fair or bad."""
    headline: str
    detail: str
    warnings: Sequence[str] = ()
    figures: Sequence[KeyFigure] = ()
    """With `origin`, these close the page."""
    origin: str = ""


def solve_summary(scene: Scene, response: service.SolveResponse) -> Summary:
    why = _WHY_IT_STOPPED.get(response.stop_reason, "")
    warnings = [in_clock_time(scene.instance, warning) for warning in response.warnings]
    explanation = in_clock_time(scene.instance, response.explanation)
    if response.status == service.STATUS_INFEASIBLE:
        return Summary("bad", "No schedule exists.", explanation, warnings)
    if not response.HasField("schedule"):
        headline = "No schedule was found, though one may exist."
        return Summary("fair", headline, f"{explanation} {why}", warnings)
    seconds = response.elapsed.ToNanoseconds() / 1e9
    origin = f"Found by {response.solver} and checked against every rule, in {seconds:.2f} s."
    figures = [_objective(scene, response.objective), *_bound_and_gap(response)]
    outline = _outline(scene)
    if response.bottleneck:
        outline += f" The bottleneck is {response.bottleneck}."
    if response.status == service.STATUS_OPTIMAL:
        detail = f"{outline} This schedule is optimal: none is better."
        return Summary("good", _headline(scene), detail, warnings, figures, origin)
    what = objective_name(scene.instance).lower()
    standing = f"A better schedule could save at most {_percent(response.gap)}% of the {what}."
    if not response.lower_bound:
        standing = "How far this schedule is from the best is not known."
    detail = f"{outline} {standing}"
    return Summary("fair", _headline(scene), detail, warnings, figures, f"{origin} {why}")


def check_summary(scene: Scene, schedule: Schedule, verdict: service.CheckResponse) -> Summary:
    if verdict.feasible:
        detail = f"{_outline(scene)} This schedule keeps every rule."
        origin = "A check does not tell whether a better schedule exists."
        figures = [_objective(scene, verdict.objective)]
        return Summary("good", _headline(scene), detail, figures=figures, origin=origin)
    headline = "This schedule cannot be run."
    detail = (
        f"The checker lists {counted(len(verdict.violations), 'violation')}. "
        "Each that has a time or a place is marked on the chart with its number."
    )
    return Summary("bad", headline, detail, warnings=_left_out(scene, schedule))


def _headline(scene: Scene) -> str:
    stays = [visit.stay for visit in scene.visits]
    if not stays:
        return _finish(scene)
    delay = duration(sum(mean_waits(stays)))
    if all(stay.delay < _NO_DELAY for stay in stays):
        return "No vessel is delayed."
    if len(stays) == 1:
        return f"{shortened(stays[0].vessel.id, 40)} is delayed by {delay}."
    by_weight = ", by their weights" * (len({weight_of(stay.vessel) for stay in stays}) > 1)
    return f"The {len(stays):,} vessels are delayed by {delay} on average{by_weight}."


def _outline(scene: Scene) -> str:
    """What follows the headline where that is about vessels."""
    if not scene.visits:
        return ""
    worst = max(scene.visits, key=lambda visit: visit.delay)
    if len(scene.visits) == 1 or worst.delay < _NO_DELAY:
        return _finish(scene)
    longest = f"{shortened(worst.vessel, 40)} waits longest: {duration(worst.delay)}."
    return f"{longest} {_finish(scene)}"


def _finish(scene: Scene) -> str:
    home = "" if scene.instance.open_end else " and the machines are home"
    done = "All passes are made" if scene.levels else "All is reclaimed"
    return f"{done}{home} {on_or_after(scene, scene.finish)}."


def _objective(scene: Scene, objective: float) -> KeyFigure:
    meaning = _finish(scene)
    if scene.instance.objective == OBJECTIVE_VESSEL_DELAY:
        meaning = "The time that a vessel stays beyond its loading time on the fastest machine."
    return KeyFigure(objective_name(scene.instance), duration(objective), meaning)


def _bound_and_gap(response: service.SolveResponse) -> list[KeyFigure]:
    bound = duration(response.lower_bound)
    gap = KeyFigure("Gap", "0%", "The schedule meets the bound.")
    if response.status != service.STATUS_OPTIMAL:
        saving = duration(max(response.objective - response.lower_bound, 1 / 60))
        meaning = f"At most {saving} can be saved, and perhaps nothing."
        gap = KeyFigure("Gap", f"{_percent(response.gap)}%", meaning)
    return [KeyFigure("Lower bound", bound, "Proven: no schedule can get below this."), gap]


def _percent(gap: float) -> str:
    """Never "0", which would read as a proof."""
    return figure(max(100 * gap, 0.01))


def _left_out(scene: Scene, schedule: Schedule) -> list[str]:
    machines = {machine.id for machine in reclaimers_of(scene.instance)}
    moves = sum(
        route.reclaimer not in machines
        or not is_sane(move.start_time, move.end_time, move.start_position, move.end_position)
        for route in schedule.routes
        for move in route.moves
    )
    piles = len(scene.instance.stockpiles) - len(scene.piles)
    notes = {
        f"Not drawn: {counted(moves, 'move')} with an unknown machine or a bad number.": moves,
        f"Not drawn: {counted(piles, 'stockpile')} with no place on a pad.": piles,
    }
    return [note for note, count in notes.items() if count]
