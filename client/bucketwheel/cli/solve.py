"""The command `solve`."""

import time
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.outputs import REPORT_SUFFIXES, check_report_path, protect_input
from bucketwheel.cli.plan import plan_lines
from bucketwheel.cli.printing import complain, say, say_json
from bucketwheel.cli.progress import live_bar
from bucketwheel.cli.solvers import rejection
from bucketwheel.client import Client, InvalidInputError, ServerError, UnavailableError
from bucketwheel.client.files import FileError, check_output_path, read_schedule, write_result
from bucketwheel.client.files.atomic import write_atomically
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance


@takes_instance_options
@takes_flags("server_options", ServerOptions)
def solve(
    file: Annotated[Path, typer.Argument(help="The yard: JSON, CSV, TSV or xlsx.")],
    *,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="One of those that `solvers` lists.")
    ] = "auto",
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="How long to search.")] = 10,
    gap_limit: Annotated[
        float, typer.Option(metavar="FRACTION", help="Stop at this gap; 0.01 is 1%.")
    ] = 0,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the randomised solvers.")] = 0,
    warm_start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A schedule or response to start from.")
    ] = None,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="For the solver. Repeatable.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the response as JSON.")] = False,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Write the response (.json), work list (.csv, .xlsx) or chart (.svg, .png). "
            "Repeatable.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page that shows the plan.")
    ] = None,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """Schedule a yard and print the plan. Ctrl-C stops the search and keeps the best so far."""
    outputs, options = out or [], _parse_options(option or [])
    _check_paths(file, outputs, report)
    if gap_limit > 1:
        complain("Warning", "--gap-limit is a fraction (0.05 is 5%), so any schedule will meet it")
    with instance_options.open(file) as instance:
        conventions = instance_options.conventions
        start = read_schedule(warm_start, conventions=conventions) if warm_start else None
        with server_options.connect() as client:
            if server_options.plugin_dir:
                _warn_of_rejected_plugins(client)
            stream = client.solve_stream(
                instance,
                solver=solver,
                time_limit=time_limit,
                gap_limit=gap_limit,
                seed=seed,
                warm_start=start,
                options=options,
            )
            response = _follow(stream, time_limit)
            # Before an embedded server is shut down, so that a second Ctrl-C loses nothing.
            _show(instance, response, as_json)
            written = _write(instance, response, outputs, report)
    if not response.final:
        raise typer.Exit(ExitCode.FAILURE)
    if not response.HasField("schedule"):
        raise typer.Exit(ExitCode.NO_SCHEDULE)
    if not written:
        raise typer.Exit(ExitCode.BAD_INPUT)


def _parse_options(pairs: Sequence[str]) -> dict[str, str]:
    options = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (name and equals):
            raise InvalidInputError(f"--option takes NAME=VALUE, not {pair!r}")
        options[name] = value
    return options


def _check_paths(source: Path, outputs: Sequence[Path], report: Path | None) -> None:
    for path in outputs:
        if path.suffix.lower() in REPORT_SUFFIXES:
            raise FileError(f"{path}: a page is written by --report, not --out")
        check_output_path(path)
    if report:
        check_report_path(report)
    protect_input(source, outputs)


def _warn_of_rejected_plugins(client: Client) -> None:
    """A private server has no log in which the plugin's author could find the reason."""
    for plugin in client.list_solvers().rejected:
        complain("Warning", rejection(plugin))


def _follow(stream: Generator[pb.SolveResponse, None, None], time_limit: float) -> pb.SolveResponse:
    """The last response. It is not final only if the server was lost after it had sent a plan."""
    began = time.monotonic()
    latest = pb.SolveResponse(status=pb.STATUS_UNKNOWN)
    try:
        with closing(stream), live_bar(time_limit) as show:
            for latest in stream:
                show(latest)
    except KeyboardInterrupt:
        if not latest.final:
            latest.final, latest.stop_reason = True, pb.STOP_REASON_CANCELLED
            latest.elapsed.FromNanoseconds(round((time.monotonic() - began) * 1e9))
        if not latest.HasField("schedule") and not latest.explanation:
            latest.explanation = "The search was stopped before it found a schedule."
    except (UnavailableError, ServerError) as error:
        if not latest.HasField("schedule"):
            raise
        complain("Error", f"{error}; this is the best plan that had arrived")
    return latest


def _show(instance: Instance, response: pb.SolveResponse, as_json: bool) -> None:
    if as_json:
        say_json(response)
    else:
        say(plan_lines(instance, response))
    for warning in response.warnings:
        complain("Warning", warning)


def _write(
    instance: Instance, response: pb.SolveResponse, outputs: Sequence[Path], report: Path | None
) -> bool:
    """Write every file that can be written, and say whether that was all of them."""
    written = True
    for path in [*outputs, report] if report else outputs:
        try:
            if path is report:
                from bucketwheel.client.report import render_report

                write_atomically(path, render_report(instance, response).encode())
            else:
                write_result(path, instance, response)
        except FileError as error:
            complain("Error", error)
            written = False
    return written
