"""The options that say where the line stands, which `solve` and `evaluate` share."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pymoo_nipfsp.cli.reading import DEFAULT_OBJECTIVE, Reading

if TYPE_CHECKING:
    from pymoo_nipfsp.resuming import Resumed


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Replanning")


@dataclass(frozen=True)
class Situation:
    """Each field is one option of the command and one argument of `resume`."""

    plan: Annotated[
        str | None,
        _option("FILE", "Go on from this saved plan, with its start, unit, objective and line."),
    ] = None
    now: Annotated[
        str | None,
        _option("WHEN", "What the plan has begun by then stays. Orders may leave and join."),
    ] = None
    first: Annotated[
        str | None, _option("JOBS", "Put these first among the jobs that are still free.")
    ] = None

    def read(
        self, file: str, reading: Reading, objective: str | None, pick: int | None = None
    ) -> "Resumed":
        """The orders under the plan. Without one, their own order stands for it."""
        import numpy as np

        from pymoo_nipfsp.model import InputError
        from pymoo_nipfsp.resuming import Resumed, resume

        if self.plan is not None:
            stated: dict[str, Any] = {"now": self.now, "first": self.first or (), "pick": pick}
            return resume(self.plan, file, objective=objective, **stated, **reading.arguments)
        if self.now is not None:
            raise InputError("--now needs the --plan that the line works to; else use --start")
        objective = DEFAULT_OBJECTIVE if objective is None else objective
        instance = reading.read(file, objective)
        if self.first:
            instance = instance.replace(first=self.first)
        return Resumed(instance, objective, np.arange(instance.n_jobs)[None])
