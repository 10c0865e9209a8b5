"""`bucketwheel serve`."""

import math
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.printing import complain
from bucketwheel.server.cores import available_cores
from bucketwheel.server.limits import Limits
from bucketwheel.server.settings import JobSettings, Security, SettingError, Settings

_PLUGINS, _SECURITY, _JOBS, _LIMITS = "Plugins", "Security", "Jobs", "Limits"
_MOST_MESSAGE_BYTES = 2**31 - 1


def _setting(name: str, text: str, panel: str | None = None, **more: Any) -> Any:
    variable = "BUCKETWHEEL_" + name.upper().replace("-", "_")
    return typer.Option(f"--{name}", envvar=variable, help=text, rich_help_panel=panel, **more)


def _limit(name: str, text: str, least: int = 1, **more: Any) -> Any:
    return _setting(f"max-{name}", text, _LIMITS, min=least, **more)


def _seconds(value: float) -> float:
    if not 0 < value < math.inf:
        raise typer.BadParameter("must be a number of seconds above 0")
    return value


def _days(value: float) -> float:
    if not 0 < value <= 1e6:
        raise typer.BadParameter("must be a number of days above 0, and at most 1e6")
    return value


def _lease(value: float) -> float:
    if not 1 <= value <= 86_400:
        raise typer.BadParameter("must be a number of seconds from 1 to 86400")
    return value


def _port(name: str, text: str) -> Any:
    def checked(context: typer.Context, option: typer.CallbackParam, value: str | None) -> Any:
        source = context.get_parameter_source(option.name or "")
        # Kubernetes sets NAME_PORT to such a URL for each Service, as for one of our name.
        if source and source.name == "ENVIRONMENT" and re.match("(tcp|udp|sctp)://", value or ""):
            return option.default
        if value is not None and not (re.fullmatch(r"\s*\d{1,5}\s*", value) and int(value) < 2**16):
            raise typer.BadParameter(f"{value!r} is not a port from 0 to 65535")
        return value

    return _setting(name, text, callback=checked, metavar="PORT")


