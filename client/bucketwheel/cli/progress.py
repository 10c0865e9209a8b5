"""The live bar of a solve: on standard error, and only if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bucketwheel.cli.plan import percent
from bucketwheel.cli.printing import discard_if_unread
from bucketwheel.client.timetable import duration
from bucketwheel.v1.solver_service_pb2 import SolveResponse


@contextmanager
def live_bar(time_limit: float) -> Iterator[Callable[[SolveResponse], None]]:
    """Gives the function that shows a response. The bar fills as the time runs out."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, ProgressColumn, Task, TextColumn
    from rich.progress_bar import ProgressBar

    class Clock(ProgressColumn):
        def render(self, task: Task) -> ProgressBar:
            return ProgressBar(total=time_limit, completed=task.elapsed or 0, width=16)

    columns = Clock(), TextColumn("{task.elapsed:.0f} s  {task.description}", markup=False)
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("looking for a first plan")
    bar.start()
    try:
        yield lambda response: bar.update(task, description=_standing(response))
    finally:
        try:
            bar.stop()
        except OSError as error:
            discard_if_unread(sys.stderr, error)


def _standing(response: SolveResponse) -> str:
    bound = f"bound {duration(response.lower_bound)}"
    if not response.HasField("schedule"):
        return f"no plan yet  {bound}"
    return f"best {duration(response.objective)}  {bound}  gap {percent(response.gap)}"
