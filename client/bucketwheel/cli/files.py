"""The commands `template` and `convert`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.outputs import protect_input
from bucketwheel.cli.printing import say
from bucketwheel.client.files import FileError, write_instance
from bucketwheel.client.files.examples import KINDS, TerminalKind, example

KINDS_HELP = "; ".join(f"{kind}: {what}" for kind, what in KINDS.items()) + "."


def template(
    file: Annotated[Path, typer.Argument(help="The .xlsx (or .json) file to write.")],
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    kind: Annotated[TerminalKind, typer.Option(help=KINDS_HELP)] = "yard",
) -> None:
    """Write a filled example yard, to edit into your own."""
    if file.is_file() and not force:
        raise FileError(f"{file}: this exists already; choose another name, or give --force")
    write_instance(example(kind), file)
    say([f"Wrote {file}. Edit it, then run: bucketwheel solve {shlex.quote(str(file))}"])


@takes_instance_options
def convert(
    source: Annotated[Path, typer.Argument(help="An instance: JSON, CSV, TSV or a workbook.")],
    target: Annotated[Path, typer.Argument(help="The .json or .xlsx file to write.")],
    *,
    instance_options: InstanceOptions,
) -> None:
    """Convert an instance to JSON or to a workbook, with nothing lost."""
    protect_input(source, [target])
    with instance_options.open(source, to_plan=False) as instance:
        write_instance(instance, target)
