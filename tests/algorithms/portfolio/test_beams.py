import copy
import pickle
from itertools import combinations_with_replacement, pairwise
from itertools import product as pairs

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pymoo_nipfsp import NIPFSP, Instance
from pymoo_nipfsp.algorithms.portfolio.beams import guide as guides
from pymoo_nipfsp.algorithms.portfolio.beams.beam import Beam
from pymoo_nipfsp.algorithms.portfolio.beams.guide import Ends, GuideParameters, GuideTables
from pymoo_nipfsp.algorithms.portfolio.beams.relaxation import relax
from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import ScaledInstance, suits_beams
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.costs import build_costs
from pymoo_nipfsp.kernels.products import product
from pymoo_nipfsp.kernels.searches.beam import BOUND_WEIGHT, COUPLING, RING, SIDE
from pymoo_nipfsp.kernels.searches.critical_paths import weigh_steps
from pymoo_nipfsp.kernels.vectors import whole_vectors
from pymoo_nipfsp.kernels.workspace import MOVE_LIMIT, MOVES, build_workspace
from tests import plain
from tests.shops import are_permutations, shop

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

GO, ENDLESS = np.zeros(1, dtype=np.int64), 2**62
PARAMETERS = GuideParameters(2.0, 0.01, 4.0, 0.3, 0.4, 0.5, 0.1)


def tables_of(instance, objective="total-tardiness", iterations=40):
    costs = build_costs(instance.ticks, [(objective, 1)])
    scaled = ScaledInstance.around(instance, costs, np.arange(instance.n_jobs))
    return GuideTables(scaled, relax(scaled, iterations, GO), PARAMETERS.back_share)


def advance(beam, moves, width, stop=GO):
    work = build_workspace(None, 1)._replace(stop=stop)
    work.counters[MOVE_LIMIT] = moves
    beam.advance(width, work)
    return work.counters[MOVES]


def finalists(tables, width, kept=None):
    beam = Beam(tables, PARAMETERS, width, 1, kept or Ends())
    advance(beam, ENDLESS, width)
    return beam.finalists()


def leaving_times(rows):
    """When each machine of an ordinary flow shop is done with these jobs."""
    done = np.zeros(rows.shape[1])
    for row in rows:
        for machine, time in enumerate(row):
            done[machine] = max(done[: machine + 1][-2:]) + time
    return done


def plain_slacks(scaled, front, back):
    """Both sides' slacks, and by lane its closed segment's one-machine bound; by definition."""
    times = np.column_stack([scaled.times, scaled.last_times])
    waiting = np.delete(times, front + back, axis=0).sum(axis=0)
    edges = sorted({0, *np.flatnonzero(~scaled.may_idle) + 1, times.shape[1] - 1})
    slacks, bounds = np.zeros((2, len(scaled.may_idle))), np.zeros(len(scaled.may_idle))
    for first, last in pairwise(edges):
        heads = leaving_times(times[front, first : last + 1])
        tails = leaving_times(times[back, first : last + 1][::-1, ::-1])[::-1]
        if not scaled.may_idle[last - 1]:
            paths = heads + waiting[first : last + 1] + tails
            heads[-1], tails[0] = (
                heads[-1] + max(paths) - paths[-1],
                tails[0] + max(paths) - paths[0],
            )
            bounds[last - 1] = max(paths)
        slacks[:, first:last] = np.diff(heads), -np.diff(tails)
    return slacks, bounds


def plain_score(tables, guide, front, back, side):
    scaled, level, lanes = tables.scaled, len(front) + len(back) - 1, tables.scaled.times.shape[1]
    order = [*front, *(job for job in tables.jobs if job not in front + back), *back]
    first, end, opening = len(front), len(order) - len(back), (~scaled.is_open).sum()
    times = np.column_stack([scaled.times, scaled.last_times])[order, opening:]
    worked = np.cumsum([0, *scaled.last_times[order]])
    idle = [leaving_times(times[:count])[-1] - worked[count] for count in range(first + 1)]
    score = scaled.gains[front, :opening].sum()
    score += guide.clock_costs[level, :3] @ [worked[first], worked[end], idle[-1]]
    for position, job in enumerate(order):
        if first <= position < end:
            score += guide.prospects[guide.levels[level, RING], tables.jobs.tolist().index(job)]
            continue
        delay = idle[position + 1] if position < first else scaled.idle[position]
        lateness = worked[position + 1] + delay - scaled.due[job]
        slope = (scaled.late if lateness > 0 else scaled.early)[job]
        score += lateness * slope / tables.multipliers.scale
    slacks, bounds = plain_slacks(scaled, front, back)
    score += guide.factors[0, BOUND_WEIGHT, :lanes] @ bounds
    for each, own in enumerate([slacks[0], slacks[1, ::-1]]):
        run = 0
        for slack, coupling, (multiplier, comfort, stiffness) in zip(
            own, guide.factors[each, COUPLING], guide.by_level[level, :, each].T, strict=False
        ):
            run = run * coupling + max(comfort - slack, 0)
            score += multiplier * slack + stiffness * run**2 * (each == side)
    return score


