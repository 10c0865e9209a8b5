"""The jobs that are at work on plans. Each is followed here, whether a tab is open or not."""

import threading
from contextlib import suppress
from dataclasses import dataclass, replace

from bucketwheel.client import BucketwheelError, Client, UnknownJobError
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.v1.job_service_pb2 import Job, JobFailure
from bucketwheel.v1.replanning_pb2 import Note
from bucketwheel.v1.solver_service_pb2 import STATUS_INFEASIBLE, SolveResponse
from bucketwheel.web.planning.judging import Judge
from bucketwheel.web.planning.mending import has_its_answer
from bucketwheel.web.store.contents import digest_of
from bucketwheel.web.store.history import History, Record, Search, Step
from bucketwheel.web.store.plans import Plans
from bucketwheel.web.store.syncing import Sync

Progress = list[tuple[float, float | None, float | None]]

_MOST_POINTS, _MOST_REASONS = 400, 3
_RETRY_SECONDS = 0.5


@dataclass(frozen=True)
class Standing:
    """Where a plan stands, its running search included."""

    step: Step
    progress: Progress


class Searches:
    def __init__(
        self, history: History, plans: Plans, judge: Judge, sync: Sync, client: Client
    ) -> None:
        self._history, self._plans, self._judge, self._client = history, plans, judge, client
        self._sync = sync
        self._running: dict[str, Standing] = {}
        self._closing = threading.Event()

    def standing(self, record: Record) -> Standing:
        running = self._running.get(record.search.job) if record.search else None
        return running or Standing(self._history.step(record.step), record.progress)

    def follow_all(self) -> None:
        """Those of the history that are not followed yet, as after a restart."""
        with self._history.transaction():
            for record in self._history.records.values():
                if (search := record.search) and search.job not in self._running:
                    self._running[search.job] = self.standing(record)
                    threading.Thread(
                        target=self._follow, args=(record, search), daemon=True
                    ).start()

    def close(self) -> None:
        """The jobs go on, or wait in their store for the next start."""
        self._closing.set()
        for record in self._history.records.values():
            if record.search:
                self._history.update(record.name, progress=self.standing(record).progress)

    def _follow(self, record: Record, search: Search) -> None:
        while not self._closing.is_set():
            try:
                for job in self._client.watch_job(search.job):
                    self._note(record, search, job.response)
                    if search.weighs_changes and has_its_answer(job.response):
                        self._client.stop_job(search.job)
                return self._finish(record, search, job)
            except UnknownJobError:
                lost = Job(failure=JobFailure(message="the service no longer has this job"))
                return self._finish(record, search, lost)
            except (BucketwheelError, OSError):
                # The service, or the disk, is away. The job is safe in its store meanwhile.
                self._closing.wait(_RETRY_SECONDS)
            except Exception:
                if not self._closing.is_set():  # else the client or the history was closed under it
                    raise
        return None

    def _note(self, record: Record, search: Search, response: SolveResponse) -> None:
        if _gives_way(search, response):
            return
        before = self._running[search.job]
        objective = response.objective if response.HasField("objective") else None
        bound = response.lower_bound if response.HasField("lower_bound") else None
        progress = [*before.progress, (response.elapsed.ToNanoseconds() / 1e9, objective, bound)]
        if len(progress) > _MOST_POINTS:
            del progress[1:-1:2]
        step = before.step
        if objective is not None and (name := f"{search.job} at {objective!r}") != step.id:
            step = replace(self._step_of(record, search, response), id=name)
        self._running[search.job] = Standing(step, progress)

    def _finish(self, record: Record, search: Search, job: Job) -> None:
        base, last = self._history.step(record.step), self._running[search.job]
        is_first, step = not base.response.HasField("schedule"), None
        is_found = job.response.HasField("schedule") and not _gives_way(search, job.response)
        if is_found or (is_first and job.response.status):
            step = self._step_of(record, search, job.response)
        elif last.step.id != base.id:
            step = last.step
        if step and search.proves_nothing:
            with suppress(BucketwheelError):  # it then claims nothing, and is judged when shown
                step = self._judge.settled(record.yard, step)
        trouble = "" if step else self._trouble(record, search, job)
        with self._history.transaction():
            now = self._history.records[record.name]
            if now.search == search:  # else it was rejected, and another has taken its name
                if step:
                    # Its file may have been changed meanwhile, and that stays an undo away.
                    parent = "" if is_first and now.step == base.id else now.step
                    self._plans.advance(now.name, replace(step, id=search.job, parent=parent))
                self._history.update(now.name, search=None, progress=last.progress, trouble=trouble)
        del self._running[search.job]
        self._sync.run_soon()

    def _step_of(self, record: Record, search: Search, found: SolveResponse) -> Step:
        base, response = self._history.step(record.step), SolveResponse()
        response.CopyFrom(found)
        digest = search.digest or digest_of(found.replanning.instance)
        if found.HasField("replanning"):
            response.replanning.history.notes.extend(Note(**each) for each in search.notes)
        if search.weighs_changes:
            response.ClearField("replanning")
        if base.response.HasField("replanning"):
            response.replanning.CopyFrom(base.response.replanning)
        if search.proves_nothing:
            for field in ("status", "gap", "lower_bound"):
                response.ClearField(field)
            if base.digest == digest and base.response.HasField("lower_bound"):
                response.lower_bound = base.response.lower_bound
        return Step(label=search.label, response=response, pins=base.pins, digest=digest)

    def _trouble(self, record: Record, search: Search, job: Job) -> str:
        if job.HasField("failure"):
            return f"The search failed: {job.failure.message}"
        outcome, why = (
            "No plan was found in that time, though one may exist.",
            job.response.explanation,
        )
        if _gives_way(search, job.response):
            kept = "pin and rule" if search.is_pinned else "rule"
            outcome = f"No plan was found that keeps every {kept}. This stands in the way:"
            why = "\n".join(x.sentence for x in job.response.replanning.concessions[:_MOST_REASONS])
        elif job.response.status == STATUS_INFEASIBLE and search.weighs_changes:
            outcome = "No plan was found."
        elif job.response.status == STATUS_INFEASIBLE:
            outcome = "No plan keeps all the pins." if search.is_pinned else "No plan exists."
        with suppress(BucketwheelError):
            instance = self._judge.judged(record.yard, self._history.step(record.step)).instance
            why = in_clock_time(instance, why)
        return f"{outcome} {why}"


def _gives_way(search: Search, response: SolveResponse) -> bool:
    """A replanning may give up a pin or a deadline, which a mended plan may not."""
    return search.weighs_changes and bool(response.replanning.concessions)
