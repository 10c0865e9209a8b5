"""One attempt's search, on a thread of its own so that a slow store never holds it up."""

import math
import threading
import time
from collections.abc import Callable
from functools import partial

from bucketwheel.server.codec import decode_schedule
from bucketwheel.server.engine import Answer, Engine, Interrupt
from bucketwheel.server.errors import RequestError
from bucketwheel.server.jobs.leases import Findings
from bucketwheel.server.jobs.resuming import Resumption
from bucketwheel.server.limits import Limits
from bucketwheel.server.replanning import Replanner
from bucketwheel.server.service.requests import decode_request
from bucketwheel.server.service.responses import AnswerEncoder
from bucketwheel.server.service.visit import Origin
from bucketwheel.v1.job_service_pb2 import Job
from bucketwheel.v1.solver_service_pb2 import SolveResponse


class Search:
    def __init__(self, job: Job, engine: Engine, limits: Limits) -> None:
        self.answer: Answer | None = None
        """The latest."""
        self.error: Exception | None = None
        self.refusal: RequestError | None = None
        """Why this server could not begin."""
        self.news = threading.Event()
        self.over = threading.Event()
        self._job = job
        self._resumption = Resumption(job)
        self._origin = Origin(time.monotonic(), math.inf, job.id)
        self._ended_at = math.inf
        self._encoder = AnswerEncoder(self._origin.arrival, job.request.instance)
        self._interrupt = Interrupt()
        self._engine = engine
        self._limits = limits
        threading.Thread(target=self._run, name="job search", daemon=True).start()

    def cancel(self) -> None:
        self._interrupt.cancel()
        self.over.wait()

    def findings(self, answer: Answer | None, stored: Answer | None) -> Findings:
        """What the store needs to get from `stored` to `answer`."""
        seconds = min(time.monotonic(), self._ended_at) - self._origin.arrival
        seconds += self._resumption.searched_seconds
        if answer is None or answer is stored:
            return Findings(seconds)
        response = SolveResponse.FromString(self._encoder.encode(answer))
        is_new = answer.best and not (stored and stored.best is answer.best)
        schedule = response.schedule.SerializeToString() if is_new else None
        response.ClearField("schedule")
        response.ClearField("elapsed")
        return Findings(seconds, response.SerializeToString(), schedule)

    def _run(self) -> None:
        try:
            if search := self._search():
                final = search(self._interrupt, self._post, for_job=True)
                self.answer = self._resumption.merged(final)
        except Exception as error:
            self.error = error
        finally:
            self._ended_at = time.monotonic()
            self.over.set()
            self.news.set()

    def _search(self) -> Callable[..., Answer] | None:
        try:
            return self._replanning() if self._job.HasField("replan") else self._solving()
        except RequestError as error:
            self.refusal = error
            return None

    def _solving(self) -> Callable[..., Answer]:
        request = decode_request(self._resumption.message(), self._limits, self._origin)
        self._engine.vet(request)
        seconds = self._resumption.seconds_left(request.time_limit)
        return partial(self._engine.solve, request._replace(time_limit=seconds))

    def _replanning(self) -> Callable[..., Answer]:
        replanner, earlier = (
            Replanner(self._job.replan, self._limits, self._origin),
            self._job.response,
        )
        self._engine.vet(replanner.request)
        found = (
            decode_schedule(earlier.schedule, self._limits)
            if earlier.HasField("schedule")
            else None
        )
        seconds = replanner.request.time_limit
        replanner.resume_from(found, self._resumption.seconds_left(seconds) if found else seconds)
        return partial(replanner.run, self._engine)

    def _post(self, answer: Answer) -> None:
        self.answer = self._resumption.merged(answer)
        self.news.set()
        if self._resumption.ends_early(answer):
            self._interrupt.cancel()
