"""The command `solve`."""

from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.following import follow, signals_as_ctrl_c
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.results import ResultOptions
from bucketwheel.cli.solve_options import SolveOptions
from bucketwheel.cli.solvers import warn_of_rejected_plugins


@takes_instance_options
@takes_flags("server_options", ServerOptions)
@takes_flags("results", ResultOptions)
@takes_flags("search", SolveOptions)
def solve(
    file: Annotated[Path, typer.Argument(help="The yard: JSON, CSV, TSV or xlsx.")],
    *,
    search: SolveOptions,
    results: ResultOptions,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """Schedule a yard and print the plan. Ctrl-C stops the search and keeps the best so far."""
    results.check_paths(file)
    with (
        signals_as_ctrl_c(),
        instance_options.open(file, announce=True) as instance,
        server_options.connect() as client,
    ):
        if server_options.plugin_dir:
            warn_of_rejected_plugins(client)
        start = search.start(client, instance, instance_options.conventions)
        stream = client.solve_stream(instance, **search.keywords(), **start)
        # Before an embedded server is shut down, so that a second Ctrl-C loses nothing.
        results.deliver(instance, follow(stream, search.time_limit))
