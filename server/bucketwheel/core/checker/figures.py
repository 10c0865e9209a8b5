"""The makespan, the loadings and the objective: as the moves give them, and as stated."""

import math
from collections.abc import Iterator

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Objective
from bucketwheel.core.schedule import Route, Sailing, Schedule, Stacking
from bucketwheel.core.tolerance import slack
from bucketwheel.core.wording import figure, quoted

_FIGURES = (("start", "minute {}"), ("end", "minute {}"), ("delay", "{} min"))


def violations(evidence: Evidence) -> Iterator[Violation]:
    makespan = evidence.schedule.makespan
    if makespan is not None and abs(makespan - evidence.makespan) > slack(evidence.makespan):
        yield Violation(
            Rule.STATED_FIGURES,
            f"The makespan is stated as {figure(makespan)} min, "
            f"but by the moves it is {figure(evidence.makespan)} min.",
            time=evidence.makespan,
        )
    for stated in evidence.schedule.loadings:
        actual = evidence.loadings.get(stated.vessel, stated)
        for (name, form), said, found in zip(_FIGURES, stated[1:], actual[1:], strict=True):
            if abs(said - found) > slack(actual.end_time):
                yield Violation(
                    Rule.STATED_FIGURES,
                    f"The {name} of loading vessel {quoted(stated.vessel)} is stated as "
                    f"{form.format(figure(said))}, "
                    f"but by the moves it is {form.format(figure(found))}.",
                    (stated.vessel,),
                    actual.start_time,
                )


def objective(evidence: Evidence) -> float | None:
    if evidence.instance.objective is Objective.MAKESPAN:
        return evidence.makespan
    loadings, vessels = evidence.loadings, evidence.instance.vessels
    if not loadings or len(loadings) < len(vessels):
        return None
    delays = math.fsum(vessel.weight * loadings[vessel.id].delay for vessel in vessels)
    return delays / math.fsum(vessel.weight for vessel in vessels)


def completed_schedule(evidence: Evidence) -> Schedule:
    """Every field filled in, and everything in the instance's order."""
    instance, times = evidence.instance, evidence.sail_times
    # Released servers refuse a sail_time, so it is left out unless a delay depends on it.
    has_sailings = instance.has_sailings or any(
        times[vessel] > end + slack(end) for vessel, _, end, _ in evidence.loadings.values()
    )
    sailings = (Sailing(v.id, evidence.berths.get(v.id, ""), times[v.id]) for v in instance.vessels)
    return Schedule(
        routes=tuple(Route(id_, tuple(track.moves)) for id_, track in evidence.tracks.items()),
        placements=tuple([evidence.placements[pile.id] for pile in instance.stockpiles]),
        makespan=evidence.makespan,
        loadings=tuple(evidence.loadings.values()),
        stackings=tuple(map(Stacking._make, evidence.stack_starts.items())),
        sailings=tuple(sailings) if has_sailings else (),
    )
