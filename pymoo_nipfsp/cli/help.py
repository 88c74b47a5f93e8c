"""`--help` as plain sections. Typer's own shows Python's types and ranges beside each option."""

from collections import defaultdict
from functools import partial
from typing import Any

import typer


def with_plain_help(app: typer.Typer) -> Any:
    """The app as a command in which every subcommand has this help."""
    command = typer.main.get_command(app)
    pending: list[Any] = [command]
    while pending:
        one = pending.pop()
        one.collect_usage_pieces = partial(_usage, one)
        one.format_help = partial(_write_help, one)
        pending += getattr(one, "commands", {}).values()
    return command


def _usage(command: Any, _context: Any) -> list[str]:
    if hasattr(command, "commands"):
        return ["COMMAND", "[OPTIONS]"]
    return [*(one.metavar for one in command.params if _is_argument(one)), "[OPTIONS]"]


def _write_help(command: Any, context: Any, formatter: Any) -> None:
    command.format_usage(context, formatter)
    command.format_help_text(context, formatter)
    sections = defaultdict(list)
    for name, subcommand in getattr(command, "commands", {}).items():
        sections["Commands"].append((name, subcommand.get_short_help_str(200)))
    for one in command.get_params(context):
        if _is_argument(one):
            sections["Arguments"].append((one.metavar, one.help or ""))
        elif not one.hidden:
            sections[getattr(one, "rich_help_panel", None) or "Options"].append(_option_row(one))
    for title in sorted(sections, key=lambda title: title == "Options"):
        with formatter.section(title):
            formatter.write_dl(sections[title], col_max=24)


def _option_row(option: Any) -> tuple[str, str]:
    flags, text = (
        ", ".join([*sorted(option.opts, key=len), *option.secondary_opts]),
        option.help or "",
    )
    if option.is_flag:
        return flags, text
    if option.required:
        text += " Required."
    elif isinstance(option.default, str | int | float):
        text += f" Default: {option.default}."
    return f"{flags} {option.metavar or option.name.upper()}", text


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")
