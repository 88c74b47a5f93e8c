import multiprocessing
import pickle
import random
from operator import methodcaller

from deap import algorithms, base

from deap_nipfsp import register
from tests.shops import shop


def test_individuals_and_the_toolbox_cross_a_spawned_pool():
    serial, parallel = (register(base.Toolbox(), shop()) for _ in range(2))

    def run(toolbox):
        random.seed(1)
        population, _ = algorithms.eaSimple(toolbox.population(8), toolbox, 0.7, 0.3, 3, verbose=0)
        return [(each, each.fitness.values) for each in population]

    with multiprocessing.get_context("spawn").Pool(1) as pool:
        parallel.register("map", pool.map)
        assert run(parallel) == run(serial)

        start = serial.individual()
        (improved,) = pool.apply(methodcaller("improve", start, seed=3), [serial])
        assert (improved,) == serial.improve(serial.clone(start), seed=3) != (start,)
        assert type(improved) is type(start)


def test_a_pickled_toolbox_goes_on_with_its_model():
    toolbox = register(base.Toolbox(), shop(), "makespan,total-tardiness", learning_rate=0.5)
    algorithms.eaGenerateUpdate(toolbox, 2, verbose=False)
    ends = []
    for each in pickle.loads(pickle.dumps(toolbox)), toolbox:
        random.seed(1)
        ends.append(algorithms.eaGenerateUpdate(each, 3, verbose=False)[0])
    assert ends[0] == ends[1]


def test_two_instances_do_not_disturb_each_other():
    def run(disturbed):
        toolbox, history = register(base.Toolbox(), shop()), []
        for generation in range(3):
            if disturbed:
                other = register(base.Toolbox(), shop(seed=5), "makespan,total-tardiness")
                other.improve(algorithms.eaGenerateUpdate(other, 1, verbose=False)[0][0])
            random.seed(generation)
            population, _ = algorithms.eaGenerateUpdate(toolbox, 1, verbose=False)
            history += [*population, population[0].fitness.values, toolbox.improve(population[1])]
        return history

    assert run(disturbed=True) == run(disturbed=False)
