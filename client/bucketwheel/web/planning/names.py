"""The things of a yard, by the names that a command gives."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from bucketwheel.client import InvalidInputError
from bucketwheel.client.defaults import rails_of
from bucketwheel.client.files.errors import quote
from bucketwheel.v1.instance_pb2 import Instance, Reclaimer


class Named(Protocol):
    id: str


Thing = TypeVar("Thing", bound=Named)


def named(things: Iterable[Thing], name: str, noun: str) -> Thing:
    for thing in things:
        if thing.id == name:
            return thing
    raise InvalidInputError(f"the yard has no {noun} {quote(name)}")


def machine_named(instance: Instance, name: str) -> Reclaimer:
    """To be changed in place. A yard that relies on the default machines is given them first."""
    if not instance.rails or not all(rail.reclaimers for rail in instance.rails):
        rails = rails_of(instance)
        del instance.rails[:]
        instance.rails.extend(rails)
    return named((each for rail in instance.rails for each in rail.reclaimers), name, "machine")
