"""The commands, gathered into one Typer app."""

from typing import Annotated

import typer

from bucketwheel.cli import check, files, plugin, serve, solve, solvers
from bucketwheel.cli.printing import say

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    solve.solve,
    check.check,
    solvers.solvers,
    files.template,
    files.convert,
    serve.serve,
):
    app.command()(command)
app.add_typer(plugin.app, name="plugin")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say([f"bucketwheel {version('bucketwheel')}"])
        raise typer.Exit


@app.callback()
def _bucketwheel(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Checked reclaimer schedules for coal stockyards, with a bound on how good they are."""
