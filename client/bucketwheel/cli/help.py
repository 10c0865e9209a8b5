"""How `--help` shows the flags."""

from typing import Any

from typer.core import TyperGroup


class Commands(TyperGroup):
    """The root command. Typer would show each switch as taking a value, `<bool>`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _show_switches_bare(self, ctx)
        return super().parse_args(ctx, args)


def _show_switches_bare(command: Any, context: Any) -> None:
    for parameter in command.get_params(context):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    for subcommand in getattr(command, "commands", {}).values():
        _show_switches_bare(subcommand, context)
