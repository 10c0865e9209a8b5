"""Keeps the catalog in step with the plugins that it is shown."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from bucketwheel.server.registry.catalog import Catalog, Entry, Rejection
from bucketwheel.server.registry.release import Release
from bucketwheel.server.registry.slot import Slot
from bucketwheel.server.registry.sources import BUILT_IN, Source
from bucketwheel.server.settings import Settings
from bucketwheel.server.telemetry import Telemetry


class Registry:
    def __init__(self, settings: Settings, telemetry: Telemetry, *, prepare_ahead: bool) -> None:
        """Without `prepare_ahead`, a solver is prepared only when a call asks for it."""
        self._settings = settings
        self._telemetry = telemetry
        self._prepare_ahead = prepare_ahead
        self._changed = threading.Condition()
        self._slots: dict[str, Slot] = {}
        self._disabled: frozenset[str] = frozenset()
        self._catalog = Catalog()

    @contextmanager
    def catalog(self) -> Iterator[Catalog]:
        """The solvers of this moment, kept in working order until the block ends."""
        with self._changed:
            catalog = self._catalog
            for release in catalog.releases:
                release.hold()
        try:
            yield catalog
        finally:
            for release in catalog.releases:
                release.let_go()

    def update(self, sources: dict[str, Source], disabled: frozenset[str] = frozenset()) -> None:
        """Start a trial of each source that is new or changed, and drop those that are gone."""
        with self._changed:
            self._disabled = disabled | self._settings.disabled
            for key in self._slots.keys() - sources.keys():
                self._slots.pop(key).vacate()
            for key, source in sources.items():
                if key not in self._slots:
                    self._slots[key] = Slot(source)
                elif self._slots[key].source.stamp != source.stamp:
                    self._slots[key].renew(source)
                else:
                    continue
                threading.Thread(target=self._try, args=(key, source), name="trial").start()
            self._publish()
            for release in self._catalog.releases:
                release.family.repair()

    def await_trials(self, seconds: float) -> None:
        """Wait for the built-ins, and at most `seconds` for the others."""
        with self._changed:
            slots = self._slots
            self._changed.wait_for(
                lambda: not any(slot.on_trial_since for slot in slots.values()), seconds
            )
            self._changed.wait_for(lambda: not slots[BUILT_IN].on_trial_since)
            self._publish()

    def close(self) -> None:
        self.update({})

    def _try(self, key: str, source: Source, tries: int = 2) -> None:
        def wanted() -> bool:
            slot = self._slots.get(key)
            return slot is not None and slot.source is source

        release = None
        try:
            release = Release(source, self._settings, self._telemetry)
            fault = release.stand_trial(wanted)
        except OSError as error:
            fault = f"it cannot be loaded: {error}"
        if release and release.lost_a_process and tries > 1 and wanted():
            release.let_go()  # it may have been killed from outside, through no fault of its own
            self._try(key, source, tries - 1)
            return
        with self._changed:
            if release and (fault or not wanted()):
                release.let_go()
            if wanted():
                slot = self._slots[key]
                slot.on_trial_since, slot.fault = None, fault
                slot.admitted = None if fault else release
                self._publish()

    def _publish(self) -> None:
        while self._promote_one():
            pass
        releases = tuple(slot.serving for slot in self._slots.values() if slot.serving)
        entries = [Entry(solver, release) for release in releases for solver in release.solvers]
        entries.sort(key=lambda entry: (-entry.solver.priority, not entry.built_in, entry.name))
        rejections = [rejection for slot in self._slots.values() for rejection in slot.rejections()]
        rejections += [
            Rejection(entry.name, entry.release.source.origin, "it is disabled by the operator")
            for entry in entries
            if entry.name in self._disabled
        ]
        enabled = {entry.name: entry for entry in entries if entry.name not in self._disabled}
        old, self._catalog = self._catalog, Catalog(enabled, tuple(rejections), releases)
        self._announce(old, self._catalog)
        self._changed.notify_all()

    def _promote_one(self) -> bool:
        """A name stays with whoever has it, and the built-ins have theirs first."""
        waiting_for_built_ins = BUILT_IN in self._slots and self._slots[BUILT_IN].on_trial_since
        for slot in () if waiting_for_built_ins else self._slots.values():
            if slot.admitted:
                slot.fault = self._clash(slot, slot.admitted)
                if not slot.fault:
                    slot.promote()
                    return True
        return False

    def _clash(self, slot: Slot, release: Release) -> str | None:
        names = {solver.name for solver in release.solvers}
        for other in self._slots.values():
            for solver in other.serving.solvers if other.serving and other is not slot else ():
                if solver.name in names:
                    return f"the name {solver.name!r} is taken ({other.source.origin})"
        return None

    def _announce(self, old: Catalog, new: Catalog) -> None:
        log = self._telemetry.log
        for name, entry in new.entries.items():
            if name in old.entries and old.entries[name].release is entry.release:
                continue
            if not entry.built_in or old.releases:
                origin = entry.release.source.origin
                log.info("solver added", solver=name, version=entry.solver.version, origin=origin)
        for name in old.entries.keys() - new.entries.keys() if self._slots else ():
            log.info("solver removed", solver=name)
        for name, origin, reason in set(new.rejections) - set(old.rejections):
            log.warning("plugin rejected", plugin=name, origin=origin, reason=reason)
        self._telemetry.rejected.set(len(new.rejections))
        if self._prepare_ahead:
            for entry in sorted(new.entries.values(), key=lambda entry: not entry.solver.quick):
                if not entry.prepared:
                    entry.family.preparation.request([entry.name])
