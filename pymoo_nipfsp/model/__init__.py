"""The problem in plain NumPy: the statement that every kernel is tested against."""

from pymoo_nipfsp.model.errors import InputError, InputWarning
from pymoo_nipfsp.model.instance import SECONDS_PER_UNIT, Instance
from pymoo_nipfsp.model.objectives import OBJECTIVES, Objective, parse_objectives
from pymoo_nipfsp.model.schedule import Schedule
from pymoo_nipfsp.model.sequences import as_sequence, as_sequences

__all__ = [
    "OBJECTIVES",
    "SECONDS_PER_UNIT",
    "InputError",
    "InputWarning",
    "Instance",
    "Objective",
    "Schedule",
    "as_sequence",
    "as_sequences",
    "parse_objectives",
]
