"""One plugin through its versions."""

import time
from dataclasses import dataclass, field

from bucketwheel.server.registry.catalog import Rejection
from bucketwheel.server.registry.release import Release
from bucketwheel.server.registry.sources import Source

_SLOW_TRIAL_SECONDS = 3.0
"""A plugin that hangs cannot be told from a slow one yet, but an operator should hear of it."""


@dataclass
class Slot:
    source: Source
    """The newest version."""
    on_trial_since: float | None = field(default_factory=time.monotonic)
    fault: str | None = None
    """Why the newest version is not in service."""
    admitted: Release | None = None
    """The newest version, once it has passed its trial and until its names are free."""
    serving: Release | None = None

    def renew(self, source: Source) -> None:
        if self.admitted:
            self.admitted.let_go()
        self.source, self.on_trial_since = source, time.monotonic()
        self.admitted = self.fault = None

    def promote(self) -> None:
        if self.serving:
            self.serving.let_go()
        self.serving, self.admitted, self.fault = self.admitted, None, None

    def vacate(self) -> None:
        for release in filter(None, (self.admitted, self.serving)):
            release.let_go()
        self.admitted = self.serving = None

    def rejections(self) -> list[Rejection]:
        name, origin = self.source.name, self.source.origin
        fault = self.fault
        if self.on_trial_since and time.monotonic() > self.on_trial_since + _SLOW_TRIAL_SECONDS:
            fault = "it may hang: it has not yet finished importing and passing its admission test"
        if fault:
            kept = "; its last good version keeps serving" if self.serving else ""
            return [Rejection(name, origin, fault.removesuffix(".") + kept)]
        faults = self.serving.faults if self.serving else {}
        return [Rejection(plugin, origin, reason) for plugin, reason in faults.items()]
