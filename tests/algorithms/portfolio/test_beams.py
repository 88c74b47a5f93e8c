import copy
import pickle
from itertools import product as pairs

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pymoo_nipfsp import NIPFSP, Instance
from pymoo_nipfsp.algorithms.portfolio.beams.beam import Beam
from pymoo_nipfsp.algorithms.portfolio.beams.guide import GuideParameters, GuideTables
from pymoo_nipfsp.algorithms.portfolio.beams.relaxation import relax
from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import ScaledInstance, suits_beams
from pymoo_nipfsp.kernels.costs import build_costs
from pymoo_nipfsp.kernels.products import product
from pymoo_nipfsp.kernels.vectors import whole_vectors
from pymoo_nipfsp.kernels.workspace import MOVE_LIMIT, MOVES, build_workspace
from tests import plain
from tests.shops import are_permutations, shop

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

GO, ENDLESS = np.zeros(1, dtype=np.int64), 2**62
PARAMETERS = GuideParameters(2.0, 0.01, 4.0)


def tables_of(instance, objective="total-tardiness", iterations=40):
    costs = build_costs(instance.ticks, [(objective, 1)])
    scaled = ScaledInstance.around(instance.ticks, costs, np.arange(instance.n_jobs))
    return GuideTables(scaled, relax(scaled, iterations, GO))


def advance(beam, moves, width, stop=GO):
    work = build_workspace(None, 1)._replace(stop=stop)
    work.counters[MOVE_LIMIT] = moves
    beam.advance(width, work)
    return work.counters[MOVES]


def finalists(tables, width):
    beam = Beam(tables, PARAMETERS, width, seed=1)
    advance(beam, ENDLESS, width)
    return beam.finalists()


def plain_score(tables, guide, front, back):
    """A node's score from its definition, with each slack found from the placed jobs' needs."""
    scaled, level = tables.scaled, len(front) + len(back) - 1
    order = [*front, *(job for job in tables.jobs if job not in front + back), *back]
    times, gains = scaled.times[order], scaled.gains[order]
    gained = np.cumsum([0 * gains[0], *gains], axis=0)
    first, end = len(front), len(order) - len(back)
    placed = [*range(first), *range(end, len(order))]
    lags = np.max([gained[0], gained[-1], *(gained[:-1] + times)[placed]], axis=0)
    done = np.cumsum([0, *scaled.last_times[order]])
    score = gained[first].sum() + guide.paces[level] @ done[[first, end]]
    for position, job in enumerate(order):
        lateness = done[position + 1] - scaled.due[job]
        if position in placed:
            score += (
                lateness
                * (scaled.late if lateness > 0 else scaled.early)[job]
                / tables.multipliers.scale
            )
        else:
            score += tables.multipliers.prospects[guide.rings[level], job]
    for side, slacks in enumerate(lags - gained[[first, end]]):
        run = 0
        for lane, slack in enumerate(slacks):
            run = run / 2 + max(guide.comforts[level, side, lane] - slack, 0)
            score += guide.multipliers[level, side, lane] * slack + guide.stiffness * run**2
    return score


@pytest.mark.parametrize(("jobs", "machines"), [(5, 1), (12, 4), (35, 19)])
@pytest.mark.parametrize("objective", ["total-tardiness", "total-completion-time", "makespan"])
def test_a_beam_of_one_always_takes_the_child_with_the_best_score(jobs, machines, objective):
    random = np.random.default_rng(jobs)
    instance = shop(jobs, machines).replace(
        due_dates=random.integers(60 * (jobs + machines), size=jobs),
        weights=random.integers(1, 6, jobs),
        release_dates=random.integers(200, size=jobs) * (jobs == 12),
    )
    tables = tables_of(instance, objective)
    guide, (sequence,) = tables.guide(PARAMETERS, random), finalists(tables, 1).tolist()
    for level in range(jobs):
        first, end = (level + 1) // 2, jobs - level // 2
        front, waiting, back = sequence[:first], sequence[first:end], sequence[end:]
        children = [
            (front, [job, *back]) if level % 2 else ([*front, job], back) for job in waiting
        ]
        scores = [plain_score(tables, guide, *child) for child in children]
        assert scores[-(level % 2)] <= min(scores) + 1e-3


@settings(max_examples=60)
@given(
    st.sampled_from([1, 20, 10**11]).flatmap(
        lambda largest: plain.instances(largest, jobs=(2, 40), mixed=False)
    ),
    st.sampled_from(["total-tardiness", "total-completion-time", "makespan"]),
    st.integers(1, 40),
)
def test_any_shop_gives_whole_sequences(instance, objective, width):
    assume(suits_beams(instance, build_costs(instance.ticks, [(objective, 1)])))
    found = finalists(tables_of(instance, objective, iterations=5), width)
    assert len(found) > 0
    assert are_permutations(found, instance.n_jobs)


@pytest.mark.parametrize("objective", ["total-completion-time", "makespan"])
def test_finalists_come_in_the_order_of_their_true_cost(objective):
    instance = shop(31, 8, weights=np.arange(1, 32), release_dates=np.arange(31) * 9)
    found = finalists(tables_of(instance, objective), 300)
    values = [plain.value(instance, sequence, objective) for sequence in found]
    assert len(values) > 1
    assert values == sorted(values)


def test_identical_jobs_do_not_fill_the_beam_with_copies():
    kinds = np.arange(24) % 3
    instance = Instance(shop(3, 6).processing_times[kinds])
    found = finalists(tables_of(instance, "total-completion-time"), 50)
    assert len({tuple(kinds[sequence]) for sequence in found}) == len(found)


def test_prices_and_width_both_pay():
    instance = shop(60, 20)
    unpriced, priced = tables_of(instance, iterations=1), tables_of(instance, iterations=70)
    blind, narrow, wide = (
        NIPFSP(instance).evaluate(finalists(tables, width)).min()
        for tables, width in [(unpriced, 4), (priced, 4), (priced, 400)]
    )
    assert wide < narrow < blind


def test_a_lag_is_priced_at_the_end_where_it_is_decided():
    times = shop(80, 3).processing_times + np.array([0, 60, 0])
    weights = tables_of(Instance(times), "makespan").multipliers.weights
    assert weights.sum(axis=0) == pytest.approx(1)
    assert min(weights[:4, 0].sum(), weights[-4:, 1].sum()) > 0.9


def test_a_paused_beam_is_copied_without_its_nodes_and_ends_the_same():
    tables = tables_of(shop(30, 6))
    beam = Beam(tables, PARAMETERS, 2000, seed=1)
    for moves, width in [(70_001, 2000), (200_003, 1500)]:
        advance(beam, moves, width)
    assert 0 < beam.waiting < 30
    assert len(pickle.dumps(beam)) < 2 * len(pickle.dumps(tables))
    twin = copy.deepcopy(beam)
    assert advance(twin, ENDLESS, 900) == advance(beam, ENDLESS, 900)
    assert twin.finalists().tolist() == beam.finalists().tolist()


def test_a_raised_flag_stops_a_beam():
    beam = Beam(tables_of(shop()), PARAMETERS, 10, seed=1)
    assert (advance(beam, ENDLESS, 10, GO + 1), beam.waiting) == (0, 12)


@pytest.mark.parametrize(("rows", "columns"), list(pairs([1, 4, 7], [1, 16, 35])))
def test_the_matrix_product(rows, columns):
    left, right = (
        np.random.default_rng(0).random((rows, 9)),
        np.arange(9.0 * columns).reshape(9, -1),
    )
    assert product(left, whole_vectors(right))[:, :columns] == pytest.approx(left @ right, rel=1e-5)
