"""One replanning from start to end: the remainder, the search for its plan, and the answer."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from bucketwheel.core import Instance, Schedule, Task
from bucketwheel.core.checker import check
from bucketwheel.server.changes import Changes
from bucketwheel.server.codec import (
    decode_instance,
    decode_schedule,
    decode_work_list,
    encode_schedule,
    instance_warnings,
)
from bucketwheel.server.codec.faults import TIME, Faults
from bucketwheel.server.engine import Answer, Engine, Interrupt, Request
from bucketwheel.server.engine.answer import AUTO, WARM_START, Incumbent
from bucketwheel.server.engine.timing import safe_share
from bucketwheel.server.errors import Fault, InvalidInput
from bucketwheel.server.limits import Limits
from bucketwheel.server.replanning.carrying_on import baseline_of, previous_of, rest_of_plan
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.commitments import Commitment
from bucketwheel.server.replanning.easing import Easing, Outcome
from bucketwheel.server.replanning.history import history_of
from bucketwheel.server.replanning.news import take_news
from bucketwheel.server.replanning.outline import Outline
from bucketwheel.server.replanning.remainder import Remainder
from bucketwheel.server.replanning.situation import Situation
from bucketwheel.server.replanning.terms import Allowances, Terms
from bucketwheel.server.service.requests import search_terms
from bucketwheel.server.service.visit import Origin
from bucketwheel.v1 import instance_pb2 as pb
from bucketwheel.v1.replanning_pb2 import Concession, Replanning
from bucketwheel.v1.solver_service_pb2 import ReplanRequest, SolveResponse

_CHANGE_COST = 30.0
_UNPROVEN = " No plan that avoids this was found in the time, though there may be one."
# In time limits from the call's arrival, where something has to give.
_KEEP_ALL_BY, _LIFT_BY, _WIN_BACK_BY, _ANSWER_BY = 0.6, 1.5, 1.35, 1.85
_LEAST_SECONDS = 0.02

Post = Callable[[Answer], None]


class Replanner:
    def __init__(self, message: ReplanRequest, limits: Limits, origin: Origin) -> None:
        """Raises `InvalidInput` or `LimitExceeded`."""
        faults = Faults("")
        faults.refuse_unknown_fields(_without_parts(message))
        freeze = faults.number("freeze", message.freeze, TIME)
        change_cost = faults.optional(message, "change_cost", TIME)
        seconds, own_faults = search_terms(message, limits)
        faults.found += own_faults
        faults.raise_any()
        take_news(situation := Situation(message, limits), message)
        self._limits, self._remainder = limits, Remainder(situation)
        self._terms = Terms(self._remainder, freeze)
        self._tasks = baseline_of(self._remainder)
        self._starts = [decode_schedule(rest_of_plan(self._remainder), limits)]
        self._proven: set[Commitment] = set()
        self._constant = Replanning(
            minute=-situation.clocks.plan_start,
            yard_minute=-situation.clocks.yard_start,
            previous=previous_of(self._remainder),
            history=history_of(self._remainder),
        )
        self._described: tuple[Incumbent | None, Outcome] | None = None
        remainder, began = self._terms.instance({}), time.monotonic()
        instance = self._decoded(remainder)
        self._seconds_decoding = time.monotonic() - began
        if self._keep_position_step(instance):
            instance = self._decoded(self._terms.instance({}))
        self._baseline = decode_work_list(self._tasks, instance, limits, "plan", lenient=True)
        self._changes = Changes(instance, self._baseline)
        self.request = Request(
            instance=instance,
            solver=message.solver or AUTO,
            arrival=origin.arrival,
            time_limit=seconds,
            caller_deadline=origin.deadline,
            gap_limit=message.gap_limit,
            seed=message.seed,
            warm_start=None,
            options=dict(message.options),
            warnings=[*situation.warnings, *instance_warnings(instance)],
            id=origin.id,
            change_cost=_CHANGE_COST if change_cost is None else change_cost,
        )
        """For the remainder with every commitment kept."""

    def resume_from(self, schedule: Schedule | None, seconds: float) -> None:
        """For a job: what an earlier attempt found, and the time that is left."""
        self._starts += filter(None, [schedule])
        self.request = self.request._replace(time_limit=seconds)

    def run(
        self,
        engine: Engine,
        interrupt: Interrupt,
        post: Post | None = None,
        *,
        for_job: bool = False,
    ) -> Answer:
        """Like `Engine.solve`."""
        request, terms = self.request, self._terms
        limit = request.time_limit
        if any(terms.ranks):
            limit = min(limit, safe_share(request.caller_deadline - request.arrival) / _ANSWER_BY)

        def solve(allowances: Allowances, **changes: object) -> Outcome:
            progress = post and (lambda answer: post(self._outcome(answer).answer))
            asked = self._asking(allowances)._replace(**changes)  # type: ignore[arg-type]
            preparing = time.monotonic() - asked.arrival - self._seconds_decoding
            asked = asked._replace(seconds_preparing=max(0.0, preparing))
            return self._outcome(engine.solve(asked, interrupt, progress, for_job=for_job))

        def trial(allowances: Allowances, seconds: float) -> Outcome:
            """It is left to `auto`, as a named solver may be unable to prove that there is none."""
            now, seconds = time.monotonic(), max(_LEAST_SECONDS, seconds)
            return solve(
                allowances, solver=AUTO, options={}, gap_limit=1, arrival=now, time_limit=seconds
            )

        patience = _KEEP_ALL_BY * limit if any(terms.ranks) else math.inf
        outcome = solve({}, patience=patience)
        if outcome.answer.best or outcome.was_cut_short or not any(terms.ranks):
            return outcome.answer
        easing = Easing(terms, trial, outcome, self._proven)
        if not easing.lift(request.arrival + _LIFT_BY * limit):
            return easing.outcome.answer
        easing.win_back(request.arrival + _WIN_BACK_BY * limit)
        eased, now = easing.outcome, time.monotonic()
        assert eased.answer.best
        seconds = max(_LEAST_SECONDS, min(limit, request.arrival + _ANSWER_BY * limit - now))
        self._described, answer = None, eased.answer._replace(stop_reason=easing.cut_short)
        if not easing.cut_short:
            self._starts.append(eased.answer.best.schedule)
            answer = solve(eased.allowances, arrival=now, time_limit=seconds).answer
        if answer.best and answer.best.solver == WARM_START:  # the caller gave none
            finder = {"solver": eased.answer.best.solver, "version": eased.answer.best.version}
            answer = answer._replace(best=answer.best._replace(**finder))  # type: ignore[arg-type]
        return self._outcome(answer).answer if easing.cut_short else answer

    def _asking(self, allowances: Allowances) -> Request:
        instance = (
            self._decoded(self._terms.instance(allowances)) if allowances else self.request.instance
        )
        verdicts = (check(instance, start) for start in reversed(self._starts))
        warm_start = next((each.schedule for each in verdicts if each.schedule), None)
        baseline = [_as_far_as_allowed(instance, task) for task in self._baseline]
        return self.request._replace(instance=instance, warm_start=warm_start, baseline=baseline)

    def _decoded(self, remainder: pb.Instance) -> Instance:
        try:
            return decode_instance(remainder, self._limits)
        except InvalidInput as error:
            # Their fields count within the remainder, and would be mistaken for the yard's.
            lead = "what is left of it cannot be planned"
            faults = [Fault("instance", f"{lead}: {each.description}") for each in error.faults]
            raise InvalidInput(faults) from error

    def _keep_position_step(self, instance: Instance) -> bool:
        """The odd length of a half-reclaimed stockpile would make the default grid a millimetre.

        Returns whether the terms have changed.
        """
        new, step = self._terms.facts.instance, self._remainder.situation.model.grid_step
        unplaced = {pile.id for pile in new.stockpiles if not pile.HasField("start")}
        starts = (task.start for task in self._tasks if task.stockpile in unplaced)
        is_on_step = all(abs(math.remainder(start, step)) < 1e-9 for start in starts)
        if is_needed := bool(unplaced) and instance.grid_step != step and is_on_step:
            new.position_step = step
        return is_needed

    def _outcome(self, answer: Answer) -> Outcome:
        """The answer with its remainder, its concessions and its history."""
        if self._described is None or self._described[0] is not answer.best:
            self._described = answer.best, self._describe(answer)
        known, allowances = self._described[1]
        warnings = tuple(dict.fromkeys((*self.request.warnings, *answer.warnings, *known.warnings)))
        return Outcome(answer._replace(warnings=warnings, more=known.more), allowances)

    def _describe(self, answer: Answer) -> Outcome:
        response, allowances = SolveResponse(replanning=self._constant), {}
        more = response.replanning
        if answer.best:
            schedule = answer.best.schedule
            outline = Outline(self._terms.facts, encode_schedule(schedule))
            allowances = self._terms.needed_by(outline)
            more.concessions.extend(self._concessions(outline, allowances))
            more.moved.extend(self._changes.of(schedule.placements, schedule.stackings))
        # No looser than the instance that was solved, so the bound holds for it too.
        more.instance.CopyFrom(self._terms.instance(allowances))
        if more.instance.HasField("plan_start"):
            response.plan_start.CopyFrom(more.instance.plan_start)
        sentences = tuple(each.sentence for each in more.concessions)
        return Outcome(
            answer._replace(warnings=sentences, more=response.SerializeToString()), allowances
        )

    def _concessions(self, plan: Outline, allowances: Allowances) -> Iterator[Concession]:
        yield from self._remainder.situation.concessions
        for lost, reason in self._terms.ruled_out.items():
            sentence = f"{lost.loss(plan, reason)}."
            yield Concession(kind=lost.kind, subject=lost.subject, proven=True, sentence=sentence)
        for each in allowances:
            proven = each in self._proven
            yield Concession(
                kind=each.kind,
                subject=each.subject,
                minutes=over if (over := each.overrun(plan)) < math.inf else None,
                proven=proven,
                sentence=f"{each.loss(plan)}.{'' if proven else _UNPROVEN}",
            )


def _without_parts(message: ReplanRequest) -> ReplanRequest:
    """The instance and the plan are vetted where they are decoded."""
    bare = ReplanRequest()
    bare.CopyFrom(message)
    for field in ("instance", "plan", "options"):
        bare.ClearField(field)
    return bare


def _as_far_as_allowed(instance: Instance, task: Task) -> Task:
    """A stacking whose time is gone must move, but its place is still worth keeping."""
    pile = instance.stockpile_by_id[task.stockpile]
    if task.stack_start is not None and task.stack_start < pile.earliest_stack - SAME:
        return replace(task, stack_start=None)
    return task
