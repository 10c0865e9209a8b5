"""The command `compare`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.cases import Case, files_by_yard, plans_of, read_cases
from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.following import follow, signals_as_ctrl_c
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.outputs import check_report_path
from bucketwheel.cli.printing import complain, say, table
from bucketwheel.cli.solve_options import SearchOptions
from bucketwheel.client import Client
from bucketwheel.client.comparison import Comparison, compare_plans
from bucketwheel.client.files.writing.atomic import write_atomically
from bucketwheel.client.report import side_by_side
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.v1.solver_service_pb2 import STOP_REASON_CANCELLED, SolveResponse

_MOST_CHANGES = 40
_SECONDS_ONCE_INTERRUPTED = 1.0


@takes_instance_options
@takes_flags("server_options", ServerOptions)
@takes_flags("search", SearchOptions)
def compare(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="YARD [PLAN]...",
            help="Yards, each followed by its plans: responses, schedules or work lists. "
            "A yard with no plan is solved.",
        ),
    ],
    *,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write the comparison as one page.")
    ] = None,
    trust_bounds: Annotated[
        bool,
        typer.Option(
            "--trust-bounds",
            help="Take lower bounds from saved responses instead of searching again. "
            "Only for yards that have not changed since.",
        ),
    ] = False,
    search: SearchOptions,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """Set plans side by side: objective, vessel delays, what moved, and what is proven."""
    if report:
        check_report_path(report)
    yards = files_by_yard(files, instance_options.conventions)
    with signals_as_ctrl_c(), server_options.connect() as client:
        # All are read first, so that a fault in the last file costs no search.
        cases = [case for yard in yards for case in read_cases(client, instance_options, *yard)]
        outcomes = list(_searches(client, cases, search, trust_bounds))
        comparison = compare_plans(plans_of(cases, outcomes))
        say(_comparison_lines(comparison))
        if report:
            write_atomically(report, side_by_side.comparison_page(comparison).encode())
    if not any(plan.response.HasField("schedule") for plan in comparison.plans):
        raise typer.Exit(ExitCode.NO_SCHEDULE)


def _searches(
    client: Client, cases: list[Case], search: SearchOptions, trust_bounds: bool
) -> Iterator[SolveResponse]:
    """For each yard, a lower bound that is its own, and a plan if it came without one.

    A saved response does not say for which yard it was made, so its bound may be another's.
    """
    keywords = search.keywords()
    for case in cases:
        if trust_bounds and case.saved_bound is not None:
            yield SolveResponse(lower_bound=case.saved_bound)
            continue
        best = min(case.plans.values(), key=lambda plan: plan.objective, default=None)
        stream = client.solve_stream(case.instance, warm_start=best and best.schedule, **keywords)
        response = follow(stream, keywords["time_limit"])
        for warning in response.warnings:
            complain("Warning", f"{case.path}: {in_clock_time(case.instance, warning)}")
        if response.stop_reason == STOP_REASON_CANCELLED:
            keywords["time_limit"] = min(search.time_limit, _SECONDS_ONCE_INTERRUPTED)
        yield response


def _comparison_lines(comparison: Comparison) -> Iterator[str]:
    """The verdicts come last, where they stay in view under a long list."""
    names = [plan.name for plan in comparison.plans]
    for name, changes in comparison.changes.items():
        yield f"From {names[0]} to {name}: {side_by_side.moves_in_brief(changes)}"
        # Changed decisions first: a mere shift in time mostly follows from them.
        ordered = sorted(changes, key=lambda change: change.aspects.keys() == {"time"})
        rows = [(each.subject, each.vessel, "; ".join(each.aspects.values())) for each in ordered]
        yield from _indented(table(("Stockpile", "Vessel", "Change"), rows[:_MOST_CHANGES], ()))
        if len(rows) > _MOST_CHANGES:
            yield f"  and {len(rows) - _MOST_CHANGES:,} more, which --report lists"
        yield ""
    if comparison.stays:
        yield from ("Each vessel's delay", *_indented(_delay_table(comparison)), "")
    figures = [(label, *cells) for label, cells in side_by_side.figure_rows(comparison).items()]
    yield from table(("", *names), figures, right=range(1, len(names) + 1))
    yield ""
    yield from side_by_side.reasons(comparison)
    yield from (verdict.sentence for verdict in comparison.verdicts)


def _delay_table(comparison: Comparison) -> list[str]:
    header = ["Vessel", *(title for plan in comparison.plans for title in (plan.name, "Change"))]
    rows = [
        [vessel, *(cell for pair in side_by_side.differences(stays) for cell in pair)]
        for vessel, stays in comparison.stays.items()
    ]
    return table(header, rows, right=range(1, len(header)))


def _indented(lines: list[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines if line)
