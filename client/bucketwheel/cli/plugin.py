"""`bucketwheel plugin`: test a plugin, or compile the installed ones."""

from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.printing import say

app = typer.Typer(help="Test and prepare solver plugins.", no_args_is_help=True)


@app.command("test")
def examine(
    path: Annotated[Path, typer.Argument(help="A plugin's .py file or package folder.")],
    timeout: Annotated[
        int, typer.Option(min=1, help="Seconds after which an import or a solver counts as hung.")
    ] = 120,
) -> None:
    """Run the conformance suite on a plugin. Exits with 1 if it fails."""
    from bucketwheel.server.registry.sources import is_plugin
    from bucketwheel.server.trials import examine_plugin

    if not is_plugin(path):
        raise typer.BadParameter(f"{path} is neither a .py file nor a folder with an __init__.py")
    passed = True
    try:
        for name, faults in examine_plugin(path.resolve(), timeout):
            say([f"{name}: {'FAILED' if faults else 'passed'}", *(f"  - {f}" for f in faults)])
            passed &= not faults
    except OSError as error:
        raise typer.BadParameter(f"cannot read {path}: {error.strerror or error}") from error
    raise typer.Exit(0 if passed else 1)


@app.command()
def prepare() -> None:
    """Compile the installed solvers now, so that no solve has to do without them."""
    from bucketwheel.server.trials import prepare_installed

    sound = True
    for name, fault in prepare_installed():
        say([f"{name}: {fault or 'ready'}"])
        sound &= not fault
    raise typer.Exit(0 if sound else ExitCode.FAILURE)
