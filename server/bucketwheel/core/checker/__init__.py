"""Judges a schedule from its moves alone. It shares no code with the solvers' geometry."""

from collections.abc import Iterator
from itertools import islice

from bucketwheel.core.checker import (
    figures,
    form,
    ground,
    layout,
    motion,
    passes,
    quay,
    stacking,
    stock,
    timing,
)
from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.verdict import Rule, Verdict, Violation
from bucketwheel.core.model import Instance
from bucketwheel.core.schedule import Schedule
from bucketwheel.core.tolerance import TOLERANCE

__all__ = ["MAX_VIOLATIONS", "TOLERANCE", "Rule", "Verdict", "Violation", "check"]

MAX_VIOLATIONS = 100


def check(instance: Instance, schedule: Schedule) -> Verdict:
    """Take a valid instance and any schedule at all, and name the first rules that it breaks."""
    if malformed := tuple(islice(form.violations(instance, schedule), MAX_VIOLATIONS)):
        return Verdict(malformed)
    evidence = Evidence(instance, schedule)
    violations = tuple(islice(_violations(evidence), MAX_VIOLATIONS))
    completed = None if violations else figures.completed_schedule(evidence)
    return Verdict(violations, evidence.makespan, figures.objective(evidence), completed)


def _violations(evidence: Evidence) -> Iterator[Violation]:
    for rules in (layout, stacking, ground, motion, passes, stock, timing, quay, figures):
        yield from rules.violations(evidence)
