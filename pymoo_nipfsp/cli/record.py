"""The object that `--json` prints. That of a trade-off is also what `--save-front` stores."""

import json
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.decoding import decode
from pymoo_nipfsp.io.files import atomic_path
from pymoo_nipfsp.io.json_text import check_format, is_json, parse_json
from pymoo_nipfsp.io.messages import about
from pymoo_nipfsp.io.sequence_text import jobs_named
from pymoo_nipfsp.io.sources import load
from pymoo_nipfsp.model import InputError, Instance, Schedule

if TYPE_CHECKING:
    from pymoo_nipfsp.solving import Run

_FORMAT = "nipfsp-result"
_VERSION = 1


def to_json(schedule: Schedule, run: "Run | None" = None) -> str:
    """One line of ASCII about `schedule`, and about the search that it is one result of."""
    instance = schedule.instance
    objectives = [objective.name for objective in schedule.objectives]
    record: dict[str, Any] = {
        "format": _FORMAT,
        "version": _VERSION,
        "instance": instance.name,
        "objective": ",".join(objectives),
        "value": schedule.value,
        "values": schedule.values,
        "file_order_values": Schedule(instance, np.arange(instance.n_jobs), objectives).values,
        "weighted": instance.weights is not None,
        "unit": instance.unit,
        "makespan": schedule.makespan,
        "sequence": schedule.job_names,
        "late_jobs": {
            instance.job_names[job]: schedule.tardiness[job].item() for job in schedule.late_jobs
        },
        "route": instance.machine_names,
        "no_idle": [instance.machine_names[index] for index in np.flatnonzero(instance.no_idle)],
        "runtime": 0.0,
    }
    if run is not None:
        keys = ("runtime", "algorithm", "seed", "generations", "evaluations", "optimal", "reason")
        record |= {key: getattr(run, key) for key in keys}
    if run is not None and len(objectives) > 1:
        record["plan"] = run.schedules.index(schedule) + 1
        record["front"] = [
            {"plan": number, "values": plan.values, "sequence": plan.job_names}
            for number, plan in enumerate(run.schedules, start=1)
        ]
    return json.dumps(record, default=np.generic.item)


def write_front(run: "Run", schedule: Schedule, path: str) -> None:
    """Store every plan of a trade-off under the number with which it was listed."""
    with atomic_path(path) as temporary:
        temporary.write_text(to_json(schedule, run) + "\n", encoding="ascii")


class Saved(NamedTuple):
    """The plans in a stored object: all of a trade-off, or else the one."""

    path: str
    objective: str
    names: list[list[str]]
    values: list[list[float]]

    def sequence(self, index: int, instance: Instance) -> NDArray[np.int64]:
        """The job indices of one plan."""
        with about(self.path):
            return jobs_named(self.names[index], instance.job_names)


def read_saved(path: str) -> Saved | None:
    """Read what `--save-front` or `--json` wrote. Return None for any other kind of file."""
    if not path.lower().endswith(".json"):
        return None
    with about(path) as assumptions:
        text = decode(load(path), None, assumptions)
        record = parse_json(text) if is_json(text) else None
        if not isinstance(record, dict) or record.get("format") != _FORMAT:
            return None
        check_format(record, _FORMAT, _VERSION)
        try:
            plans = record.get("front") or [record]
            names = [[str(name) for name in plan["sequence"]] for plan in plans]
            values = [[float(value) for value in plan["values"]] for plan in plans]
            return Saved(path, str(record["objective"]), names, values)
        except (KeyError, TypeError, ValueError):
            raise InputError("a plan lacks its sequence or its values: save it again") from None
