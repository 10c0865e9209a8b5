"""A server's log and metrics. Each server has its own, so an embedded one touches no global."""

import logging
from typing import Any, TextIO

import structlog
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from structlog.typing import FilteringBoundLogger

_SECONDS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3600)
_GAPS = (0, 0.0001, 0.001, 0.01, 0.03, 0.1, 0.3, 1)


class Telemetry:
    """No label takes its value from a caller, so their number is bounded."""

    def __init__(self, stream: TextIO | None) -> None:
        self.log = _logger(stream)
        self.metrics = CollectorRegistry()
        ProcessCollector(registry=self.metrics)
        ours: dict[str, Any] = {"namespace": "bucketwheel", "registry": self.metrics}
        self.calls = Counter("calls", "Calls that have ended", ["method", "code"], **ours)
        self.latency = Histogram(
            "call_seconds", "How long calls took", ["method"], buckets=_SECONDS, **ours
        )
        self.running = Gauge("running_calls", "Calls that have a seat", ["lane"], **ours)
        self.queued = Gauge("queued_calls", "Calls that wait for a seat", ["lane"], **ours)
        self.gap = Histogram("gap", "Certified gaps of answers", buckets=_GAPS, **ours)
        self.rejected = Gauge("rejected_plugins", "Plugins that are not in service", **ours)
        self.refused = Counter(
            "refused_schedules", "Schedules that the checker refused", ["solver"], **ours
        )
        self.dropped = Counter(
            "dropped_claims", "False bounds and claims of infeasibility", ["solver"], **ours
        )
        self._restarts = Counter(
            "worker_restarts", "Workers that died or overran, and were replaced", ["cause"], **ours
        )
        for cause in ("died", "overran"):
            self._restarts.labels(cause)
        self.jobs = Gauge("jobs", "Jobs in the store, which servers share", ["state"], **ours)
        self.job_store_up = Gauge("job_store_up", "1 while the job store is open and sound", **ours)
        self._ended_jobs = Counter("ended_jobs", "Jobs that ended here", ["state"], **ours)
        self._requeued_jobs = Counter(
            "requeued_jobs", "Jobs that this server put back in the queue", ["cause"], **ours
        )

    def job_ended(self, job: str, state: str, **facts: object) -> None:
        self._ended_jobs.labels(state).inc()
        self.log.info("job ended", job=job, state=state, **facts)

    def job_requeued(self, job: str, cause: str, **facts: object) -> None:
        self._requeued_jobs.labels(cause).inc()
        self.log.warning("job requeued", job=job, cause=cause, **facts)

    def worker_lost(self, cause: str, solver: str | None = None) -> None:
        self._restarts.labels(cause).inc()
        self.log.warning("worker replaced", cause=cause, solver=solver)


def _logger(stream: TextIO | None) -> FilteringBoundLogger:
    """One line of ASCII JSON an event, so no caller's text can forge a line or steer a terminal."""
    logger: FilteringBoundLogger = structlog.make_filtering_bound_logger(
        logging.INFO if stream else logging.CRITICAL
    )(  # type: ignore[call-arg]
        _Sink(stream),
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.processors.format_exc_info,
            structlog.processors.JSONRenderer(),
        ],
        context={},
    )
    return logger


class _Sink:
    def __init__(self, stream: TextIO | None) -> None:
        self._logger = structlog.WriteLogger(stream)

    def info(self, line: str) -> None:
        try:
            self._logger.msg(line)
        except OSError:
            return  # a full disk or a closed pipe must not fail a call

    warning = error = info
