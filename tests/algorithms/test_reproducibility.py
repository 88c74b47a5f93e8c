import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.optimize import minimize
from pymoo.problems.static import StaticProblem

from tests import plain
from tests.algorithms.contracts import (
    every_algorithm,
    every_search,
    objectives_for,
    outcome,
    problem_for,
    run,
    small,
)


def prepared(name):
    return small(name).setup(problem_for(name), termination=("n_gen", 4), seed=1)


@every_algorithm
def test_the_result_holds_the_plain_values_of_its_sequences(name):
    result = run(name)
    for sequence, values in zip(np.atleast_2d(result.X), np.atleast_2d(result.F), strict=True):
        assert sorted(sequence) == list(range(result.problem.n_var))
        instance = result.problem.instance
        assert values.tolist() == [plain.value(instance, sequence, o) for o in objectives_for(name)]


@every_algorithm
def test_a_seed_decides_the_run_and_global_random_states_stay_untouched(name):
    outcomes = []
    for noise in 1, 2:
        random.seed(noise)
        np.random.seed(noise)
        before = pickle.dumps((random.getstate(), np.random.get_state()))
        outcomes.append(outcome(run(name)))
        assert pickle.dumps((random.getstate(), np.random.get_state())) == before
    assert outcomes[0] == outcomes[1]


@every_search
def test_another_seed_gives_another_run(name):
    problem = problem_for(name, jobs=40)
    assert outcome(run(name, problem=problem, seed=1)) != outcome(
        run(name, problem=problem, seed=2)
    )


@every_algorithm
def test_an_algorithm_and_a_problem_can_be_used_again_and_from_several_threads(name):
    problem, algorithm = problem_for(name), small(name)

    def once(_):
        return outcome(minimize(problem, algorithm, ("n_gen", 4), seed=1))

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(once, range(2))) == [once(0)] * 2


@every_algorithm
def test_ask_and_tell_give_what_minimize_gives(name):
    algorithm = prepared(name)
    while algorithm.has_next():
        asked = algorithm.ask()
        algorithm.evaluator.eval(algorithm.problem, asked)
        algorithm.tell(infills=asked)
    assert outcome(algorithm.result(), algorithm) == outcome(run(name))


@every_algorithm
def test_what_is_asked_may_be_evaluated_elsewhere(name):
    algorithm = prepared(name)
    while algorithm.has_next():
        asked = algorithm.ask()
        values = problem_for(name).evaluate(asked.get("X"))
        Evaluator().eval(StaticProblem(algorithm.problem, F=values), asked)
        algorithm.tell(infills=asked)
    assert outcome(algorithm.result(), algorithm)[:3] == outcome(run(name))[:3]


@every_algorithm
def test_a_run_pickled_after_any_generation_ends_as_the_unbroken_one(name):
    algorithm = prepared(name)
    checkpoints = [pickle.dumps(algorithm)]
    while algorithm.has_next():
        algorithm.next()
        checkpoints.append(pickle.dumps(algorithm))
    for resumed in map(pickle.loads, checkpoints):
        assert outcome(resumed.run(), resumed) == outcome(algorithm.result(), algorithm)


class Checkpoints(Callback):
    def notify(self, algorithm):
        self.data[algorithm.n_gen] = pickle.dumps(algorithm)


@every_search
def test_a_run_pickled_by_a_callback_ends_as_the_unbroken_one(name):
    unbroken = run(name, callback=Checkpoints())
    resumed = pickle.loads(unbroken.algorithm.callback.data[2])
    assert outcome(minimize(resumed.problem, resumed)) == outcome(unbroken)
