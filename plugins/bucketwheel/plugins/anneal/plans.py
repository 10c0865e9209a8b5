"""A plan as the search holds it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bucketwheel.core import Instance
from bucketwheel.toolkit import Cursor, Draft, Job, Table, Yard, compiled_tables, tasks_of

Record = Any
"""A row of a table."""


@dataclass(slots=True)
class CostedJob(Job):
    fine: float = 0.0
    """What it adds to the cost by being overdue."""
    tail: float = 0.0
    """Its machine's work and travel after it."""


class Plan(NamedTuple):
    """The toolkit's plan, with one more table."""

    jobs: Table
    order: Table
    row: Table
    """The stockpiles pad by pad, left to right."""

    def clone(self) -> "Plan":
        return Plan(self.jobs.copy(), self.order.copy(), self.row.copy())


def plan_of(instance: Instance, yard: Yard, draft: Draft) -> tuple[Plan, Cursor] | None:
    """An untimed plan with a cursor at its head, or None unless the passes are whole."""
    size = len(instance.stockpiles)
    if len(draft.passes) != size:
        return None
    tasks = tasks_of(instance, draft.passes)
    (jobs, order), cursor = compiled_tables(instance, yard, tasks, CostedJob)
    row = np.lexsort((jobs["low"][:size], jobs["pad"][:size]))
    return Plan(jobs, order, row.astype(np.int32)), cursor
