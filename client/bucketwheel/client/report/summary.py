"""The top of a report: the outcome in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass

from bucketwheel.client.charts.scene import Scene, drawable
from bucketwheel.client.charts.wording import counted
from bucketwheel.client.defaults import reclaimers_of
from bucketwheel.client.timetable import clock, figure
from bucketwheel.v1 import solver_service_pb2 as service
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY
from bucketwheel.v1.schedule_pb2 import Schedule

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
    unit: str
    meaning: str


@dataclass(frozen=True)
class Summary:
    tone: str
    """The CSS class: good, fair or bad."""
    headline: str
    detail: str
    figures: Sequence[KeyFigure] = ()
    warnings: Sequence[str] = ()


def solve_summary(scene: Scene, response: service.SolveResponse) -> Summary:
    why = _WHY_IT_STOPPED.get(response.stop_reason, "")
    warnings = response.warnings
    if response.status == service.STATUS_INFEASIBLE:
        return Summary("bad", "No schedule exists.", response.explanation, warnings=warnings)
    if not response.HasField("schedule"):
        headline = "No schedule was found, though one may exist."
        return Summary("fair", headline, f"{response.explanation} {why}", warnings=warnings)
    seconds = response.elapsed.ToNanoseconds() / 1e9
    origin = f"Found by {response.solver} and checked against every rule, in {seconds:.2f} s."
    figures = [_objective(scene, response.objective), *_bound_and_gap(response)]
    if response.status == service.STATUS_OPTIMAL:
        return Summary(
            "good", "This schedule is optimal: none is better.", origin, figures, warnings
        )
    headline = f"This schedule works. A better one could save at most {_percent(response.gap)}%."
    if not response.lower_bound:
        headline = "This schedule works. How far it is from the best is not known."
    return Summary("fair", headline, f"{origin} {why}", figures, warnings)


def check_summary(scene: Scene, schedule: Schedule, verdict: service.CheckResponse) -> Summary:
    if verdict.feasible:
        figures = [_objective(scene, verdict.objective)]
        detail = "A check does not tell whether a better schedule exists."
        return Summary("good", "This schedule keeps every rule.", detail, figures)
    headline = "This schedule cannot be run."
    detail = (
        f"The checker lists {counted(len(verdict.violations), 'violation')}. "
        "Each that has a time or a place is marked on the chart with its number."
    )
    return Summary("bad", headline, detail, warnings=_left_out(scene, schedule))


def _objective(scene: Scene, objective: float) -> KeyFigure:
    instance = scene.instance
    done = f"after {figure(scene.finish)} min"
    if instance.HasField("plan_start"):
        done = f"on {clock(instance, scene.finish)}"
    elif scene.finish >= 60:
        done = f"after {_in_days_and_hours(round(scene.finish))}"
    if instance.objective == OBJECTIVE_VESSEL_DELAY:
        meaning = f"The time a vessel stays beyond its loading time. All is done {done}."
        return KeyFigure("Mean vessel delay", figure(objective), "min", meaning)
    what = (
        "The last pass ends" if instance.open_end else "All is reclaimed and the machines are home"
    )
    return KeyFigure("Makespan", figure(objective), "min", f"{what} {done}.")


def _in_days_and_hours(minutes: int) -> str:
    parts = {"day": minutes // 1440, "hour": minutes // 60 % 24, "minute": minutes % 60}
    return " ".join(counted(count, unit) for unit, count in parts.items() if count)


def _bound_and_gap(response: service.SolveResponse) -> list[KeyFigure]:
    bound = figure(response.lower_bound)
    gap = KeyFigure("Gap", "0", "%", "The schedule meets the bound.")
    if response.status != service.STATUS_OPTIMAL:
        saving = figure(max(response.objective - response.lower_bound, 0.01))
        meaning = f"At most {saving} min can be saved, and perhaps nothing."
        gap = KeyFigure("Gap", _percent(response.gap), "%", meaning)
    return [KeyFigure("Lower bound", bound, "min", "Proven: no schedule can get below this."), gap]


def _percent(gap: float) -> str:
    """Never "0", which would read as a proof."""
    return figure(max(100 * gap, 0.01))


def _left_out(scene: Scene, schedule: Schedule) -> list[str]:
    machines = {machine.id for machine in reclaimers_of(scene.instance)}
    moves = sum(
        route.reclaimer not in machines
        or not drawable(move.start_time, move.end_time, move.start_position, move.end_position)
        for route in schedule.routes
        for move in route.moves
    )
    piles = len(scene.instance.stockpiles) - sum(len(panel.piles) for panel in scene.panels)
    notes = {
        f"Not drawn: {counted(moves, 'move')} with an unknown machine or a bad number.": moves,
        f"Not drawn: {counted(piles, 'stockpile')} with no place on a pad.": piles,
    }
    return [note for note, count in notes.items() if count]
