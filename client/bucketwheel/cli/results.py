"""The flags that say what becomes of a response: printed, written, and made an exit code."""

from dataclasses import dataclass
from datetime import datetime, time
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.outputs import REPORT_SUFFIXES, check_report_path, protect_input
from bucketwheel.cli.plan import plan_lines
from bucketwheel.cli.printing import complain, say, say_json
from bucketwheel.client import InvalidInputError, render_report, render_shift_list
from bucketwheel.client.files import FileError, check_output_path, write_result
from bucketwheel.client.files.errors import quote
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

    shift_list: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Write a list to print: a page for each machine."),
    ] = None
    shifts: Annotated[
        str | None,
        typer.Option(
            metavar="TIMES", help="A page for each shift instead. Their starts: 06:00,14:00,22:00."
        ),
    ] = None

    def check_paths(self, *inputs: Path) -> None:
        """Refuse now what could not be written after a long solve, or would replace an input."""
        for path in self.out or ():
            if path.suffix.lower() in REPORT_SUFFIXES:
                raise FileError(f"{path}: a page is written by --report, not --out")
            check_output_path(path)
        for page in self._pages:
            check_report_path(page)
        if len({page.resolve() for page in self._pages}) < len(self._pages):
            raise FileError(
                f"{self.report}: --shift-list writes this file too; choose another name"
            )
        if self._shift_starts() and not self.shift_list:
            raise InvalidInputError("--shifts needs --shift-list")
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
        for path in [*(self.out or ()), *self._pages]:
            try:
                if path in self._pages:
                    write_atomically(path, self._page(path, instance, response).encode())
                else:
                    write_result(path, instance, response)
            except (FileError, InvalidInputError) as error:
                complain("Error", error)
                written = False
        return written

    @property
    def _pages(self) -> list[Path]:
        return [page for page in (self.report, self.shift_list) if page]

    def _page(self, path: Path, instance: Instance, response: SolveResponse) -> str:
        if path == self.report:
            return render_report(instance, response)
        if not response.HasField("schedule"):
            raise FileError(f"{path}: not written, as there is no schedule")
        departures = response.replanning.history.departures
        return render_shift_list(instance, response.schedule, self._shift_starts(), departures)

    def _shift_starts(self) -> list[time]:
        texts = self.shifts.split(",") if self.shifts is not None else []
        try:
            return [datetime.strptime(text.strip(), "%H:%M").time() for text in texts]
        except ValueError:
            fault = f"expected local times like 06:00,14:00,22:00, not {quote(self.shifts or '')}"
            raise InvalidInputError(f"--shifts: {fault}") from None


def exit_unless_planned(response: SolveResponse, *, written: bool) -> None:
    if not response.final:
        raise typer.Exit(ExitCode.FAILURE)
    if not response.HasField("schedule"):
        raise typer.Exit(ExitCode.NO_SCHEDULE)
    if not written:
        raise typer.Exit(ExitCode.BAD_INPUT)
