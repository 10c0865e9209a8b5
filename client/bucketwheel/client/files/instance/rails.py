"""Rails for an instance whose file has no place for them, or whose own are overridden."""

from collections.abc import Sequence

from bucketwheel.client.files.errors import FileError, Findings, listing, quote
from bucketwheel.client.files.value.names import read_names
from bucketwheel.v1.instance_pb2 import Instance, Rail, Reclaimer

DEFAULT_PADS = {"A", "B"}
EXAMPLE = "--rail A,B:R0,R1"


def replace_rails(instance: Instance, descriptions: Sequence[str]) -> None:
    """Each is PADS:RECLAIMERS. A machine that the file knows keeps its home and downtimes."""
    known = {machine.id: machine for rail in instance.rails for machine in rail.reclaimers}
    rails = []
    for description in descriptions:
        pads, _, machines = map(read_names, description.partition(":"))
        if not pads or not machines:
            raise FileError(
                f"--rail: expected pads and reclaimers like {EXAMPLE}, not {quote(description)}"
            )
        rails.append(Rail(pads=pads, reclaimers=[known.get(x, Reclaimer(id=x)) for x in machines]))
    del instance.rails[:]
    instance.rails.extend(rails)


def infer_pads(instance: Instance, findings: Findings) -> None:
    """A table that calls its pads North and South means one rail between them."""
    pads = sorted({stockpile.pad for stockpile in instance.stockpiles} - {""})
    if set(pads) <= DEFAULT_PADS or len(instance.rails) > 1:
        return
    if instance.rails and instance.rails[0].pads:
        return
    names = listing([quote(pad) for pad in pads])
    if len(pads) > len(DEFAULT_PADS) or len({pad.casefold() for pad in pads}) < len(pads):
        holders = {stockpile.pad: stockpile.id for stockpile in reversed(instance.stockpiles)}
        found = [f"{quote(pad)} (stockpile {quote(holders[pad])})" for pad in pads]
        raise FileError(
            f"the pads are {listing(found)}, which cannot be the two sides "
            f"of one rail; mend the names, or describe each rail, like {EXAMPLE} --rail C,D:R2,R3"
        )
    rail = instance.rails[0] if instance.rails else instance.rails.add()
    rail.pads.extend(pads)
    findings.warn(f"took the pads {names} to lie along one rail; if not, say so with --rail")
