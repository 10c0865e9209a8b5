"""A step of a plan before the checker. The rules are the service's alone."""

import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from bucketwheel.client import Client, InvalidInputError
from bucketwheel.client.charts.scene import Scene, scene_of
from bucketwheel.client.report.marks import moments_of
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import (
    STATUS_FEASIBLE,
    STATUS_OPTIMAL,
    CheckResponse,
    SolveResponse,
)
from bucketwheel.web.planning.tasks import tasks_of
from bucketwheel.web.store.contents import digest_of, yard_named
from bucketwheel.web.store.folder import Folder
from bucketwheel.web.store.history import Step

BY_HAND = "hand"
_OPTIMAL_WITHIN = 1e-6
_MOST_REMEMBERED = 32


@dataclass(frozen=True)
class Judged:
    instance: Instance
    response: SolveResponse
    """It claims nothing that does not hold for this instance. With clashes it has no status."""
    verdict: CheckResponse

    @property
    def schedule(self) -> Schedule:
        return self.response.schedule

    @property
    def has_schedule(self) -> bool:
        return self.response.HasField("schedule")

    @property
    def has_clashes(self) -> bool:
        return self.has_schedule and not self.verdict.feasible

    @property
    def is_by_hand(self) -> bool:
        return self.response.solver in ("", BY_HAND)

    @cached_property
    def scene(self) -> Scene:
        return scene_of(self.instance, self.schedule, moments_of(self.verdict.violations))


class Judge:
    def __init__(self, folder: Folder, client: Client) -> None:
        self._folder, self._client = folder, client
        self._lock = threading.Lock()
        self._remembered: dict[tuple[str, str], Judged] = {}

    def judged(self, yard: str, step: Step) -> Judged:
        """Against the yard as it is now, which may have been saved again since."""
        if step.response.replanning.HasField("instance"):
            instance = step.response.replanning.instance
        else:
            instance = yard_named(self._folder, yard).instance
        key = step.id, digest_of(instance)
        if known := self._remembered.get(key):
            return known
        return self._remember(key, self._judge(instance, step.response, step.digest == key[1]))

    def step_after(self, base: Step, was: Judged, verdict: CheckResponse, label: str) -> Step:
        """With the schedule that the checker made of a work list."""
        response = _restated(was.response, verdict.schedule, verdict, keeps_bound=True)
        response.solver, response.solver_version = BY_HAND, ""
        del response.warnings[:]
        digest = digest_of(was.instance)
        step = Step(parent=base.id, label=label, response=response, pins=base.pins, digest=digest)
        self._remember((step.id, digest), Judged(was.instance, response, verdict))
        return step

    def settled(self, yard: str, step: Step) -> Step:
        """The step with what the checker makes of it, as its file is to say."""
        judged = self.judged(yard, step)
        return replace(step, response=judged.response, digest=digest_of(judged.instance))

    def _judge(self, instance: Instance, given: SolveResponse, is_same_yard: bool) -> Judged:
        if not given.HasField("schedule"):
            return Judged(instance, given if is_same_yard else SolveResponse(), CheckResponse())
        if is_same_yard and given.status in (STATUS_FEASIBLE, STATUS_OPTIMAL):
            return Judged(instance, given, CheckResponse(feasible=True, objective=given.objective))
        given = _on_the_clock_of(instance, given)
        schedule, verdict = given.schedule, self._client.check(instance, given.schedule)
        tasks = {} if verdict.feasible or instance.preemptive else tasks_of(instance, schedule)
        # As a work list its journeys are worked out anew, which leaves only the real clashes.
        if tasks:
            with suppress(InvalidInputError):
                verdict = self._client.check(instance, work_list=list(tasks.values()))
                schedule = verdict.schedule
        return Judged(instance, _restated(given, schedule, verdict, is_same_yard), verdict)

    def _remember(self, key: tuple[str, str], judged: Judged) -> Judged:
        with self._lock:
            self._remembered[key] = judged
            if len(self._remembered) > _MOST_REMEMBERED:
                del self._remembered[next(iter(self._remembered))]
        return judged


def _on_the_clock_of(instance: Instance, given: SolveResponse) -> SolveResponse:
    """If the yard has been given another start since, the plan keeps its clock times."""
    is_dated = instance.HasField("plan_start") and given.HasField("plan_start")
    if not is_dated or instance.plan_start == given.plan_start:
        return given
    shift = (given.plan_start.ToNanoseconds() - instance.plan_start.ToNanoseconds()) / 60e9
    response = SolveResponse()
    response.CopyFrom(given)
    response.plan_start.CopyFrom(instance.plan_start)
    schedule = response.schedule
    for move in (move for route in schedule.routes for move in route.moves):
        move.start_time, move.end_time = move.start_time + shift, move.end_time + shift
    for place in (place for place in schedule.placements if place.HasField("stack_start")):
        place.stack_start += shift
    for loading in (loading for loading in schedule.loadings if loading.HasField("sail_time")):
        loading.sail_time += shift
    return response


def _restated(
    given: SolveResponse, schedule: Schedule, verdict: CheckResponse, keeps_bound: bool
) -> SolveResponse:
    response = SolveResponse()
    response.CopyFrom(given)
    response.schedule.CopyFrom(schedule)
    for field in ("status", "objective", "gap"):
        response.ClearField(field)
    if not keeps_bound:
        response.ClearField("lower_bound")
    if verdict.feasible:
        response.objective = objective = verdict.objective
        room = max(0.0, objective - response.lower_bound)
        response.gap = room / objective if objective else 0.0
        is_optimal = room <= _OPTIMAL_WITHIN * max(1.0, objective)
        response.status = STATUS_OPTIMAL if is_optimal else STATUS_FEASIBLE
    return response
