"""The solvers in service at one moment. A call keeps the catalog that it began with."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bucketwheel.server.registry.release import Release
from bucketwheel.server.workers.family import Family
from bucketwheel.server.workers.messages import Declaration


@dataclass(frozen=True, eq=False)
class Entry:
    solver: Declaration
    release: Release

    @property
    def name(self) -> str:
        return self.solver.name

    @property
    def family(self) -> Family:
        return self.release.family

    @property
    def built_in(self) -> bool:
        return self.release.source.built_in

    @property
    def prepared(self) -> bool:
        return not self.solver.needs_preparing or self.family.preparation.is_over(self.name)


class Rejection(NamedTuple):
    name: str
    origin: str
    reason: str


@dataclass(frozen=True)
class Catalog:
    entries: dict[str, Entry] = field(default_factory=dict)
    """By name, highest priority first."""
    rejections: tuple[Rejection, ...] = ()
    releases: tuple[Release, ...] = ()
