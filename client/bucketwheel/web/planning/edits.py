"""A planner's change to a work list. Whether it works out is for the checker to say."""

from bucketwheel.client import InvalidInputError
from bucketwheel.client.defaults import rails_of
from bucketwheel.client.files.errors import quote
from bucketwheel.client.timetable import pass_name
from bucketwheel.v1.instance_pb2 import Instance, Stockpile
from bucketwheel.v1.schedule_pb2 import Schedule, Task
from bucketwheel.web.planning.commands import PassEdit, PileEdit, VesselEdit
from bucketwheel.web.planning.names import named
from bucketwheel.web.planning.pins import Aspect, fixed_pins, pin
from bucketwheel.web.planning.tasks import cargo_ids, tasks_of, work_of
from bucketwheel.web.planning.typed import read_minute


class Editor:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        if instance.preemptive:
            raise InvalidInputError("a plan that reclaims in pieces cannot be changed by hand")
        self._instance, self._fixed = instance, fixed_pins(instance)
        self.tasks = tasks_of(instance, schedule)
        self.pins: set[str] = set()
        """What was changed, which a search should not change back."""

    def apply(self, edit: PileEdit | PassEdit | VesselEdit) -> str:
        """Returns its name for the Undo button."""
        if isinstance(edit, PileEdit):
            return f"Move {self._edit_pile(edit)}"
        if isinstance(edit, PassEdit):
            return f"Change the pass of {self._edit_pass(edit)}"
        return f"Move {self._edit_vessel(edit)}"

    def _edit_pile(self, edit: PileEdit) -> str:
        pile = named(self._instance.stockpiles, edit.id, "stockpile")
        tasks = {name: task for name, task in self.tasks.items() if task.stockpile == pile.id}
        if edit.pad is not None or edit.start is not None:
            self._claim("place", pile.id, f"the place of {quote(pile.id)}")
        for name, task in _planned(tasks, pile.id).items():
            if edit.start is not None:
                task.start = edit.start
            if edit.pad is not None and edit.pad != task.pad:
                task.pad = edit.pad
                self._hand_over(name, pile)
            if edit.stacking is not None:
                self._claim("stacking", pile.id, f"the stacking of {quote(pile.id)}")
                task.stack_start = read_minute(edit.stacking, self._instance, task.stack_start)
        return pile.id

    def _edit_pass(self, edit: PassEdit) -> str:
        if (task := self.tasks.get(edit.id)) is None:
            raise InvalidInputError(f"the plan has no pass {quote(edit.id)}")
        name = pass_name(task.stockpile, task.delivery, task.parcel)
        if edit.machine is not None:
            self._claim("machine", edit.id, f"the machine of {quote(name)}")
            task.reclaimer = edit.machine
        if edit.start is not None or edit.leftward is not None:
            self._claim("time", edit.id, f"the pass of {quote(name)}")
        if edit.start is not None:
            task.start_time = read_minute(edit.start, self._instance, task.start_time)
        if edit.leftward is not None:
            task.leftward = edit.leftward
        self._reopen_sailing(edit.id)
        return name

    def _edit_vessel(self, edit: VesselEdit) -> str:
        vessel = named(self._instance.vessels, edit.id, "vessel")
        cargo = {name: self.tasks[name] for name in cargo_ids(vessel) if name in self.tasks}
        first = min(_planned(cargo, vessel.id).values(), key=lambda task: task.start_time)
        began, sailed = first.start_time, first.sail_time if first.HasField("sail_time") else None
        for name, task in cargo.items():
            if edit.berth is not None:
                self._claim("berth", vessel.id, f"the berth of {quote(vessel.id)}")
                task.berth = edit.berth
            if edit.start is not None:
                self._claim("time", name, f"the loading of {quote(vessel.id)}")
                task.start_time += read_minute(edit.start, self._instance, began) - began
                task.ClearField("sail_time")
            if edit.sails is not None:
                task.sail_time = read_minute(edit.sails, self._instance, sailed)
        return vessel.id

    def _claim(self, aspect: Aspect, subject: str, words: str) -> None:
        if pin(aspect, subject) in self._fixed:
            raise InvalidInputError(f"{words} is fixed by the yard, and cannot be changed here")
        self.pins.add(pin(aspect, subject))

    def _hand_over(self, name: str, pile: Stockpile) -> None:
        """On a pad that its machine does not reach, a pass goes to the nearest one that can."""
        task = self.tasks[name]
        rails = [rail for rail in rails_of(self._instance) if task.pad in rail.pads]
        able = [
            machine
            for rail in rails
            for machine in rail.reclaimers
            if (machine.stack_rate_tph if task.delivery else not machine.stacks_only)
        ]
        is_given = work_of(self._instance)[name].reclaimer
        if able and not is_given and all(machine.id != task.reclaimer for machine in able):
            middle = task.start + pile.length / 2
            task.reclaimer = min(able, key=lambda machine: abs(machine.home - middle)).id
            self._reopen_sailing(name)

    def _reopen_sailing(self, name: str) -> None:
        """The vessel of a pass that has moved sails as soon as it then can."""
        for cargo in map(cargo_ids, self._instance.vessels):
            for each in self.tasks.keys() & cargo if name in cargo else ():
                self.tasks[each].ClearField("sail_time")


def _planned(tasks: dict[str, Task], subject: str) -> dict[str, Task]:
    if not tasks:
        raise InvalidInputError(f"{quote(subject)} is not in this plan yet; mend the plan first")
    return tasks
