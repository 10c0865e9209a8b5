"""The flags that steer a search."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from bucketwheel.cli.printing import complain
from bucketwheel.client import Client, Conventions, InvalidInputError, read_schedule
from bucketwheel.client.files.edited_lists import read_edited_list
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.v1.instance_pb2 import Instance


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="One of those that `solvers` lists.")
    ] = "auto"
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="How long to search.")] = 10
    gap_limit: Annotated[
        float, typer.Option(metavar="FRACTION", help="Stop at this gap; 0.01 is 1%.")
    ] = 0
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the randomised solvers.")] = 0
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="For the solver. Repeatable.")
    ] = None

    def __post_init__(self) -> None:
        self._options()
        if self.gap_limit > 1:
            hint = "--gap-limit is a fraction (0.05 is 5%), so any schedule will meet it"
            complain("Warning", hint)

    def keywords(self) -> dict[str, Any]:
        """For `Client.solve` and its kin."""
        return {
            "solver": self.solver,
            "time_limit": self.time_limit,
            "gap_limit": self.gap_limit,
            "seed": self.seed,
            "options": self._options(),
        }

    def _options(self) -> dict[str, str]:
        options = {}
        for pair in self.option or ():
            name, equals, value = pair.partition("=")
            if not (name and equals):
                raise InvalidInputError(f"--option takes NAME=VALUE, not {pair!r}")
            options[name] = value
        return options


@dataclass(frozen=True, kw_only=True)
class SolveOptions(SearchOptions):
    warm_start: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A schedule, response or work list to start from."),
    ] = None

    def start(self, client: Client, instance: Instance, conventions: Conventions) -> dict[str, Any]:
        """The keywords that --warm-start adds to the others."""
        if self.warm_start is None:
            return {}
        edited = read_edited_list(self.warm_start, instance, conventions)
        if edited is None:
            return {"warm_start": read_schedule(self.warm_start, conventions=conventions)}
        if not edited.tasks:
            return {}
        verdict = client.check(instance, work_list=edited.tasks)
        if verdict.feasible:
            return {"warm_start": verdict.schedule, "baseline": edited.tasks}
        clash = in_clock_time(instance, verdict.violations[0].message)
        complain(
            "Warning", f"{self.warm_start} is infeasible, so it only guides the search: {clash}"
        )
        return {"baseline": edited.tasks}
