"""The command `solvers`."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.printing import complain, say, say_json
from bucketwheel.client import Client
from bucketwheel.v1 import solver_service_pb2 as pb


@takes_instance_options
@takes_flags("server_options", ServerOptions)
def solvers(
    file: Annotated[
        Path | None, typer.Argument(help="List only those that take this yard.")
    ] = None,
    *,
    as_json: Annotated[bool, typer.Option("--json", help="Print the list as JSON.")] = False,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """List the solvers, what each takes and promises, and any plugins that failed to load."""
    yard = instance_options.open(file) if file else nullcontext()
    with yard as instance, server_options.connect() as client:
        listing = client.list_solvers(instance)
    if as_json:
        say_json(listing)
    else:
        say(_listing_lines(listing))


def _listing_lines(listing: pb.ListSolversResponse) -> Iterator[str]:
    for solver in listing.solvers:
        yield f"{solver.name} {solver.version} ({solver.origin}): {_guarantee(solver)}"
        details = [solver.summary, *(f"Takes {kind}." for kind in _variants(solver.variants))]
        if solver.features:
            details.append(f"Rules: {', '.join(solver.features)}.")
        details += [f"--option {name}=...: {text}" for name, text in sorted(solver.options.items())]
        for detail in details:
            yield from textwrap.wrap(detail, 100, initial_indent="  ", subsequent_indent="    ")
        yield ""
    if not listing.solvers:
        yield "No solver to list."
    yield from map(rejection, listing.rejected)


def warn_of_rejected_plugins(client: Client) -> None:
    """A private server has no log in which the plugin's author could find the reason."""
    for plugin in client.list_solvers().rejected:
        complain("Warning", rejection(plugin))


def rejection(plugin: pb.RejectedPlugin) -> str:
    return f"Rejected {plugin.name} ({plugin.origin}): {' '.join(plugin.reason.split())}"


def _guarantee(solver: pb.Solver) -> str:
    if solver.guarantee == pb.GUARANTEE_RATIO:
        return f"at most {solver.ratio:g} times the optimum"
    return "exact" if solver.guarantee == pb.GUARANTEE_EXACT else "no guarantee"


def _variants(variants: Sequence[pb.Variant]) -> list[str]:
    """One phrase if they are every combination of their choices, as most are; else one each."""
    counts = sorted({str(variant.reclaimers) for variant in variants})
    places = sorted({"decided" if variant.decides_positions else "given" for variant in variants})
    orders = sorted({"fixed" if variant.fixed_order else "free" for variant in variants})
    if len(variants) < len(counts) * len(places) * len(orders):
        return [phrase for variant in variants for phrase in _variants([variant])]
    machines = "1 reclaimer" if counts == ["1"] else f"{' or '.join(counts)} reclaimers"
    return [f"{machines} a rail, {' or '.join(places)} positions, {' or '.join(orders)} order"]
