"""Options that several commands share, declared once as the fields of a dataclass."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any

Command = Callable[..., None]


def one_of(*words: str) -> Callable[[str], list[str]]:
    """Shell completion of an option's value, also of the last in a list with commas."""

    def complete(incomplete: str) -> list[str]:
        done, comma, begun = incomplete.rpartition(",")
        return [done + comma + word for word in words if word.startswith(begun)]

    return complete


def with_option_groups(*left_out: str) -> Callable[[Command], Command]:
    """Show Typer each dataclass parameter as its fields. Those `left_out` keep their defaults."""

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters
        groups: dict[str, Any] = {
            name: one.annotation for name, one in own.items() if is_dataclass(one.annotation)
        }
        fields = {
            name: [one for one in _parameters(group) if one.name not in left_out]
            for name, group in groups.items()
        }

        @wraps(command)
        def gathered(**options: Any) -> None:
            for name, group in groups.items():
                options[name] = group(**{one.name: options.pop(one.name) for one in fields[name]})
            command(**options)

        shown = [
            each.replace(kind=each.KEYWORD_ONLY)
            for name, one in own.items()
            for each in fields.get(name, [one])
        ]
        gathered.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
        gathered.__annotations__ = {one.name: one.annotation for one in shown}
        return gathered

    return decorate


def _parameters(group: Any) -> list[inspect.Parameter]:
    return list(inspect.signature(group).parameters.values())