def serve(
    host: Annotated[str, _setting("host", "The address to listen on.")] = Settings.host,
    port: Annotated[str, _port("port", "0 picks a free port, which the log names.")] = str(
        Settings.port
    ),
    workers: Annotated[
        int | None, _setting("workers", "Cores for searches.", min=1, max=1024, show_default="all")
    ] = None,
    metrics_port: Annotated[
        str | None, _port("metrics-port", "Serve Prometheus metrics here.")
    ] = None,
    plugin_dir: Annotated[
        Path | None, _setting("plugin-dir", "A folder of plugins to watch.", _PLUGINS)
    ] = None,
    disable: Annotated[
        list[str] | None,
        _setting("disable", "Solvers to leave out: repeat it, or use commas.", _PLUGINS),
    ] = None,
    admission_seconds: Annotated[
        float,
        _setting(
            "admission-seconds",
            "How long a plugin may take to import, and each solver to pass its test.",
            _PLUGINS,
            callback=_seconds,
        ),
    ] = Settings.admission_seconds,
    token: Annotated[
        str | None,
        _setting("token", "The bearer token to require. `ps` shows a flag to others.", _SECURITY),
    ] = None,
    token_file: Annotated[
        Path | None, _setting("token-file", "A file that holds the token.", _SECURITY)
    ] = None,
    tls_cert: Annotated[
        Path | None, _setting("tls-cert", "The server's PEM certificate chain.", _SECURITY)
    ] = None,
    tls_key: Annotated[Path | None, _setting("tls-key", "Its PEM key.", _SECURITY)] = None,
    tls_client_ca: Annotated[
        Path | None,
        _setting("tls-client-ca", "Require client certificates from this authority.", _SECURITY),
    ] = None,
    allow_unauthenticated: Annotated[
        bool,
        _setting(
            "allow-unauthenticated",
            "Listen beyond loopback with neither a token nor client certificates.",
            _SECURITY,
        ),
    ] = False,
    job_store: Annotated[
        str | None,
        _setting(
            "job-store",
            "An SQLite file, or a postgresql:// URL for several machines.",
            _JOBS,
            metavar="FILE|URL",
            show_default="~/.local/state/bucketwheel/jobs.sqlite",
        ),
    ] = None,
    jobs_at_once: Annotated[
        int, _setting("jobs-at-once", "New jobs that each server runs.", _JOBS, min=1, max=1024)
    ] = JobSettings.at_once,
    job_lease_seconds: Annotated[
        float,
        _setting(
            "job-lease-seconds", "How long a silent server keeps its jobs.", _JOBS, callback=_lease
        ),
    ] = JobSettings.lease_seconds,
    job_retention_days: Annotated[
        float,
        _setting("job-retention-days", "How long an ended job is kept.", _JOBS, callback=_days),
    ] = JobSettings.retention_days,
    max_jobs: Annotated[
        int, _setting("max-jobs", "In the store, ended ones included.", _JOBS, min=1)
    ] = JobSettings.max_jobs,
    max_job_crashes: Annotated[
        int, _setting("max-job-crashes", "Deaths of its server that fail a job.", _JOBS, min=1)
    ] = JobSettings.max_crashes,
    max_queue: Annotated[
        int, _limit("queue", "Searches that may wait for a core.", 0, max=10_000)
    ] = Settings.max_queue,
    max_worker_mb: Annotated[
        int, _limit("worker-mb", "Memory of one worker.", 256, max=2**30)
    ] = Settings.max_worker_mb,
    max_solve_seconds: Annotated[
        float, _setting("max-solve-seconds", "A call's time limit.", _LIMITS, callback=_seconds)
    ] = Limits.solve_seconds,
    max_message_bytes: Annotated[
        int, _limit("message-bytes", "Size of a request.", max=_MOST_MESSAGE_BYTES)
    ] = Limits.message_bytes,
    max_stockpiles: Annotated[int, _limit("stockpiles", "In an instance.")] = Limits.stockpiles,
    max_moves: Annotated[int, _limit("moves", "In a schedule.")] = Limits.moves,
    max_rails: Annotated[int, _limit("rails", "In an instance.")] = Limits.rails,
    max_downtimes: Annotated[int, _limit("downtimes", "In an instance.", 0)] = Limits.downtimes,
    max_streams: Annotated[int, _limit("streams", "In an instance.", 0)] = Limits.streams,
    max_closures: Annotated[int, _limit("closures", "In an instance.", 0)] = Limits.closures,
    max_berths: Annotated[int, _limit("berths", "Of a quay.", 0)] = Limits.berths,
    max_tides: Annotated[int, _limit("tides", "In an instance.", 0)] = Limits.tides,
    max_windows: Annotated[int, _limit("windows", "Of tides and outages.", 0)] = Limits.windows,
    max_deliveries: Annotated[int, _limit("deliveries", "In an instance.", 0)] = Limits.deliveries,
    max_parcels: Annotated[int, _limit("parcels", "In an instance.", 0)] = Limits.parcels,
    max_grid_points: Annotated[
        int, _limit("grid-points", "pad_length over position_step.")
    ] = Limits.grid_points,
) -> None:
    """Run the gRPC service until SIGTERM or Ctrl-C. SIGHUP reloads installed plugins."""
    from bucketwheel.server import daemon  # the other commands need not wait for it

    try:
        settings = Settings(
            host=host.strip("[]"),
            port=int(port),
            metrics_port=None if metrics_port is None else int(metrics_port),
            plugin_dir=plugin_dir,
            disabled=frozenset(" ".join(disable or ()).replace(",", " ").split()),
            admission_seconds=admission_seconds,
            workers=workers or available_cores(),
            max_queue=max_queue,
            max_worker_mb=max_worker_mb,
            limits=Limits(
                stockpiles=max_stockpiles,
                message_bytes=max_message_bytes,
                solve_seconds=max_solve_seconds,
                moves=max_moves,
                rails=max_rails,
                downtimes=max_downtimes,
                streams=max_streams,
                closures=max_closures,
                berths=max_berths,
                tides=max_tides,
                windows=max_windows,
                deliveries=max_deliveries,
                parcels=max_parcels,
                grid_points=max_grid_points,
            ),
            security=Security(
                token=_token(token, token_file),
                tls_cert=tls_cert,
                tls_key=tls_key,
                tls_client_ca=tls_client_ca,
                allow_unauthenticated=allow_unauthenticated,
            ),
            jobs=JobSettings(
                store=job_store,
                at_once=jobs_at_once,
                lease_seconds=job_lease_seconds,
                retention_days=job_retention_days,
                max_jobs=max_jobs,
                max_crashes=max_job_crashes,
            ),
        )
        daemon.run(settings)
    except SettingError as error:
        complain("Error", error)
        busy = isinstance(error, daemon.CannotListenError)
        raise typer.Exit(ExitCode.FAILURE if busy else ExitCode.BAD_INPUT) from None


def _token(given: str | None, file: Path | None) -> str | None:
    from bucketwheel.server.service.security import read_secret

    if given is not None and file:
        raise SettingError("give the token once: by --token or by --token-file")
    token = read_secret(file).decode("utf-8-sig", errors="replace") if file else given
    return token and token.strip()
