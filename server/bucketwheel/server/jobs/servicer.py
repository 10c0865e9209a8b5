"""JobService: validate, then ask the store."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import grpc

from bucketwheel.server.engine import Engine
from bucketwheel.server.engine.timing import safe_share
from bucketwheel.server.errors import LimitExceeded
from bucketwheel.server.jobs import arguments
from bucketwheel.server.jobs.jobs import Jobs
from bucketwheel.server.limits import Limits
from bucketwheel.server.replanning import Replanner
from bucketwheel.server.service.requests import decode_request
from bucketwheel.server.service.servicer import note_request, parse
from bucketwheel.server.service.visit import Visit
from bucketwheel.server.telemetry import Telemetry
from bucketwheel.v1 import job_service_pb2 as pb
from bucketwheel.v1.solver_service_pb2 import ReplanRequest

JOB_SERVICE = pb.DESCRIPTOR.services_by_name["JobService"].full_name
_MOST_WAITING, _MOST_OTHERS = 256, 128
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.1, 1.0


class JobServicer:
    THREADS = _MOST_WAITING + _MOST_OTHERS
    """Job calls hold no more than these, so watchers or a hung store leave Solve its own."""

    def __init__(self, jobs: Jobs, engine: Engine, limits: Limits, telemetry: Telemetry) -> None:
        self._jobs = jobs
        self._engine = engine
        self._limits = limits
        self._telemetry = telemetry
        self._waiting = threading.Semaphore(_MOST_WAITING)
        self._others = threading.Semaphore(_MOST_OTHERS)

    def add_to(self, server: grpc.Server) -> None:
        methods: dict[str, grpc.RpcMethodHandler[bytes, bytes]] = {
            "SubmitJob": grpc.unary_unary_rpc_method_handler(self._submit),
            "GetJob": grpc.unary_unary_rpc_method_handler(self._get),
            "WatchJob": grpc.unary_stream_rpc_method_handler(self._watch),
            "WaitJob": grpc.unary_unary_rpc_method_handler(self._wait),
            "StopJob": grpc.unary_unary_rpc_method_handler(self._stop),
            "ListJobs": grpc.unary_unary_rpc_method_handler(self._list),
            "DeleteJob": grpc.unary_unary_rpc_method_handler(self._delete),
        }
        handler = grpc.method_handlers_generic_handler(JOB_SERVICE, methods)
        server.add_generic_rpc_handlers([handler])

    def _submit(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with self._visit("SubmitJob", context, self._others) as visit:
            message = parse(pb.SubmitJobRequest, data)
            arguments.check_submission(message)
            key, request = (
                message.key,
                message.replan if message.HasField("replan") else message.request,
            )
            note_request(request, visit)
            # A repeat finds its job even if the solver has gone since.
            if not (job := self._jobs.store().submitted(key, request) if key else None):
                if isinstance(request, ReplanRequest):
                    self._engine.vet(Replanner(request, self._limits, visit).request)
                else:
                    self._engine.vet(decode_request(request, self._limits, visit))
                job = self._jobs.store().submit(key, request)
            visit.facts["job"] = job.id
            return job.SerializeToString()

    def _get(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with self._visit("GetJob", context, self._others) as visit:
            message = parse(pb.GetJobRequest, data)
            job_id = _named(message.id, visit)
            job = self._jobs.store().get(job_id, include_request=message.include_request)
            return job.SerializeToString()

    def _watch(self, data: bytes, context: grpc.ServicerContext) -> Iterator[bytes]:
        with self._visit("WatchJob", context, self._waiting) as visit:
            job_id = _named(parse(pb.WatchJobRequest, data).id, visit)
            for _ in self._changes(job_id, context, math.inf):
                if (job := self._jobs.store().get(job_id)).response.final:
                    break
                yield job.SerializeToString()
            else:
                visit.code = grpc.StatusCode.CANCELLED
                return
        yield job.SerializeToString()  # outside the visit: a caller may hang up once it has this

    def _wait(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with self._visit("WaitJob", context, self._waiting) as visit:
            message = parse(pb.WaitJobRequest, data)
            job_id = _named(message.id, visit)
            seconds = min(
                arguments.wait_seconds(message), safe_share(visit.deadline - visit.arrival)
            )
            for has_ended in self._changes(job_id, context, visit.arrival + seconds):
                if has_ended:
                    break
            if not context.is_active():
                visit.code = grpc.StatusCode.CANCELLED
            return self._jobs.store().get(job_id).SerializeToString()

    def _stop(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with self._visit("StopJob", context, self._others) as visit:
            job_id = _named(parse(pb.StopJobRequest, data).id, visit)
            return self._jobs.store().stop(job_id).SerializeToString()

    def _list(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with self._visit("ListJobs", context, self._others):
            page = arguments.page(parse(pb.ListJobsRequest, data))
            return self._jobs.store().page(*page).SerializeToString()

    def _delete(self, data: bytes, context: grpc.ServicerContext) -> bytes:
        with self._visit("DeleteJob", context, self._others) as visit:
            job_id = _named(parse(pb.DeleteJobRequest, data).id, visit)
            self._jobs.store().delete(job_id)
            return pb.DeleteJobResponse().SerializeToString()

    @contextmanager
    def _visit(
        self, method: str, context: grpc.ServicerContext, places: threading.Semaphore
    ) -> Iterator[Visit]:
        with Visit(method, context, self._telemetry) as visit:
            if not places.acquire(blocking=False):
                raise LimitExceeded("too many job calls are open on this server; try again later")
            try:
                yield visit
            finally:
                places.release()

    def _changes(self, job_id: str, context: grpc.ServicerContext, until: float) -> Iterator[bool]:
        """Whether the job has ended: at once and after each change, while the caller is there."""
        seen, pause = None, _FIRST_PAUSE_SECONDS
        while context.is_active():
            revision, has_ended = self._jobs.store().progress(job_id)
            if revision != seen:
                seen, pause = revision, _FIRST_PAUSE_SECONDS
                yield has_ended
            if (left := until - time.monotonic()) <= 0:
                return
            self._jobs.closing.wait(min(pause, left))
            pause = min(1.3 * pause, _LONGEST_PAUSE_SECONDS)


def _named(given: str, visit: Visit) -> str:
    visit.facts["job"] = job_id = arguments.job_id(given)
    return job_id
