"""A standing server: listens on a port until a signal tells it to stop."""

import gc
import os
import queue
import signal
import socket
import sys
import time

from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from prometheus_client import start_http_server

from bucketwheel.server.assembly import Assembly
from bucketwheel.server.jobs import JOB_SERVICE, Jobs, JobServicer
from bucketwheel.server.service.security import is_loopback, refuse_open_door, server_credentials
from bucketwheel.server.service.servicer import SERVICE
from bucketwheel.server.settings import SettingError, Settings
from bucketwheel.server.telemetry import Telemetry

_NOTICE_SECONDS = 0.5
"""The port stays open this long after SIGTERM, so that a probe can see NOT_SERVING."""
_GRACE_SECONDS = 5.0


class CannotListenError(SettingError):
    """The settings are sound, but the machine does not allow them."""


def run(settings: Settings) -> None:
    """Call it on the main thread. Raises SettingError if the server cannot start."""
    refuse_open_door(settings.host, settings.security)
    telemetry = Telemetry(sys.stderr)
    assembly = Assembly(settings, telemetry, prepare_ahead=True, more_threads=JobServicer.THREADS)
    health_service = _add_standard_services(assembly)
    jobs = _add_jobs(assembly, settings, telemetry, health_service)
    port, metrics_port = _listen(assembly, settings), _serve_metrics(settings, telemetry)
    signals: queue.SimpleQueue[int] = queue.SimpleQueue()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda number, _frame: signals.put(number))
    _tune_interpreter()
    try:
        assembly.start()
        assembly.watcher.start()
        jobs.start()
        address = _address(settings.host, port)
        facts = {"workers": settings.workers, "pid": os.getpid(), "metrics_port": metrics_port}
        telemetry.log.info("serving", address=address, port=port, **facts)
        _warn_of_doubtful_settings(settings, assembly, telemetry)
        while _next_signal(signals) == signal.SIGHUP:
            telemetry.log.info("reloading installed plugins")
            assembly.watcher.reload_installed()
        telemetry.log.info("stopping")
        health_service.enter_graceful_shutdown()
        jobs.shut_down()
        assembly.engine.shut_down()
        time.sleep(_NOTICE_SECONDS)
    finally:
        jobs.shut_down()
        assembly.watcher.stop()
        closed = jobs.wait_closed()
        assembly.stop(_GRACE_SECONDS)
    if not closed:
        # The interpreter would wait for DBOS's threads, and they for a store that is silent.
        telemetry.log.warning("leaving without the job store; the leases will lapse")
        os._exit(0)


def _next_signal(signals: "queue.SimpleQueue[int]") -> int:
    # A signal that lands on another thread is handled only when this one wakes.
    while True:
        try:
            return signals.get(timeout=0.1)
        except queue.Empty:
            continue


def _add_standard_services(assembly: Assembly) -> health.HealthServicer:
    servicer = health.HealthServicer()
    servicer.set(SERVICE, health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(servicer, assembly.server)
    names = (SERVICE, JOB_SERVICE, health.SERVICE_NAME, reflection.SERVICE_NAME)
    reflection.enable_server_reflection(names, assembly.server)
    return servicer


def _add_jobs(
    assembly: Assembly, settings: Settings, telemetry: Telemetry, probes: health.HealthServicer
) -> Jobs:
    """Their health is their own: a server whose store is away still solves."""

    def set_health(sound: bool) -> None:
        statuses = health_pb2.HealthCheckResponse
        probes.set(JOB_SERVICE, statuses.SERVING if sound else statuses.NOT_SERVING)

    set_health(True)
    jobs = Jobs(assembly.engine, settings, telemetry, set_health)
    JobServicer(jobs, assembly.engine, settings.limits, telemetry).add_to(assembly.server)
    return jobs


def _listen(assembly: Assembly, settings: Settings) -> int:
    address = _address(settings.host, settings.port)
    credentials = server_credentials(settings.security)
    try:
        # gRPC hides the cause, and is content with any one of a name's addresses.
        for family, *_, target in socket.getaddrinfo(settings.host, settings.port):
            if settings.port and (family == socket.AF_INET or ":" in settings.host):
                socket.create_server(target, family=family).close()
        if credentials:
            return assembly.server.add_secure_port(address, credentials)
        return assembly.server.add_insecure_port(address)
    except (OSError, RuntimeError) as error:
        raise _cannot_listen(address, error) from error


def _serve_metrics(settings: Settings, telemetry: Telemetry) -> int | None:
    if settings.metrics_port is None:
        return None
    try:
        server, _ = start_http_server(settings.metrics_port, settings.host, telemetry.metrics)
    except OSError as error:
        raise _cannot_listen(_address(settings.host, settings.metrics_port), error) from error
    return server.server_port


def _cannot_listen(address: str, error: Exception) -> CannotListenError:
    number = getattr(error, "errno", None)
    cause = (
        os.strerror(number).lower() if number else "the address is in use, or not this machine's"
    )
    return CannotListenError(f"cannot listen on {address}: {cause}")


def _address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _tune_interpreter() -> None:
    # Schedules are many small tuples with no cycles; looking for cycles would double their cost.
    gc.freeze()
    gc.set_threshold(50_000)
    sys.setswitchinterval(0.001)  # so that small calls get past one that checks a large schedule


def _warn_of_doubtful_settings(
    settings: Settings, assembly: Assembly, telemetry: Telemetry
) -> None:
    security = settings.security
    if security.token and not security.tls_cert and not is_loopback(settings.host):
        telemetry.log.warning("without TLS, the token crosses the network in the clear")
    _, rejections = assembly.engine.list_solvers(None)
    for name in sorted(settings.disabled - {rejection.name for rejection in rejections}):
        telemetry.log.warning("no such solver to disable, so far", solver=name)
