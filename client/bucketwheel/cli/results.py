"""The flags that say what becomes of a response: printed, written, and made an exit code."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.outputs import REPORT_SUFFIXES, check_report_path, protect_input
from bucketwheel.cli.plan import plan_lines
from bucketwheel.cli.printing import complain, say, say_json
from bucketwheel.client.files import FileError, check_output_path, write_result
from bucketwheel.client.files.writing.atomic import write_atomically
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import SolveResponse


@dataclass(frozen=True, kw_only=True)
class ResultOptions:
    as_json: Annotated[bool, typer.Option("--json", help="Print the response as JSON.")] = False
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Write the response (.json), work list (.csv, .xlsx) or chart (.svg, .png, "
            ".pdf). Repeatable.",
        ),
    ] = None
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page that shows the plan.")
    ] = None

    def check_paths(self, *inputs: Path) -> None:
        """Refuse now what could not be written after a long solve, or would replace an input."""
        for path in self.out or ():
            if path.suffix.lower() in REPORT_SUFFIXES:
                raise FileError(f"{path}: a page is written by --report, not --out")
            check_output_path(path)
        if self.report:
            check_report_path(self.report)
        for source in inputs:
            protect_input(source, self.out or ())

    def deliver(self, instance: Instance, response: SolveResponse) -> None:
        """Print and write the response, then end the command unless all is well."""
        self.show(instance, response)
        exit_unless_planned(response, written=self.write(instance, response))

    def show(self, instance: Instance, response: SolveResponse) -> None:
        if self.as_json:
            say_json(response)
        else:
            say(plan_lines(instance, response))
        for warning in response.warnings:
            complain("Warning", in_clock_time(instance, warning))

    def write(self, instance: Instance, response: SolveResponse) -> bool:
        """Write every file that can be written, and say whether that was all of them."""
        written = True
        pages = [self.report] if self.report else []
        for path in [*(self.out or ()), *pages]:
            try:
                if path in pages:
                    from bucketwheel.client.report import render_report

                    write_atomically(path, render_report(instance, response).encode())
                else:
                    write_result(path, instance, response)
            except FileError as error:
                complain("Error", error)
                written = False
        return written


def exit_unless_planned(response: SolveResponse, *, written: bool) -> None:
    if not response.final:
        raise typer.Exit(ExitCode.FAILURE)
    if not response.HasField("schedule"):
        raise typer.Exit(ExitCode.NO_SCHEDULE)
    if not written:
        raise typer.Exit(ExitCode.BAD_INPUT)
