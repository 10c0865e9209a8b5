"""The commands, gathered into one Typer app."""

from typing import Annotated

import typer

from bucketwheel.cli import check, compare, files, job, plugin, replan, solve, solvers, web
from bucketwheel.cli.help import Commands
from bucketwheel.cli.installation import require_server, versions
from bucketwheel.cli.printing import say

app = typer.Typer(
    cls=Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
for command in (
    web.web,
    solve.solve,
    replan.replan,
    check.check,
    compare.compare,
    solvers.solvers,
    files.template,
    files.convert,
):
    app.command()(command)
app.add_typer(job.app, name="job")
app.add_typer(plugin.app, name="plugin")


def _add_serve() -> None:
    """Its flags take their defaults from the server, which the light client lacks."""
    try:
        from bucketwheel.cli.serve import serve
    except ImportError as error:
        fault = error

        @app.command("serve", help="Run the gRPC service. It is not installed here.")
        def refuse() -> None:
            raise fault  # `require_server` has explained it first, unless the server is broken
    else:
        app.command()(serve)


_add_serve()


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"{name} {version}" for name, version in versions().items())
        raise typer.Exit


@app.callback()
def _bucketwheel(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Checked reclaimer schedules for coal stockyards, with a bound on how good they are."""
    if context.invoked_subcommand in ("serve", "plugin"):
        require_server(f"`bucketwheel {context.invoked_subcommand}`")