@pytest.mark.parametrize(
    ("jobs", "machines", "no_idle"),
    [(5, 1, "all"), (20, 19, "all"), (12, 4, "none"), (18, 9, [2, 3, 6]), (12, 7, [1, 4, 6])],
)
@pytest.mark.parametrize("objective", ["total-tardiness", "total-completion-time", "makespan"])
def test_a_beam_of_one_always_takes_the_child_with_the_best_score(
    jobs, machines, no_idle, objective, monkeypatch
):
    # The opposite side's squares are only estimated.
    monkeypatch.setattr(guides, "TUNED", guides.TableParameters(opposite_stiffness=0))
    random = np.random.default_rng(jobs)
    instance = shop(jobs, machines, no_idle=no_idle).replace(
        due_dates=random.integers(60 * (jobs + machines), size=jobs),
        weights=random.integers(1, 6, jobs),
    )
    tables = tables_of(instance, objective)
    guide, (sequence,) = tables.guide(PARAMETERS, Ends(), random), finalists(tables, 1).tolist()
    first, end = 0, jobs
    for side in guide.levels[:, SIDE]:
        front, waiting, back = sequence[:first], sequence[first:end], sequence[end:]
        children = [(front, [job, *back]) if side else ([*front, job], back) for job in waiting]
        scores = [plain_score(tables, guide, *child, side) for child in children]
        assert scores[-side] <= min(scores) + 1e-3
        first, end = first + 1 - side, end - side


@pytest.mark.parametrize(("front", "back"), [(0, 9), (9, 0), (17, 22), (39, 0)])
def test_a_beam_keeps_the_ends_that_it_is_given(front, back):
    order = np.random.default_rng(1).permutation(40).tolist()
    kept = Ends(tuple(order[:front]), tuple(order[40 - back :]))
    found = finalists(tables_of(shop(40, 6, no_idle=[3])), 20, kept)
    assert are_permutations(found, 40)
    assert {(tuple(row[:front]), tuple(row[40 - back :])) for row in found.tolist()} == {kept}


def test_the_weights_are_the_marginals_of_all_paths():
    random, may_idle = np.random.default_rng(1), np.array([True, True, False, True, True])
    odds, targets = random.random((5, 4)), random.dirichlet(np.ones(4))
    expected = np.zeros_like(odds)
    for lanes, ends in [([0, 1, 2], {3: 1}), ([3, 4], dict(enumerate(targets)))]:
        for end, share in ends.items():
            paths = list(combinations_with_replacement(range(end + 1), len(lanes)))
            chances = np.array([odds[lanes, path].prod() for path in paths])
            for path, chance in zip(paths, chances / chances.sum(), strict=True):
                expected[lanes, path] += share * chance
    compiled(weigh_steps)(odds, may_idle, np.ones(4), targets, np.empty_like(odds))
    assert odds == pytest.approx(expected)


@settings(max_examples=60)
@given(
    st.sampled_from([1, 20, 10**11]).flatmap(
        lambda largest: plain.instances(largest, jobs=(2, 40))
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


def test_multipliers_and_width_both_pay():
    instance = shop(60, 20)
    rough, precise = tables_of(instance, iterations=1), tables_of(instance, iterations=70)
    blind, narrow, wide = (
        NIPFSP(instance).evaluate(finalists(tables, width)).min()
        for tables, width in [(rough, 4), (precise, 4), (precise, 400)]
    )
    assert wide < narrow < blind


def test_a_lag_is_weighed_at_the_end_where_it_is_decided():
    times = shop(80, 3).processing_times + np.array([0, 60, 0])
    weights = tables_of(Instance(times), "makespan").multipliers.weights
    assert weights.sum(axis=0) == pytest.approx(1)
    assert min(weights[:4, 0].sum(), weights[-4:, 1].sum()) > 0.9


def test_a_paused_beam_is_copied_without_its_nodes_and_ends_the_same():
    tables = tables_of(shop(30, 6))
    beam = Beam(tables, PARAMETERS, 2000, 1, Ends())
    for moves, width in [(70_001, 2000), (200_003, 1500)]:
        advance(beam, moves, width)
    assert 0 < beam.waiting < 30
    assert len(pickle.dumps(beam)) < 2 * len(pickle.dumps(tables))
    twin = copy.deepcopy(beam)
    assert advance(twin, ENDLESS, 900) == advance(beam, ENDLESS, 900)
    assert twin.finalists().tolist() == beam.finalists().tolist()


def test_a_raised_flag_stops_a_beam():
    beam = Beam(tables_of(shop()), PARAMETERS, 10, 1, Ends())
    assert (advance(beam, ENDLESS, 10, GO + 1), beam.waiting) == (0, 12)


@pytest.mark.parametrize(("rows", "columns"), list(pairs([1, 4, 7], [1, 16, 35])))
def test_the_matrix_product(rows, columns):
    left, right = (
        np.random.default_rng(0).random((rows, 9)),
        np.arange(9.0 * columns).reshape(9, -1),
    )
    assert product(left, whole_vectors(right))[:, :columns] == pytest.approx(left @ right, rel=1e-5)
