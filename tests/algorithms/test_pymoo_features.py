import time

import numpy as np
import pytest
from pymoo.core.termination import TerminateIfAll, TerminateIfAny, Termination
from pymoo.optimize import minimize
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.default import DefaultMultiObjectiveTermination as Several
from pymoo.termination.default import DefaultSingleObjectiveTermination as Single
from pymoo.util.archive import MultiObjectiveArchive

from pymoo_nipfsp import NIPFSP, Instance, get_algorithm
from pymoo_nipfsp.kernels.compiling import announcing, compiled
from tests.algorithms.contracts import (
    every_algorithm,
    every_search,
    lowest,
    objectives_for,
    outcome,
    problem_for,
    registered,
    run,
    small,
)


def generations(result):
    return result.algorithm.n_gen - 1


class AtThird(Termination):
    def _update(self, algorithm):
        return algorithm.n_gen / 3


@every_search
def test_terminations_by_generation(name):
    three, five = get_termination("n_gen", 3), get_termination("n_gen", 5)
    for termination, expected in [
        (("n_gen", 1), 1),
        (("n_iter", 3), 3),
        (AtThird(), 3),
        (TerminationCollection(five, three), 3),
        (TerminateIfAny(five, three), 3),
        (TerminateIfAll(five, three), 5),
    ]:
        assert generations(run(name, termination)) == expected
    given_early = small(name, termination=("n_gen", 2))
    assert generations(minimize(problem_for(name), given_early, seed=1)) == 2


@every_search
def test_termination_by_evaluations(name):
    assert 900 <= run(name, ("n_eval", 900)).algorithm.evaluator.n_eval <= 1500


@every_search
def test_termination_by_time(name):
    result = run(name, ("time", 0.05))
    assert result.exec_time >= 0.05
    assert np.array_equal(result.F, result.problem.evaluate(result.X))


@every_search
def test_termination_by_tolerance(name):
    several = len(objectives_for(name)) > 1
    termination = (Several if several else Single)(period=2, n_max_gen=50, n_max_evals=10**12)
    assert 2 <= generations(run(name, termination)) < 50 + several


@every_search
def test_termination_by_value(name):
    target = lowest(run(name, ("n_gen", 1))) * 1.5
    either = TerminationCollection(get_termination("fmin", target), get_termination("n_gen", 9))
    assert generations(run(name, either)) == 1


@every_search
def test_a_callback_can_end_the_run(name):
    def stop_at_two(algorithm):
        if algorithm.n_gen == 2:
            algorithm.termination.terminate()

    # pymoo looks at the request after the next generation.
    assert generations(run(name, ("n_gen", 50), callback=stop_at_two)) == 3


@every_algorithm
def test_callback_history_and_display_follow_the_run_without_changing_it(name, capsys):
    seen = []

    def note(algorithm):
        seen.append((algorithm.n_gen, algorithm.evaluator.n_eval, algorithm.opt.get("F").tolist()))

    result = run(name, callback=note, save_history=True, verbose=True)
    assert outcome(result) == outcome(run(name))
    assert [generation for generation, *_ in seen] == list(range(1, generations(result) + 1))
    assert seen == [(h.n_gen, h.evaluator.n_eval, h.opt.get("F").tolist()) for h in result.history]
    bests = [min(values)[0] for *_, values in seen]
    assert bests == sorted(bests, reverse=True)
    table = [line.split("|") for line in capsys.readouterr().out.splitlines()[3:]]
    assert [(int(row[0]), int(row[1])) for row in table] == [each[:2] for each in seen]


@every_algorithm
def test_the_progress_bar_gets_to_the_end(name):
    result = run(name, progress=True, save_history=True)
    assert result.algorithm.display.progress._max == 1


@every_search
def test_a_time_limit_stops_a_generation_that_has_begun(name):
    algorithm = small(name).setup(problem_for(name, 60), termination=("time", 1000), seed=1)
    algorithm.next()
    before = algorithm.evaluator.n_eval
    algorithm.start_time = time.time() - 1000
    algorithm.next()
    assert not algorithm.has_next()
    assert algorithm.evaluator.n_eval - before < 200


@every_algorithm
def test_nothing_is_compiled_once_the_clock_runs(name):
    compiled.cache_clear()
    algorithm = get_algorithm(registered(name)).setup(
        problem_for(name), termination=("n_gen", 2), seed=1
    )
    kernels = compiled.cache_info().currsize
    with announcing(lambda: pytest.fail("a kernel was compiled during the search")):
        algorithm.run()
    assert compiled.cache_info().currsize == kernels


@every_algorithm
def test_an_archive_holds_the_best_found(name):
    result = run(name, archive=MultiObjectiveArchive())
    assert result.archive.get("F")[:, 0].min() == lowest(result)


@every_algorithm
@pytest.mark.parametrize("jobs", [1, 2, 3])
def test_the_smallest_shops(name, jobs):
    result = run(name, problem=problem_for(name, jobs, machines=1 + jobs % 3))
    assert np.array_equal(result.F, result.problem.evaluate(result.X))


@every_algorithm
def test_a_schedule_that_costs_nothing_ends_the_search(name):
    objectives = ["total-tardiness", "tardy-jobs"][: len(objectives_for(name))]
    problem = NIPFSP(Instance(np.ones((12, 3)), np.full(12, 99)), objectives)
    result = run(name, ("n_gen", 50), problem)
    assert (generations(result), lowest(result), result.algorithm.optimal) == (1, 0, True)
