"""A first schedule for a large yard, in which CP-SAT alone would be slow to find any."""

from dataclasses import dataclass

from bucketwheel.core import Instance, Run
from bucketwheel.toolkit import Draft, first_drafts

_SMALL_YARD = 10


@dataclass(kw_only=True)
class _BriefRun(Run):
    """Ends after a count rather than a time, so that the result is reproducible."""

    tries: int = 50

    def should_stop(self) -> bool:
        self.tries -= 1
        return self.tries < 0 or super().should_stop()


def head_start(instance: Instance, run: Run) -> Draft | None:
    """None if it is not needed, or not found at once."""
    if run.best or instance.pass_count <= _SMALL_YARD:
        return None
    drafts = list(first_drafts(instance, _BriefRun(deadline=run.deadline, seed=run.seed)))
    return drafts[-1] if drafts else None
