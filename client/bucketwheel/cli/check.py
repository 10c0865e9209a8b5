"""The command `check`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.outputs import check_report_path
from bucketwheel.cli.printing import say, say_json
from bucketwheel.client import InvalidInputError
from bucketwheel.client.files import read_schedule
from bucketwheel.client.files.atomic import write_atomically
from bucketwheel.client.timetable import figure
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance
from bucketwheel.v1.solver_service_pb2 import CheckResponse


@takes_instance_options
@takes_flags("server_options", ServerOptions)
def check(
    instance_file: Annotated[
        Path, typer.Argument(metavar="INSTANCE", help="The yard: JSON, CSV, TSV or xlsx.")
    ],
    schedule_file: Annotated[
        Path | None,
        typer.Argument(metavar="SCHEDULE", help="A schedule, or the JSON that `solve` wrote."),
    ] = None,
    *,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Write a page that marks each violation."),
    ] = None,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """Check a schedule against every rule. With no schedule, validate the yard alone."""
    if report:
        if schedule_file is None:
            raise InvalidInputError("--report needs a schedule to show")
        check_report_path(report)
    with instance_options.open(instance_file) as instance:
        conventions = instance_options.conventions
        schedule = read_schedule(schedule_file, conventions=conventions) if schedule_file else None
        with server_options.connect() as client:
            verdict = client.check(instance, schedule)
    if as_json:
        say_json(verdict)
    else:
        say(["The instance is valid."] if schedule is None else _verdict_lines(instance, verdict))
    if report and schedule is not None:
        from bucketwheel.client.report import render_check_report

        write_atomically(report, render_check_report(instance, schedule, verdict).encode())
    if not verdict.feasible:
        raise typer.Exit(ExitCode.NO_SCHEDULE)


def _verdict_lines(instance: Instance, verdict: CheckResponse) -> Iterator[str]:
    if not verdict.feasible:
        yield "The schedule is infeasible:"
        yield from (f"- {violation.message}" for violation in verdict.violations)
        return
    yield "The schedule is feasible."
    yield f"Makespan: {figure(verdict.makespan)} min"
    if instance.objective == OBJECTIVE_VESSEL_DELAY:
        yield f"Mean delay: {figure(verdict.objective)} min"
