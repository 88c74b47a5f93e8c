"""Fills a DEAP toolbox for one shop."""

from collections.abc import Iterable

from deap import base, tools

from deap_nipfsp import operators
from deap_nipfsp.individuals import BY_OBJECTIVES
from pymoo_nipfsp.model import InputError, Instance
from pymoo_nipfsp.operators import (
    PMX,
    CuckooStep,
    Descent,
    EDASampling,
    EDDSampling,
    InsertionMutation,
    LevyMutation,
    NEHSampling,
    SubsequenceSearch,
    SwapMutation,
)
from pymoo_nipfsp.operators.core.parameters import whole
from pymoo_nipfsp.problem import NIPFSP


def register(
    toolbox: base.Toolbox,
    instance: Instance | NIPFSP,
    objective: str | Iterable[str] | None = None,
    *,
    individual: type | None = None,
    pop_size: int = 50,
    n_superior: int = 10,
    learning_rate: float = 0.02,
) -> base.Toolbox:
    """Register everything that DEAP's algorithms need, and return `toolbox`.

    The entries are `individual`, `population`, `neh`, `edd`, `evaluate`, `schedule`, `mate`,
    `mutate`, `swap`, `levy`, `improve`, `descend`, `lay_eggs`, `select`, `best`, `generate` and
    `update`. Each toolbox has a probability model of its own.

    Args:
        toolbox: A DEAP toolbox.
        instance: The shop, or an `NIPFSP`, which may be a subclass with its own objective.
        objective: One objective's name, or two or three; total tardiness by default.
        individual: A `creator` class based on a list, an array or a NumPy array. By default a
            list with a `fitness` that minimises every objective.
        pop_size: How many individuals `population` and `generate` make unless told.
        n_superior: How many of the best individuals `update` learns from.
        learning_rate: How far `update` moves the probability model.
    """
    problem = _problem(instance, objective)
    container = _container(individual, problem.n_obj)
    pop_size, n_superior = whole("pop_size", pop_size), whole("n_superior", n_superior)
    model = EDASampling(learning_rate)
    model.reset(problem)

    toolbox.register("individual", operators.individual, problem, container)
    toolbox.register("population", operators.population, problem, container, pop_size)
    toolbox.register("neh", operators.constructed, problem, container, NEHSampling())
    toolbox.register("edd", operators.constructed, problem, container, EDDSampling())
    toolbox.register("evaluate", operators.evaluate, problem)
    toolbox.register("schedule", problem.schedule)
    toolbox.register("mate", operators.mate, problem, PMX())
    toolbox.register("mutate", operators.change, problem, InsertionMutation())
    toolbox.register("swap", operators.change, problem, SwapMutation())
    toolbox.register("levy", operators.change, problem, LevyMutation())
    toolbox.register("improve", operators.change, problem, SubsequenceSearch())
    toolbox.register("descend", operators.change, problem, Descent())
    toolbox.register("lay_eggs", operators.lay_eggs, problem, container, CuckooStep())
    if problem.n_obj == 1:
        toolbox.register("select", tools.selTournament, tournsize=3)
    else:
        toolbox.register("select", tools.selNSGA2)
    toolbox.register("best", operators.best)
    toolbox.register("generate", operators.generate, problem, container, model, pop_size)
    toolbox.register("update", operators.update, model, n_superior=n_superior)
    return toolbox


def _problem(instance: Instance | NIPFSP, objective: str | Iterable[str] | None) -> NIPFSP:
    if not isinstance(instance, NIPFSP):
        return NIPFSP(instance) if objective is None else NIPFSP(instance, objective)
    if objective is not None:
        raise InputError("an NIPFSP has its own objectives: leave out objective=")
    if instance.has_constraints():
        raise InputError(
            "DEAP's fitness has no room for pymoo's constraints: "
            "add them to the objective as a penalty, or use DeapGA"
        )
    return instance


def _container(individual: type | None, objectives: int) -> type:
    if individual is None and objectives in BY_OBJECTIVES:
        return BY_OBJECTIVES[objectives]
    fitness = getattr(individual([]), "fitness", None) if callable(individual) else None
    weights = getattr(fitness, "weights", ())
    if individual is None or len(weights) != objectives or max(weights) >= 0:
        raise InputError(
            "individual= needs a class whose fitness minimises each objective: "
            f"give it weights={(-1.0,) * objectives}"
        )
    return individual
