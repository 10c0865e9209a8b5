"""The arguments of `compare`: yards, each with the plans that follow it."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import typer

from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.instance_options import InstanceOptions
from bucketwheel.cli.plans import json_in, judge, read_plan, schedule_of, yard_of_plan
from bucketwheel.cli.printing import complain
from bucketwheel.client import Client, Conventions, FileError, InvalidInputError
from bucketwheel.client.comparison import Plan
from bucketwheel.client.files.edited_lists import is_work_list
from bucketwheel.client.files.json_files import fill_from_json
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.v1 import solver_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance

_PLAN_KEYS = {"routes", "schedule", "status"}
_MOST_VIOLATIONS = 5


class Case(NamedTuple):
    path: Path
    instance: Instance
    plans: dict[Path, pb.CheckResponse]
    """Each has passed the checker, and has its schedule."""
    saved_bound: float | None


def files_by_yard(files: Sequence[Path], conventions: Conventions) -> list[tuple[Path, list[Path]]]:
    yards: list[tuple[Path, list[Path]]] = []
    for path in files:
        if not _is_plan(path, conventions):
            yards.append((path, []))
        elif not yards:
            raise FileError(f"{path}: this is a plan; give its yard before it")
        elif path in yards[-1][1]:
            raise FileError(f"{path}: this plan is given twice for one yard")
        else:
            yards[-1][1].append(path)
    if sum(len(plans) or 1 for _, plans in yards) < 2:
        raise InvalidInputError("there is only one plan: give a second plan, or a second yard")
    return yards


def read_cases(
    client: Client, options: InstanceOptions, yard: Path, plans: list[Path]
) -> list[Case]:
    """One for the yard, and one for each replanned plan, which has a remainder of its own."""
    with options.open(yard) as instance:
        client.check(instance)
        yards = [(yard_of_plan(path, instance, options.conventions), path) for path in plans]
        groups = [(own, [path for _, path in run]) for own, run in groupby(yards, itemgetter(0))]
        return [_case(client, options, yard, *group) for group in groups or [(instance, [])]]


def _case(
    client: Client, options: InstanceOptions, yard: Path, instance: Instance, plans: list[Path]
) -> Case:
    """The command ends here if a plan breaks a rule of its yard."""
    verdicts = {path: _checked(client, instance, path, options.conventions) for path in plans}
    for path, verdict in verdicts.items():
        if not verdict.feasible:
            complain("Error", f"{path} cannot be run in {yard}; `bucketwheel check` shows it all")
            for violation in verdict.violations[:_MOST_VIOLATIONS]:
                complain("Error", in_clock_time(instance, violation.message))
            raise typer.Exit(ExitCode.NO_SCHEDULE)
    bounds = (_saved_bound(path, options.conventions) for path in plans)
    known = [bound for bound in bounds if bound is not None]
    return Case(yard, instance, verdicts, max(known, default=None))


def _checked(
    client: Client, instance: Instance, path: Path, conventions: Conventions
) -> pb.CheckResponse:
    plan = read_plan(path, instance, conventions)
    verdict = judge(client, instance, plan)
    verdict.schedule.CopyFrom(schedule_of(plan, verdict))
    return verdict


def plans_of(cases: Sequence[Case], searches: Sequence[pb.SolveResponse]) -> list[Plan]:
    """Each given plan with its yard's bound, and for a yard without one, the search's own."""
    found = []
    for case, search in zip(cases, searches, strict=True):
        responses = {path: _bounded(case, verdict, search) for path, verdict in case.plans.items()}
        for path, response in (responses or {case.path: search}).items():
            found.append((case, path, response))
    schemes = zip(
        *(_names(n, case, path) for n, (case, path, _) in enumerate(found, 1)), strict=True
    )
    names = next(names for names in schemes if len(set(names)) == len(names))
    return [
        Plan(name, case.instance, response)
        for name, (case, _, response) in zip(names, found, strict=True)
    ]


def _names(number: int, case: Case, path: Path) -> Iterator[str]:
    """From short to sure to differ."""
    in_yard = "" if path == case.path else f" in {case.path}"
    yield from (path.name, str(path), f"{path}{in_yard}", f"{number}. {path}{in_yard}")


def _bounded(case: Case, verdict: pb.CheckResponse, search: pb.SolveResponse) -> pb.SolveResponse:
    best = min(plan.objective for plan in case.plans.values())
    slack = 1e-6 * max(1.0, verdict.objective)
    if search.lower_bound > best + slack:
        raise FileError(
            f"{case.path}: a plan beats the saved lower bound, so that is another yard's"
        )
    bound = min(search.lower_bound, verdict.objective)
    response = pb.SolveResponse(
        status=pb.STATUS_OPTIMAL if verdict.objective - bound <= slack else pb.STATUS_FEASIBLE,
        schedule=verdict.schedule,
        objective=verdict.objective,
        lower_bound=bound,
    )
    response.schedule.makespan = verdict.makespan
    return response


def _is_plan(path: Path, conventions: Conventions) -> bool:
    document = json_in(path, conventions)
    if document is None:
        return is_work_list(path, conventions)
    return "stockpiles" not in document and not _PLAN_KEYS.isdisjoint(document)


def _saved_bound(path: Path, conventions: Conventions) -> float | None:
    document = json_in(path, conventions)
    if document is None or "schedule" not in document:
        return None
    response = fill_from_json(pb.SolveResponse(), document)
    is_known = response.HasField("lower_bound") and math.isfinite(response.lower_bound)
    return response.lower_bound if is_known else None
