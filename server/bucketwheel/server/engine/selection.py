"""Which solvers may be offered an instance."""

import pickle
import time
from collections.abc import Iterable
from typing import NamedTuple

from bucketwheel.core import Feature, Instance, Variant
from bucketwheel.core.features import features_of, variant_of
from bucketwheel.core.wording import quoted
from bucketwheel.server.engine.answer import AUTO, Request
from bucketwheel.server.errors import Fault, InvalidInput, UnknownSolver, UnsuitableSolver
from bucketwheel.server.registry import Catalog, Entry
from bucketwheel.server.workers.job import Job, finish
from bucketwheel.server.workers.messages import Ending, Screen

_SCREENING_SECONDS = 2.0
_MOST_OPTION_FAULTS = 10


class Demands(NamedTuple):
    variant: Variant
    features: frozenset[Feature]

    @classmethod
    def of(cls, instance: Instance) -> "Demands":
        return cls(variant_of(instance), features_of(instance))

    def is_specialty_of(self, entry: Entry) -> bool:
        return not entry.solver.meant_for or not entry.solver.meant_for.isdisjoint(self.features)

    def unmet_by(self, entry: Entry) -> str | None:
        if self.variant not in entry.solver.variants:
            machines = "one reclaimer" if self.variant.reclaimers == 1 else "two reclaimers"
            positions = (
                "positions to decide" if self.variant.decides_positions else "given positions"
            )
            order = "a fixed order" if self.variant.fixed_order else "a free order"
            return f"it does not take {machines} on a rail with {positions} and {order}"
        if missing := self.features - entry.solver.features:
            return f"it does not take {', '.join(sorted(missing))}"
        return None


def select(catalog: Catalog, request: Request) -> list[Entry]:
    """The solvers to run, by what they declare, highest priority first."""
    demands = Demands.of(request.instance)
    if request.solver == AUTO:
        _refuse_unknown_options(request, catalog.entries.values())
        if entries := [entry for entry in catalog.entries.values() if not demands.unmet_by(entry)]:
            return [entry for entry in entries if demands.is_specialty_of(entry)] or entries
        raise UnsuitableSolver("no solver in service takes this instance")
    if (entry := catalog.entries.get(request.solver)) is None:
        raise _unknown(catalog, request.solver)
    _refuse_unknown_options(request, [entry])
    if reason := demands.unmet_by(entry):
        raise unsuitable(catalog, request, reason)
    return [entry]


def _unknown(catalog: Catalog, solver: str) -> UnknownSolver:
    reasons = [rejection.reason for rejection in catalog.rejections if rejection.name == solver]
    cause = f"no solver is named {quoted(solver)}"
    if reasons:
        cause = f"{quoted(solver)} is out of service: {reasons[0].removesuffix('.')}"
    return UnknownSolver(f"{cause}; there are: {', '.join([AUTO, *sorted(catalog.entries)])}")


def unsuitable(catalog: Catalog, request: Request, reason: str) -> UnsuitableSolver:
    until = min(request.arrival + request.time_limit, request.caller_deadline - 0.1)
    others = [entry for entry in catalog.entries.values() if entry.name != request.solver]
    names = sorted(entry.name for entry in takers(others, request.instance, until))
    return UnsuitableSolver(
        f"{request.solver} cannot solve this instance: {reason.removesuffix('.')}. "
        + (f"These can: {', '.join(names)}" if names else "No solver in service can")
    )


def takers(entries: Iterable[Entry], instance: Instance, until: float) -> list[Entry]:
    """Those that declare what the instance needs, and have not declined it by `until`."""
    demands = Demands.of(instance)
    able = [entry for entry in entries if not demands.unmet_by(entry)]
    choosy = [entry for entry in able if entry.solver.may_decline]
    pickled = pickle.dumps(instance) if choosy else b""
    jobs = {entry: Job(entry.family, entry.solver, Screen(entry.name, pickled)) for entry in choosy}
    finish(jobs.values(), min(until, time.monotonic() + _SCREENING_SECONDS))
    for entry, job in jobs.items():
        if job.done and job.done.ending is Ending.DECLINED:
            able.remove(entry)
        job.release()
    return able


def option_fault(option: str, reason: str) -> Fault:
    return Fault(f"options[{quoted(option)}]", reason)


def _refuse_unknown_options(request: Request, entries: Iterable[Entry]) -> None:
    if not request.options:
        return
    known = {option for entry in entries for option in entry.solver.options}
    if unknown := sorted(request.options.keys() - known):
        listing = f"it has: {', '.join(sorted(known))}" if known else "it has none"
        reason = f"{request.solver} has no such option; {listing}"
        raise InvalidInput([option_fault(name, reason) for name in unknown[:_MOST_OPTION_FAULTS]])
