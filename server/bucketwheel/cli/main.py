"""The `bucketwheel` command, and the one place where an error becomes an exit code."""

import os
import sys
import warnings
from typing import Annotated

# gRPC's own log lines would come on top of our messages. It reads this as it is imported.
os.environ.setdefault("GRPC_VERBOSITY", "NONE")

import typer

from bucketwheel.cli import check, files, plugin, serve, solve, solvers
from bucketwheel.cli.exits import ExitCode, exit_code
from bucketwheel.cli.printing import complain, say
from bucketwheel.client import BucketwheelError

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


def main() -> None:
    warnings.showwarning = lambda message, *_, **__: complain("Warning", message)
    try:
        app(prog_name="bucketwheel")
    except BucketwheelError as error:
        complain("Error", error)
        sys.exit(exit_code(error))
    except Exception as error:
        if os.environ.get("BUCKETWHEEL_TRACEBACK"):
            raise
        complain("Error", f"{type(error).__name__}: {error} (BUCKETWHEEL_TRACEBACK=1 shows where)")
        sys.exit(ExitCode.FAILURE)
