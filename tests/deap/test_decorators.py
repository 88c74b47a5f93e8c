"""DEAP's decorators get the individuals, and nothing that the toolbox has bound."""

import random

import pytest
from deap import algorithms, base, gp, tools

from deap_nipfsp import register
from tests import plain
from tests.shops import shop

INSTANCE = shop()


@pytest.fixture
def toolbox():
    random.seed(1)
    return register(base.Toolbox(), INSTANCE)


def opens_with_zero(individual):
    return individual[0] == 0


def test_delta_penalty(toolbox):
    toolbox.decorate("evaluate", tools.DeltaPenalty(opens_with_zero, 1e6, lambda it: it.index(0)))
    assert toolbox.evaluate(toolbox.individual([2, 1, 0, *range(3, 12)])) == (1e6 + 2,)
    best = tools.HallOfFame(1)
    algorithms.eaSimple(toolbox.population(), toolbox, 0.7, 0.3, 5, halloffame=best, verbose=False)
    assert opens_with_zero(best[0])
    assert best[0].fitness.values == (plain.value(INSTANCE, best[0]),)


def test_closest_valid_penalty(toolbox):
    penalty = tools.ClosestValidPenalty(opens_with_zero, sorted, 10, lambda _, it: it.index(0))
    toolbox.decorate("evaluate", penalty)
    expected = plain.value(INSTANCE, range(12)) + 10 * 11
    assert toolbox.evaluate(toolbox.individual(range(11, -1, -1))) == (expected,)


@pytest.mark.parametrize("name", ["mate", "mutate", "swap", "levy", "improve", "descend"])
def test_static_limit_and_history(toolbox, name):
    history, parents = tools.History(), toolbox.population(n=2 if name == "mate" else 1)
    history.update(parents)
    before = [toolbox.clone(each) for each in parents]
    toolbox.decorate(name, gp.staticLimit(lambda it: it not in before, 0), history.decorator)
    children = getattr(toolbox, name)(*parents)
    assert all(each in before for each in children)
    assert set(history.genealogy_tree[children[0].history_index]) <= {1, 2}
    assert len(history.genealogy_tree) == 2 * len(parents)


def test_no_entry_shows_a_decorator_more_than_the_caller_gave(toolbox):
    def spy(function):
        return lambda *arguments, **keywords: arguments

    for name in vars(toolbox).keys() - {"map", "clone"}:
        toolbox.decorate(name, spy)
        assert getattr(toolbox, name)("given") == ("given",), name
