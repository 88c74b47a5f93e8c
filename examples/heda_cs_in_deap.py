"""HEDA_CS (Sun and Gu, 2017), put together from the DEAP toolbox."""

import random

from deap import base, tools

import deap_nipfsp
from pymoo_nipfsp import read

POP_SIZE, SUPERIOR, GENERATIONS = 50, 10, 50

toolbox = deap_nipfsp.register(base.Toolbox(), read("ta011", tightness=2), n_superior=SUPERIOR)


def evaluated(individuals):
    fresh = [each for each in individuals if not each.fitness.valid]
    for each, values in zip(fresh, toolbox.map(toolbox.evaluate, fresh), strict=True):
        each.fitness.values = values
    return individuals


def heda_cs():
    hall = tools.HallOfFame(1)
    population = [toolbox.neh(), *toolbox.population(n=POP_SIZE - 1)]
    for generation in range(1, GENERATIONS + 1):
        eggs = toolbox.lay_eggs(population)
        population = toolbox.hatch(evaluated(population), evaluated(eggs))
        superior = toolbox.best(population, SUPERIOR, distinct=True)
        for each in superior:
            toolbox.improve(each)
        hall.update(evaluated(superior))
        toolbox.update(superior)
        population = superior + toolbox.generate(n=POP_SIZE - SUPERIOR)
        if generation % 10 == 0:
            print(f"Generation {generation}: {hall[0].fitness.values[0]:.0f}")
    return hall[0]


if __name__ == "__main__":
    random.seed(1)
    print(toolbox.schedule(heda_cs()))
