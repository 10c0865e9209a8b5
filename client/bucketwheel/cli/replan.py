"""The command `replan`."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.costs import replanning_cost_lines
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.following import follow, signals_as_ctrl_c
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.news_options import NewsOptions
from bucketwheel.cli.outputs import protect_input
from bucketwheel.cli.printing import complain, say, section, table
from bucketwheel.cli.results import ResultOptions, exit_unless_planned
from bucketwheel.cli.solve_options import SearchOptions
from bucketwheel.client import (
    Client,
    Conventions,
    FileError,
    InvalidInputError,
    Replan,
    read_response,
    replanning,
    write_instance,
)
from bucketwheel.client.files.edited_lists import read_edited_list
from bucketwheel.client.files.writing.formats import check_instance_path
from bucketwheel.client.timetable import zoned_clock
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import SolveResponse


@takes_instance_options
@takes_flags("server_options", ServerOptions)
@takes_flags("results", ResultOptions)
@takes_flags("search", SearchOptions)
@takes_flags("news", NewsOptions)
def replan(
    yard_file: Annotated[
        Path, typer.Argument(metavar="YARD", help="The yard: JSON, CSV, TSV or xlsx.")
    ],
    plan_file: Annotated[
        Path, typer.Argument(metavar="PLAN", help="Its latest plan: the JSON, or a work list.")
    ],
    *,
    remainder: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the yard of the new plan (.xlsx, .json)."),
    ] = None,
    news: NewsOptions,
    search: SearchOptions,
    results: ResultOptions,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """Plan again from some time of a plan, after news, and say what changed."""
    results.check_paths(yard_file, plan_file)
    if remainder:
        _check_remainder_path(remainder, [yard_file, plan_file], results)
    conventions = instance_options.conventions
    with (
        signals_as_ctrl_c(),
        instance_options.open(yard_file, announce=True) as yard,
        server_options.connect() as client,
    ):
        keywords = news.keywords(yard, conventions.date_order) | search.keywords()
        old = _old_plan(client, plan_file, yard, conventions)
        with _naming_flags(plan_file):
            new = replanning.replan(client, yard, old, **keywords, follow=follow)
        _show(new, results)
        written = results.write(new.instance, new.response)
        if remainder and new.response.HasField("replanning"):
            written &= _write_remainder(new.instance, remainder)
        exit_unless_planned(new.response, written=written)


def _old_plan(
    client: Client, path: Path, yard: Instance, conventions: Conventions
) -> SolveResponse:
    if (edited := read_edited_list(path, yard, conventions)) is None:
        return read_response(path, conventions=conventions)
    if edited.lead:
        raise FileError(
            f"{path}: this list counts from {zoned_clock(yard, edited.lead)}, unlike the yard. "
            "A list does not say what was done before it: give the plan's JSON instead"
        )
    plan = SolveResponse(schedule=client.check(yard, work_list=edited.tasks).schedule)
    if yard.HasField("plan_start"):
        plan.plan_start.CopyFrom(yard.plan_start)
    return plan


def _check_remainder_path(path: Path, inputs: list[Path], results: ResultOptions) -> None:
    check_instance_path(path)
    for source in inputs:
        protect_input(source, [path])
    if any(path.resolve() == other.resolve() for other in results.out or ()):
        raise FileError(f"{path}: --out writes this file too; choose another name")


@contextmanager
def _naming_flags(plan_file: Path) -> Iterator[None]:
    """The client names its own arguments, which the user knows as flags and a file."""
    names = {field: f"--{field}" for field in ("at", "down", "eta", "ready", "freeze")}
    names |= {"schedule": str(plan_file), "change_cost": "--change-cost"}
    try:
        yield
    except InvalidInputError as refusal:
        for field, fault in refusal.violations:
            if field in names:
                raise InvalidInputError(f"{names[field]}: {fault}") from refusal
        raise


def _show(new: Replan, results: ResultOptions) -> None:
    if results.as_json or not new.response.HasField("schedule"):
        results.show(new.instance, new.response)
        return
    sentences = [concession.sentence for concession in new.concessions]
    response = deepcopy(new.response)
    response.warnings[:] = [warning for warning in response.warnings if warning not in sentences]
    results.show(new.instance, response)
    say(["", *_change_lines(new)])
    title = "What had to give (the status and the bound allow for it)"
    say(section(title, sentences) if sentences else ["Nothing had to give."])


def _change_lines(new: Replan) -> Iterator[str]:
    if not new.changes:
        yield "Nothing changed: the old plan stands."
        return
    rows = [(each.subject, each.vessel, "; ".join(each.aspects.values())) for each in new.changes]
    yield from section("What changed", table(("Stockpile", "Vessel", "Now"), rows, right=()))
    if costs := list(replanning_cost_lines(new.response)):
        yield from section("What it costs", costs)


def _write_remainder(instance: Instance, path: Path) -> bool:
    try:
        write_instance(instance, path)
    except FileError as error:
        complain("Error", error)
        return False
    return True
