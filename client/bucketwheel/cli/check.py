"""The command `check`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.costs import cost_lines
from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.plan import makespan_text
from bucketwheel.cli.plans import judge, read_plan, schedule_of, yard_of_plan
from bucketwheel.cli.printing import complain, say, say_json, section
from bucketwheel.cli.results import ResultOptions
from bucketwheel.cli.timetables import schedule_lines
from bucketwheel.client import InvalidInputError, write_result
from bucketwheel.client.files.edited_lists import EditedList
from bucketwheel.client.files.writing.atomic import write_atomically
from bucketwheel.client.timetable import duration, in_clock_time
from bucketwheel.v1.instance_pb2 import OBJECTIVE_VESSEL_DELAY, Instance
from bucketwheel.v1.schedule_pb2 import Schedule
from bucketwheel.v1.solver_service_pb2 import STATUS_FEASIBLE, CheckResponse, SolveResponse


@takes_instance_options
@takes_flags("server_options", ServerOptions)
def check(
    instance_file: Annotated[
        Path, typer.Argument(metavar="INSTANCE", help="The yard: JSON, CSV, TSV or xlsx.")
    ],
    schedule_file: Annotated[
        Path | None,
        typer.Argument(
            metavar="SCHEDULE", help="The JSON that `solve` wrote, a schedule, or a work list."
        ),
    ] = None,
    *,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write a feasible plan, as `solve` does. Repeatable."),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Write a page that marks each violation."),
    ] = None,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """Check a schedule against every rule. With no schedule, validate the yard alone."""
    if (report or out) and schedule_file is None:
        raise InvalidInputError(f"{'--report' if report else '--out'} needs a schedule to show")
    ResultOptions(out=out, report=report).check_paths(*filter(None, (instance_file, schedule_file)))
    with instance_options.open(instance_file) as yard:
        conventions = instance_options.conventions
        instance = yard_of_plan(schedule_file, yard, conventions) if schedule_file else yard
        plan = read_plan(schedule_file, instance, conventions) if schedule_file else None
        with server_options.connect() as client:
            verdict = client.check(instance) if plan is None else judge(client, instance, plan)
    if as_json:
        say_json(verdict)
    else:
        say(["The instance is valid."] if plan is None else _lines(instance, plan, verdict))
    if plan is not None:
        _write(instance, schedule_of(plan, verdict), verdict, out or [], report)
    if not verdict.feasible:
        raise typer.Exit(ExitCode.NO_SCHEDULE)


def _lines(
    instance: Instance, plan: Schedule | EditedList, verdict: CheckResponse
) -> Iterator[str]:
    if isinstance(plan, EditedList):
        if not all(task.HasField("start_time") for task in plan.tasks):
            yield from schedule_lines(instance, verdict.schedule)
        if costs := list(cost_lines(instance, verdict.schedule, plan.planned_ends)):
            caveat = "" if verdict.feasible else ", if it could be carried out"
            yield from section(f"Against the list as it was written{caveat}", costs)
    if not verdict.feasible:
        yield "The schedule is infeasible:"
        yield from (f"- {in_clock_time(instance, each.message)}" for each in verdict.violations)
        return
    yield "The schedule is feasible."
    yield f"Makespan: {makespan_text(instance, verdict.makespan)}"
    if instance.objective == OBJECTIVE_VESSEL_DELAY:
        yield f"Mean delay: {duration(verdict.objective)}"


def _write(
    instance: Instance,
    schedule: Schedule,
    verdict: CheckResponse,
    outputs: list[Path],
    report: Path | None,
) -> None:
    if report:
        from bucketwheel.client.report import render_check_report

        write_atomically(report, render_check_report(instance, schedule, verdict).encode())
    response = SolveResponse(
        status=STATUS_FEASIBLE, schedule=schedule, objective=verdict.objective, final=True
    )
    for path in outputs:
        if verdict.feasible:
            write_result(path, instance, response)
        else:
            complain("Warning", f"{path}: not written, as the schedule is infeasible")
