"""Lets several commands share a group of flags, declared once as a dataclass."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

Command = Callable[..., None]


def takes_flags(parameter: str, group: type) -> Callable[[Command], Command]:
    """Show Typer the group's fields in place of the command's `parameter`."""
    flags = inspect.signature(group).parameters

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command, eval_str=True)
        own = [each for each in signature.parameters.values() if each.name != parameter]

        @wraps(command)
        def with_flags(**given: Any) -> None:
            options = group(**{name: given.pop(name) for name in flags})
            command(**given, **{parameter: options})

        parameters = [*own, *flags.values()]
        with_flags.__dict__["__signature__"] = signature.replace(parameters=parameters)
        with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_flags

    return decorate
