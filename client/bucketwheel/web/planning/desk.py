"""Carries out the page's commands, one at a time and each once."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from bucketwheel.client import Client, InvalidInputError, write_instance
from bucketwheel.client.files.examples import example
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from bucketwheel.web.planning import commands
from bucketwheel.web.planning.day import Day
from bucketwheel.web.planning.edits import Editor
from bucketwheel.web.planning.judging import BY_HAND, Judge, Judged
from bucketwheel.web.planning.mending import submit_mending
from bucketwheel.web.planning.pins import pinned, possible_pins
from bucketwheel.web.planning.searches import Searches
from bucketwheel.web.planning.tasks import tasks_of
from bucketwheel.web.planning.what_ifs import supposing
from bucketwheel.web.store.contents import digest_of, yard_named
from bucketwheel.web.store.folder import Folder
from bucketwheel.web.store.history import History, Receipt, Record, Search, Step
from bucketwheel.web.store.plans import Plans, family_of, is_json_name
from bucketwheel.web.store.syncing import Sync

Saving = Callable[[], Record | Receipt]
"""The end of a command. It runs in a transaction, once the service has been asked all."""


class Desk:
    def __init__(self, folder: Folder, history: History, client: Client) -> None:
        self.folder, self.history, self.client = folder, history, client
        self.plans, self.judge = Plans(folder, history), Judge(folder, client)
        self.sync = Sync(folder, history, client)
        self.searches = Searches(history, self.plans, self.judge, self.sync, client)
        self._lock = threading.Lock()

    def carry_out(self, command: commands.Command) -> Receipt:
        with self._lock:
            if receipt := self.history.receipt(command.id):
                return receipt
            save = self._prepare(command)
            with self.history.transaction():
                receipt = _receipt(command, save())
                self.history.keep_receipt(command.id, receipt)
            self.searches.follow_all()
            return receipt

    def judged(self, name: str) -> Judged:
        record = self.plans.named(name)
        return self.judge.judged(record.yard, self.searches.standing(record).step)

    def _prepare(self, command: commands.Command) -> Saving:
        if isinstance(command, commands.OpenExample):
            name = self._write_yard(example(command.terminal), f"{command.terminal} example")
            return lambda: Receipt(yard=name)
        if isinstance(command, commands.Solve):
            return self._solve(command.yard, command)
        record = self.history.records.get(command.plan) or self.plans.named(command.plan)
        return self._prepare_on(record, command)

    def _prepare_on(self, record: Record, command: commands.OnPlan) -> Saving:
        match command:
            case commands.Edit():
                return self._edit(record, command)
            case commands.Pin():
                return self._pin(record, command)
            case commands.Mend():
                return self._mend(record, command)
            case commands.Replan():
                return self._replan(record, command)
            case commands.WhatIf():
                return self._what_if(record, command)
            case commands.Retrace():
                return partial(self._retrace, command)
            case commands.Copy():
                return lambda: self.plans.copy(record, command.base, command.name)
            case commands.Decide() if record.standing == "proposed":
                return self._decide(record, command)
            case commands.Stop() if record.search:
                self.client.stop_job(record.search.job)
        return lambda: record

    def _write_yard(self, instance: Instance, stem: str) -> str:
        name = self.folder.free_name(stem, ".xlsx")
        write_instance(instance, self.folder.path(name))
        return name

    def _solve(self, yard: str, command: commands.Solve | commands.WhatIf) -> Saving:
        instance = yard_named(self.folder, yard).instance
        job = self.client.submit_job(instance, time_limit=command.seconds)
        search = Search(job=job.id, label="Solve", digest=digest_of(instance))
        blank = Step(label="Solve", response=SolveResponse())
        return lambda: self.plans.create(f"{PurePath(yard).stem} plan", yard, blank, search=search)

    def _what_if(self, record: Record, command: commands.WhatIf) -> Saving:
        """After a replanning it starts from what is left, or the two could not be compared."""
        was = self.judge.judged(record.yard, self.history.step(command.base))
        instance = supposing(was.instance, command.entries)
        self.client.check(instance)
        instance.name = command.name
        return self._solve(self._write_yard(instance, command.name), command)

    def _base(self, record: Record, command: commands.OnPlan) -> tuple[Step, Judged]:
        base = self.history.step(command.base)
        judged = self.judge.judged(record.yard, base)
        if not judged.has_schedule:
            raise InvalidInputError("there is no plan to change yet")
        return base, judged

    def _advance(self, record: Record, step: Step) -> Saving:
        return lambda: self.plans.advance(self.plans.at(record.name, step.parent).name, step)

    def _edit(self, record: Record, command: commands.Edit) -> Saving:
        base, was = self._base(record, command)
        editor = Editor(was.instance, was.schedule)
        label = editor.apply(command.edit)
        verdict = self.client.check(was.instance, work_list=list(editor.tasks.values()))
        step = self.judge.step_after(base, was, verdict, label)
        return self._advance(record, replace(step, pins=base.pins | editor.pins))

    def _pin(self, record: Record, command: commands.Pin) -> Saving:
        base, judged = self._base(record, command)
        pins = base.pins.difference(command.pins)
        if command.kind == "pin":
            pins |= possible_pins(judged.instance).intersection(command.pins)
        step = Step(
            parent=base.id,
            label=command.kind.capitalize(),
            response=base.response,
            pins=pins,
            digest=base.digest,
        )
        return self._advance(record, step)

    def _mend(self, record: Record, command: commands.Mend) -> Saving:
        base, was = self._base(record, command)
        instance = pinned(was.instance, was.schedule, base.pins)
        mending = None
        if was.has_clashes:
            sound = self._last_sound(record.yard, base)
            mending = submit_mending(self.client, was, base.pins, sound, command.seconds)
        tasks = [] if instance.preemptive else list(tasks_of(instance, was.schedule).values())
        job = mending or self.client.submit_job(
            instance,
            time_limit=command.seconds,
            warm_start=None if was.has_clashes else was.schedule,
            baseline=tasks or None,
        )
        search = Search(
            job=job.id,
            label="Mend" if was.has_clashes else "Improve",
            digest=digest_of(was.instance),
            is_pinned=instance != was.instance,
            weighs_changes=mending is not None,
        )
        return lambda: self.history.update(
            self.plans.at(record.name, base.id).name, search=search, progress=[], trouble=""
        )

    def _last_sound(self, yard: str, step: Step) -> SolveResponse | None:
        """The plan as it was before the changes by hand, or of the yard, that made it clash."""
        while step.parent and step.response.solver == BY_HAND and not step.response.status:
            step = self.history.step(step.parent)
        is_sound = step.response.status or not self.judge.judged(yard, step).has_clashes
        return step.response if is_sound else None

    def _replan(self, record: Record, command: commands.Replan) -> Saving:
        base, was = self._base(record, command)
        yard = yard_named(self.folder, record.yard).instance
        day = Day(yard, was, command)
        job = day.submit(self.client, base.response)
        return lambda: self.plans.create(
            f"{family_of(record.name)} from {day.title}",
            record.yard,
            Step(label="Replan", response=SolveResponse()),
            standing="proposed",
            search=Search(job=job.id, label="Replan", digest="", notes=day.notes),
            replanned_from=(record.name, base.id),
            news=day.sentences,
            yard_digest=digest_of(yard),
        )

    def _decide(self, record: Record, command: commands.Decide) -> Saving:
        if record.search:
            self.client.stop_job(record.search.job)
        if command.kind == "accept":
            return lambda: self.history.update(record.name, standing="kept")

        def reject() -> Receipt:
            self.history.update(record.name, standing="rejected")
            return Receipt(yard=record.yard, plan=(record.replanned_from or ("",))[0])

        return reject

    def _retrace(self, command: commands.Retrace) -> Record:
        record = self.plans.named(command.plan)
        if record.step != command.base or record.search:
            raise InvalidInputError(
                f"the plan has changed meanwhile; look, and {command.kind} again"
            )
        later = self.history.next_step(record)
        step = (
            self.history.step(record.step).parent if command.kind == "undo" else later and later.id
        )
        if not step:
            raise InvalidInputError(f"there is nothing to {command.kind}")
        return self.history.update(
            self.plans.at(record.name, record.step).name, step=step, trouble=""
        )


def _receipt(command: commands.Command, outcome: Record | Receipt) -> Receipt:
    if isinstance(outcome, Receipt):
        return outcome
    notice, changes = "", (commands.Edit, commands.Pin, commands.Mend, commands.Retrace)
    if isinstance(command, changes) and command.plan != outcome.name:
        why = (
            "was changed elsewhere meanwhile" if is_json_name(command.plan) else "is your own file"
        )
        notice = f"{command.plan} {why}, so it stays as it is. Your change is in {outcome.name}."
    return Receipt(yard=outcome.yard, plan=outcome.name, step=outcome.step, notice=notice)
