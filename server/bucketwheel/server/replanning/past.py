"""What was done by minute 0: as the facts say, and where there are none, as the plans do.

Stated work comes first. The rest is played through in order of time: each stacking and pass starts
when it was planned to, or as soon after as its vessel, coal, machine, ground and berth are free.
So a ship that came late pushes back what waited for her, and nothing else.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection
from itertools import count

from bucketwheel.core.wording import figure
from bucketwheel.server.replanning.activities import Activities, Activity
from bucketwheel.server.replanning.calls import Calls
from bucketwheel.server.replanning.clocks import SAME
from bucketwheel.server.replanning.hold_ups import HoldUps
from bucketwheel.server.replanning.progress import ended_by_its_facts, weigh, work_from
from bucketwheel.server.replanning.situation import Situation

_ALL_BUT_DONE = 1e-12


class Past:
    """Fills in the activities, and the calls."""

    def __init__(
        self, situation: Situation, activities: Activities, calls: Calls, unclaimed: Collection[str]
    ) -> None:
        self._situation, self._activities, self._calls = situation, activities, calls
        self._unclaimed = unclaimed
        self._hold_ups = HoldUps(situation, activities, calls)
        self._ended_by: dict[Activity, float] = defaultdict(lambda: math.inf)
        self._queue: list[tuple[float, int, bool, Activity]] = []
        self._waiting_for: dict[Activity, list[Activity]] = defaultdict(list)
        self._waiting_since: dict[Activity, float] = {}
        self._reopened: set[Activity] = set()
        """Work that later facts show to be less far on than it was recorded to be."""
        self._serials = count()

    def play(self) -> None:
        self._infer_ends()
        recorded = [(each.recorded.start_time, each) for each in self._activities if each.recorded]
        for _, each in sorted(recorded, key=lambda entry: entry[0]):
            self._recall(each)
        undecided = [each for each in self._activities if each.end == math.inf]
        self._hold_ups.begin()
        for each in undecided:
            self._enqueue(each)
        while self._queue:
            time, _, is_forced, each = heapq.heappop(self._queue)
            if each.end == math.inf:
                self._take_up(each, time) if is_forced else self._try(each, time)
        for each in self._activities:
            self._conclude(each)
        for each in self._activities:
            self._remember(each)

    def _remember(self, each: Activity) -> None:
        memory, name = self._situation.memory, each.load.id
        if each.start < each.earliest - SAME:
            memory.note(f"early {each.kind}", name, time=each.earliest)
        if each.is_begun and not each.is_done:
            memory.note(f"minutes {each.kind}", name, value=each.least_minutes)
        if each.facts.not_begun and not each.facts.HasField("as_of") and not each.is_begun:
            if memory.recall(f"not begun {each.kind}", name) and each.planned_start < -SAME:
                self._situation.warnings.append(
                    f"The yard still says that {each.name} has not begun, so it is put off again. "
                    "Clear that cell if it has."
                )
            memory.note(f"not begun {each.kind}", name)

    def _infer_ends(self) -> None:
        """A sailing shows that the loading is over, and a pass that the stacking is."""
        for each in self._activities:
            self._ended_by[each] = ended_by_its_facts(each)
            call = each.vessel.actual if each.vessel else None
            if call and call.HasField("sail_time") and call.sail_time <= 0:
                self._ended_by[each] = min(self._ended_by[each], call.sail_time)
        for each in self._activities:
            seen = min(
                self._ended_by[each], math.inf if each.stated_start is None else each.stated_start
            )
            for need in each.needs if seen < math.inf else ():
                self._ended_by[need] = min(self._ended_by[need], seen)

    def _recall(self, each: Activity) -> None:
        """Work that an earlier replanning saw begun moves only if later facts move its start."""
        work, plan_start = each.recorded, self._situation.clocks.plan_start
        assert work
        start = self._start_by_now(each) if each.stated_start is None else each.stated_start
        slip = start - work.start_time if abs(start - work.start_time) > SAME else 0.0
        if slip and start >= plan_start:
            each.recorded, each.planned_start = None, start
            each.stretch = each.whole_stretch if each.place else each.stretch
            self._reopened.add(each)
            return
        each.start, each.last_worked = work.start_time + slip, work.end_time
        weigh(each)
        share = self._share_left(each)
        end = plan_start + share * each.minutes if share else work.end_time
        each.left = max(0.0, end + slip - plan_start) / each.minutes if slip else share
        if each.is_unfinished_in_fact and not each.left:
            each.left, each.planned_start = 1.0, plan_start
        elif not each.left:
            own = ended_by_its_facts(each)
            each.finish(own if own < math.inf else min(end + slip, self._ended_by[each]))
        elif not work.share_left:
            each.planned_start = plan_start
        if each.left and not work.share_left:
            self._reopened.add(each)

    def _share_left(self, each: Activity) -> float:
        """Of recorded work. If its time has been edited since, the minutes that were done stay."""
        assert each.recorded
        share = each.recorded.share_left
        old = self._situation.memory.recall(f"minutes {each.kind}", each.load.id)
        if not (share and old) or each.reading or old.value == each.least_minutes:
            return share
        return max(_ALL_BUT_DONE, 1 - (1 - share) * old.value / each.least_minutes)

    def _start_by_now(self, each: Activity) -> float:
        """When recorded work must have begun, by what is known now."""
        work, starts = each.recorded, [self._new_floor(each)]
        assert work
        if each.facts.not_begun and work.start_time < each.facts.as_of:
            return math.inf
        for other in filter(None, (*each.needs, each.follows)):
            if other in self._reopened and other is not each.follows:
                starts.append(self._situation.clocks.plan_start)
            elif other.recorded and other.recorded.end_time + SAME < other.end < math.inf:
                starts.append(other.end)
        return max(work.start_time, *starts)

    def _new_floor(self, each: Activity) -> float:
        """Its earliest start, unless an earlier replanning already had facts that overruled it."""
        old = self._situation.memory.recall(f"early {each.kind}", each.load.id)
        return -math.inf if old and abs(old.time - each.earliest) <= SAME else each.earliest

    def _enqueue(self, each: Activity) -> None:
        time = each.planned_start if each.is_begun else max(each.planned_start, each.earliest)
        if each.stated_start is not None and not each.is_begun:
            self._take_up(each, each.stated_start)
            self._hold_ups.note_stated(each)
            return
        if each.is_begun and each.kind == "stacking":  # only the loss of its vessel stops it
            has_rested = each.pile.id in self._situation.history.unclaimed
            self._take_up(each, 0.0 if has_rested else self._situation.clocks.plan_start)
            return
        if (ended_by := self._ended_by[each]) < math.inf:
            latest = ended_by - each.left * each.minutes
            self._push(time if latest < time < ended_by else latest, each, is_forced=True)
        is_denied = each.facts.not_begun and time < each.facts.as_of
        is_due = time < 0 or (time == 0 and each.is_begun)
        if is_due and each.place and not is_denied and not self._is_for_no_vessel(each):
            self._push(time, each, is_forced=False)

    def _is_for_no_vessel(self, each: Activity) -> bool:
        """A vessel that is no longer listed has sailed if she was to be loaded by now."""
        if each.kind != "stockpile" or each.pile.id not in self._unclaimed:
            return False
        plan, listed = self._situation.plan, self._activities.cargoes
        return not any(
            loading.start_time - SAME <= each.planned_start <= loading.end_time <= 0
            for loading in (plan.loadings[name] for name in plan.timed if name not in listed)
        )

    def _push(self, time: float, each: Activity, *, is_forced: bool) -> None:
        heapq.heappush(self._queue, (time, next(self._serials), is_forced, each))

    def _try(self, each: Activity, time: float) -> None:
        free = time
        for cause in self._hold_ups.of(each, time):
            if isinstance(cause, Activity):
                self._waiting_for[cause].append(each)
                self._waiting_since[each], free = time, math.inf
            else:
                free = max(free, cause)
        if free <= time + SAME:
            self._take_up(each, time)
        elif free < 0:
            self._push(free, each, is_forced=False)

    def _take_up(self, each: Activity, time: float) -> None:
        ended_by = self._ended_by[each]
        if not each.is_unfinished_in_fact and not each.facts.HasField("end_time"):
            ended_by = min([ended_by, *self._hold_ups.cut_short_by(each, time)])
        work_from(each, time, self._hold_ups.stops_of(each), ended_by)
        self._hold_ups.note(each)
        for other in self._waiting_for.pop(each, ()):
            if other in self._waiting_since:  # else something else has woken it already
                self._push(max(self._waiting_since.pop(other), time), other, is_forced=False)

    def _conclude(self, each: Activity) -> None:
        weigh(each)
        reading = each.reading
        if each.end == math.inf and each.is_begun and reading and reading.is_new:
            each.left = min(1.0, reading.value)
        if each.is_begun:  # whatever else is said of its stacking, there was coal to reclaim
            for need in (need for need in each.needs if not need.is_done):
                need.finish(max(each.start, need.start) if need.is_begun else each.start)
        if each.is_done and each.planned_end > SAME and self._is_inferred(each):
            self._situation.warnings.append(
                f"By the other facts, {each.name} was taken as done by minute {figure(each.end)}."
            )

    def _is_inferred(self, each: Activity) -> bool:
        is_stated = each.stated_start is not None or ended_by_its_facts(each) < math.inf
        is_early = each.end < each.start + each.minutes * each.weight - SAME
        is_recorded = each.recorded and not each.recorded.share_left
        has_sailed = each.vessel and each.vessel.actual.HasField("sail_time")
        return is_early and not (is_stated or is_recorded or has_sailed or each.reading)
